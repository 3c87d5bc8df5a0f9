//! The text of values, by which a report names them.

use super::{Parser, cycle_number};
use crate::Id;
use crate::lexer::Token;
use crate::limits::MAX_QUOTED;

impl Parser<'_> {
    /// The value has been read from the token at `first` up to here.
    pub(super) fn note_wording(&mut self, id: Id, first: usize) {
        self.wordings.insert(id, (&self.tokens[first..self.next], self.step));
    }

    /// `None` for a node that only the compiler has made.
    pub(super) fn wording(&self, id: Id) -> Option<String> {
        self.wordings.get(&id).map(|&(tokens, step)| text(tokens, self.unrolling.shift(), Some(step), MAX_QUOTED))
    }
}

/// The tokens, with `shift` added to each cycle. Given a step, each range is replaced by its cycle in that step. They
/// are cut short after `limit` characters.
pub(super) fn text(tokens: &[Token], shift: u32, step: Option<u32>, limit: usize) -> String {
    let (mut text, mut index) = (String::new(), 0);
    while let Some(&token) = tokens.get(index) {
        if text.len() > limit {
            return text + " ...";
        }
        if index > 0 && tokens[index - 1].pos.0 + (tokens[index - 1].text.len() as u32) < token.pos.0 {
            text.push(' ');
        }
        let is_cycle = index > 0 && matches!(tokens[index - 1].text, "@" | "..");
        let step = step.filter(|_| tokens.get(index + 1).is_some_and(|next| next.text == ".."));
        match cycle_number(token).ok().filter(|_| is_cycle && (step.is_some() || shift > 0)) {
            Some(cycle) => text += &(cycle + shift + step.unwrap_or(0)).to_string(),
            None => text += token.text,
        }
        index += if step.is_some() { 2 } else { 0 };
        index += 1;
    }
    text
}
