//! What the preprocessor did, in order. It tells which macros a design rests on, and which other readings to try.

use super::Lexer;
use super::macros::Macro;
use crate::symbol::Symbol;
use rustc_hash::FxHashSet;
use std::ops::Range;
use std::rc::Rc;
use sumcarry_source::{Pos, SourceFile};

/// The macro that is defined where assertions are read.
pub const FORMAL: &str = "FORMAL";

pub enum Act {
    Define(Rc<Macro>),
    /// With no name, of every macro.
    Undefine,
    /// `` `ifdef `` or its kin, with the definition that it found.
    Test(Option<Rc<Macro>>),
    /// Only the first use of a definition in each module is recorded.
    Expand(Option<Rc<Macro>>),
    /// The index of the file.
    Include(usize),
    /// A comment that tells synthesis to leave out what follows.
    TranslateOff,
}

pub struct Event {
    pub pos: Pos,
    /// The given file that was being read, whatever it had included.
    pub root: usize,
    /// That of the macro, if there is one.
    pub name: String,
    pub act: Act,
}

#[derive(Default)]
pub struct History {
    pub events: Vec<Event>,
    /// The tests that define their own macro in a branch.
    pub(super) self_defining: FxHashSet<Pos>,
    /// The tests of an undefined macro that have text for the case that it is defined.
    pub(super) two_sided: FxHashSet<Pos>,
    /// The words that were skipped because [`FORMAL`] is not defined.
    pub formal_words: Vec<(Pos, Symbol)>,
}

impl Event {
    /// Whether both had the same effect on the text.
    fn is_like(&self, other: &Event, files: &[SourceFile]) -> bool {
        self.name == other.name
            && match (&self.act, &other.act) {
                (Act::Test(one), Act::Test(other)) => one.is_some() == other.is_some(),
                (Act::Expand(Some(one)), Act::Expand(Some(other))) => one.has_text_of(other),
                (Act::Include(one), Act::Include(other)) => files[*one].text == files[*other].text,
                (one, other) => std::mem::discriminant(one) == std::mem::discriminant(other),
            }
    }
}

impl History {
    /// Whether the preprocessor did the same in two stretches.
    pub fn are_alike(&self, one: &Range<usize>, other: &Range<usize>, files: &[SourceFile]) -> bool {
        let (one, other) = (&self.events[one.clone()], &self.events[other.clone()]);
        one.len() == other.len() && one.iter().zip(other).all(|(one, other)| one.is_like(other, files))
    }

    /// The places of the include guards. A test that defines a macro whose text is used gives a default instead.
    pub fn guards(&self) -> FxHashSet<Pos> {
        let expansions = self.events.iter().filter(|event| matches!(event.act, Act::Expand(_)));
        let expanded: FxHashSet<&str> = expansions.map(|event| &event.name[..]).collect();
        let is_guard = |event: &&Event| {
            self.self_defining.contains(&event.pos)
                && !self.two_sided.contains(&event.pos)
                && !expanded.contains(&event.name[..])
        };
        self.events.iter().filter(|event| matches!(event.act, Act::Test(_))).filter(is_guard).map(|it| it.pos).collect()
    }
}

impl Lexer<'_> {
    pub(super) fn record(&mut self, pos: Pos, name: &str, act: Act) {
        /// So that the limit on tokens also bounds the memory of the history.
        const TOKENS_PER_EVENT: usize = 16;
        self.tokens += TOKENS_PER_EVENT;
        if !self.is_over_limit() {
            self.history.events.push(Event { pos, root: self.root, name: name.to_owned(), act });
        }
    }

    /// Begins or ends a module, and returns how many events there have been.
    pub fn set_in_module(&mut self, in_module: bool) -> usize {
        self.promise = Default::default();
        (self.in_module, self.stretch) = (in_module, self.stretch + 1);
        self.history.events.len()
    }
}
