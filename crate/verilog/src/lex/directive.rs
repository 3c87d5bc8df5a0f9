//! Compiler directives: conditionals, includes, and those that have no bearing on a circuit.

use super::{Act, Frame, Lexed, Lexer, atom_length, error, is_name_byte, scan};
use crate::codes;
use crate::library::base_name;
use crate::limits::{MAX_EXPANDED_BYTES, MAX_EXPANSION_DEPTH};
use sumcarry_source::{Diagnostic, Pos};

const ACTIVE: &str =
    "define undef undefineall ifdef ifndef elsif else endif include default_nettype resetall timescale";
const IGNORED_WORDS: &str = "celldefine endcelldefine nounconnected_drive end_keywords protect endprotect \
    suppress_faults nosuppress_faults enable_portfaults disable_portfaults delay_mode_path delay_mode_unit \
    delay_mode_zero delay_mode_distributed accelerate noaccelerate";
const IGNORED_LINES: &str =
    "pragma line begin_keywords unconnected_drive default_decay_time default_trireg_strength uselib";

fn is_among(name: &str, words: &str) -> bool {
    words.split(' ').any(|word| word == name)
}

impl<'a> Lexer<'a> {
    pub(super) fn is_directive(&self, name: &str) -> bool {
        is_among(name, ACTIVE) || self.macros.contains_key(name)
    }

    pub(super) fn skip_blanks(&mut self) {
        self.frame.at = scan(&self.frame.text, self.frame.at, |byte| byte == b' ' || byte == b'\t');
    }

    pub(super) fn word(&mut self) -> String {
        self.skip_blanks();
        let word = self.rest()[..scan(self.rest(), 0, is_name_byte)].to_owned();
        self.frame.at += word.len();
        word
    }

    /// Acts on the directive or macro whose backtick has just been read.
    pub(super) fn directive(&mut self, pos: Pos) -> Lexed<()> {
        let name = self.word();
        match name.as_str() {
            "define" => self.define(pos)?,
            "undef" => {
                let name = self.word();
                self.macros.remove(&name);
                self.record(pos, &name, Act::Undefine);
            }
            "undefineall" => {
                self.macros.clear();
                self.record(pos, "", Act::Undefine);
            }
            "ifdef" | "ifndef" => {
                let tested = self.word();
                self.open_conditionals.push((pos, (!self.macros.contains_key(&tested)).then(|| tested.clone())));
                if self.is_defined(&tested, pos)? != (name == "ifdef") {
                    self.skip_branches(true)?;
                }
            }
            "elsif" | "else" | "endif" if self.open_conditionals.is_empty() => {
                return Err(error(codes::BAD_MACRO, pos, format!("this `{name} has no `ifdef")));
            }
            "elsif" | "else" => self.skip_branches(false)?,
            "endif" => drop(self.open_conditionals.pop()),
            "include" => self.include(pos)?,
            "default_nettype" => self.default_nettype(pos)?,
            "resetall" => self.implicit_nets = true,
            "timescale" => self.timescale(),
            "__LINE__" => self.push_expansion("0".into(), pos)?,
            "__FILE__" => self.push_expansion("\"\"".into(), pos)?,
            _ if self.macros.contains_key(&name) => self.expand(&name, pos)?,
            _ if is_among(&name, IGNORED_WORDS) => {}
            _ if is_among(&name, IGNORED_LINES) => self.frame.at += scan(self.rest(), 0, |byte| byte != b'\n'),
            _ => {
                self.missed_macro = true;
                self.record(pos, &name, Act::Expand(None));
                let help = match &self.missing_include {
                    Some(file) => format!("It may be in {file}, which is included but was not given."),
                    None => "Add the file that defines it, or a `define above this line.".into(),
                };
                let message = format!("the macro `{name} is not defined");
                return Err(Box::new(Diagnostic::error(codes::UNKNOWN_MACRO, pos, message).with_help(help)));
            }
        }
        Ok(())
    }

    /// Skips `1ns / 1ps` and no more, since text whose line breaks were lost goes on after it.
    fn timescale(&mut self) {
        for part in 0..2 {
            let is_number = |byte: u8| byte.is_ascii_digit() || matches!(byte, b' ' | b'\t' | b'.');
            self.frame.at = scan(&self.frame.text, self.frame.at, is_number);
            self.word();
            self.skip_blanks();
            if part == 1 || !self.rest().starts_with('/') || self.rest().starts_with("//") {
                return;
            }
            self.frame.at += 1;
        }
    }

    fn default_nettype(&mut self, pos: Pos) -> Lexed<()> {
        let kind = self.word();
        self.implicit_nets = kind != "none";
        if is_among(&kind, "wand triand wor trior tri0 tri1") {
            // An implicit net is then undefined where it would be wired or pulled, which is safe.
            self.warn(Diagnostic::warning(
                codes::NEAR_MISS,
                pos,
                format!("implicit nets are read as wire, not {kind}"),
            ));
        } else if !is_among(&kind, "none wire tri uwire trireg") {
            let warning =
                Diagnostic::warning(codes::NEAR_MISS, pos, format!("`{kind}` is no net type, and is ignored"));
            self.warn(warning.with_help("To forbid implicit nets, write `default_nettype none, in lower case."));
        }
        Ok(())
    }

    fn is_defined(&mut self, name: &str, pos: Pos) -> Lexed<bool> {
        let is_defined = self.macros.contains_key(name);
        self.record(pos, name, Act::Test(self.macros.get(name).cloned()));
        // An include guard defines its own name at once, and so does a default.
        let sets_itself = self.rest().trim_start().strip_prefix("`define").is_some_and(|rest| {
            rest.trim_start()
                .strip_prefix(name)
                .is_some_and(|rest| rest.trim_start_matches(' ').starts_with(['\r', '\n']))
        });
        match &self.missing_include {
            _ if name.is_empty() => Err(error(codes::BAD_MACRO, pos, "expected the name of a macro")),
            Some(file) if !is_defined && !sets_itself => {
                let message = format!("whether {name} is defined may depend on {file}, which was not given");
                let help = "Add that file, or remove its `include.";
                Err(Box::new(Diagnostic::error(codes::MISSING_INCLUDE, pos, message).with_help(help)))
            }
            _ => Ok(is_defined),
        }
    }

    /// Skips to the `endif, or to an earlier branch whose condition holds if one may still be taken.
    fn skip_branches(&mut self, may_take: bool) -> Lexed<()> {
        let mut depth = 0;
        while !self.rest().is_empty() {
            let (pos, is_directive) = (self.pos(), self.rest().starts_with('`'));
            self.frame.at += atom_length(self.rest());
            if !is_directive {
                continue;
            }
            match self.word().as_str() {
                "ifdef" | "ifndef" => depth += 1,
                "endif" if depth > 0 => depth -= 1,
                "endif" => {
                    self.open_conditionals.pop();
                    break;
                }
                "else" if depth == 0 && may_take => break,
                "elsif" if depth == 0 && may_take => {
                    let tested = self.word();
                    if self.is_defined(&tested, pos)? {
                        break;
                    }
                }
                _ => {}
            }
        }
        Ok(())
    }

    fn include(&mut self, pos: Pos) -> Lexed<()> {
        self.skip_blanks();
        let written = if self.rest().starts_with('`') {
            self.frame.at += 1;
            let name = self.word();
            self.macros.get(&name).map(|found| found.body.clone()).unwrap_or_default()
        } else {
            let is_quote = |&(_, character): &(usize, char)| "\"<>“”\n".contains(character);
            let closing = self.rest().char_indices().skip(1).find(is_quote);
            let length = closing.map_or(0, |(at, quote)| at + quote.len_utf8());
            self.frame.at += length;
            self.frame.text[self.frame.at - length..self.frame.at].to_owned()
        };
        let path = written.trim().trim_matches(['"', '<', '>', '“', '”']);
        if path.is_empty() {
            return Err(error(codes::SYNTAX, pos, "expected a file name in quotes after `include"));
        }
        let Some(index) = self.find_file(path, pos)? else {
            self.missing_include = Some(path.to_owned());
            let message = format!("the included file {path} was not given");
            let missing = Diagnostic::warning(codes::MISSING_INCLUDE, pos, message).with_help("Add it to the files.");
            if self.in_module {
                return Err(Box::new(Diagnostic { severity: sumcarry_source::Severity::Error, ..missing }));
            }
            self.warn(missing);
            return Ok(());
        };
        self.record(pos, "", Act::Include(index));
        let charged = if self.was_read[index] { self.files[index].text.len() } else { 0 };
        let frame = self.file_frame(index);
        self.push_frame(frame, charged, pos)
    }

    /// Of the files with the path's base name, the one that shares most of its folders, or else the includer's.
    fn find_file(&self, path: &str, pos: Pos) -> Lexed<Option<usize>> {
        let includer = self.files.iter().rfind(|file| file.start <= pos).map_or("", |file| &file.name);
        let likeness = |name: &str| {
            let parts = name.rsplit(['/', '\\']).zip(path.rsplit(['/', '\\']));
            let folders = name.split(['/', '\\']).zip(includer.split(['/', '\\']));
            (parts.take_while(|(a, b)| a == b).count(), folders.take_while(|(a, b)| a == b).count())
        };
        let named = |&index: &usize| base_name(&self.files[index].name).eq_ignore_ascii_case(base_name(path));
        let candidates: Vec<usize> = (0..self.files.len()).filter(named).collect();
        let Some(&best) = candidates.iter().max_by_key(|&&index| likeness(&self.files[index].name)) else {
            return Ok(None);
        };
        let chosen = &self.files[best];
        let mut others = candidates.iter().map(|&index| &self.files[index]);
        match others.find(|other| likeness(&other.name) == likeness(&chosen.name) && other.text != chosen.text) {
            Some(other) => {
                Err(error(codes::DUPLICATE, pos, format!("{path} may be {} or {}", other.name, chosen.name)))
            }
            None => Ok(Some(best)),
        }
    }

    pub(super) fn push_expansion(&mut self, text: String, pos: Pos) -> Lexed<()> {
        // The constant stands for the cost of a frame, so that a bomb of empty macros ends too.
        let charged = text.len() + 16;
        self.push_frame(Frame { text: text.into(), at: 0, start: pos.0, is_expansion: true }, charged, pos)
    }

    fn push_frame(&mut self, frame: Frame<'a>, charged_bytes: usize, pos: Pos) -> Lexed<()> {
        self.expanded_bytes = self.expanded_bytes.saturating_add(charged_bytes);
        let message = if self.outer_frames.len() >= MAX_EXPANSION_DEPTH {
            format!("macros and includes are nested more than {MAX_EXPANSION_DEPTH} deep; does one use itself?")
        } else if self.expanded_bytes > MAX_EXPANDED_BYTES {
            format!("macros and includes expand to more than {} MB", MAX_EXPANDED_BYTES >> 20)
        } else {
            self.outer_frames.push(std::mem::replace(&mut self.frame, frame));
            return Ok(());
        };
        if let Some(outermost) = self.outer_frames.drain(..).next() {
            self.frame = outermost;
        }
        Err(error(codes::LIMIT, pos, message))
    }
}
