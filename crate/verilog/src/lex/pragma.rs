//! Comments and attributes that synthesis obeys and a simulator does not.

use super::{Act, Lexer, atom_length};
use crate::ast::Promise;
use crate::codes;
use sumcarry_source::{Diagnostic, Pos};

/// The words that a pragma may begin with.
const PREFIXES: &str = "synopsys synthesis pragma cadence ambit rtl xilinx altera exemplar synplify synplicity mentor \
    quartus vivado xst lattice yosys genus verific intel magma";
/// No pragma is longer, and netlists are full of long attributes.
const MAX_LENGTH: usize = 200;

pub(super) enum Pragma {
    /// `translate_on` or `translate_off`, however spelt.
    Translate(bool),
    Case(Promise),
    /// `read_comments_as_HDL on`
    ReadComments,
}

impl Pragma {
    /// `text` is a whole comment or attribute, or the line of a `` `pragma ``.
    pub fn of(text: &str) -> Option<Pragma> {
        // What Yosys writes before every cell of a netlist.
        if text.starts_with("(* src = \"") && text.ends_with("\" *)") {
            return None;
        }
        let mut words = text.split(|letter: char| !letter.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
        let is = |word: &str, wanted: &str| word.eq_ignore_ascii_case(wanted);
        let (mut last, mut is_addressed) = ("", text.starts_with("(*"));
        for word in words.by_ref().take(4) {
            if (is(last, "translate") || is(last, "synthesis")) && (is(word, "on") || is(word, "off")) {
                return Some(Pragma::Translate(is(word, "on")));
            } else if is_addressed && is(word, "read") && text.contains("read_comments_as_HDL on") {
                return Some(Pragma::ReadComments);
            } else if PREFIXES.split(' ').any(|prefix| is(word, prefix)) {
                is_addressed = true;
            } else if !is(word, "translate") {
                break;
            }
            last = word;
        }
        if !is_addressed || text.len() > MAX_LENGTH || !text.contains("_case") && !text.contains("_CASE") {
            return None;
        }
        let text = text.to_ascii_lowercase();
        let (is_parallel, is_full) = (text.contains("parallel_case"), text.contains("full_case"));
        Some(Pragma::Case(Promise { is_parallel, is_full }))
    }
}

impl Lexer<'_> {
    #[inline]
    pub(super) fn obey(&mut self, pragma: Option<Pragma>, pos: Pos) {
        match pragma {
            Some(Pragma::Case(promise)) => self.promise = self.promise.and(promise),
            Some(Pragma::Translate(false)) => {
                self.record(pos, "", Act::TranslateOff);
                if self.variant.obeys_translate_off || self.variant.flipped == Some(pos) {
                    self.skip_to_translate_on();
                }
            }
            Some(Pragma::ReadComments) => {
                let warning =
                    Diagnostic::warning(codes::TRANSLATE_OFF, pos, "synthesis reads the comments that follow");
                self.warn(
                    warning
                        .with_help("They are skipped, as in a simulator. Remove their comment marks to verify them."),
                );
            }
            Some(Pragma::Translate(true)) | None => {}
        }
    }

    fn skip_to_translate_on(&mut self) {
        while !self.rest().is_empty() {
            let rest = self.rest();
            let (length, may_be_pragma) = match rest.as_bytes() {
                [b'/', b'/' | b'*', ..] => (atom_length(rest), true),
                [b'(', b'*', b' ' | b'A'..=b'z', ..] => (rest.find(')').unwrap_or(rest.len()), true),
                _ if rest.starts_with("`pragma") => (rest.find('\n').unwrap_or(rest.len()), true),
                _ => (atom_length(rest), false),
            };
            let ends = may_be_pragma && matches!(Pragma::of(&rest[..length]), Some(Pragma::Translate(true)));
            self.frame.at += length + usize::from(ends && rest[length..].starts_with(')') && rest.starts_with('('));
            if ends {
                return;
            }
        }
    }
}
