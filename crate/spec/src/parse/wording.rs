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
        self.wordings.get(&id).map(|&(tokens, step)| text(tokens, step, MAX_QUOTED))
    }
}

/// The tokens, with each range replaced by its cycle in this step. They are cut short after `limit` characters.
pub(super) fn text(tokens: &[Token], step: u32, limit: usize) -> String {
    let (mut text, mut index) = (String::new(), 0);
    while let Some(&token) = tokens.get(index) {
        if text.len() > limit {
            return text + " ...";
        }
        if index > 0 && tokens[index - 1].pos.0 + (tokens[index - 1].text.len() as u32) < token.pos.0 {
            text.push(' ');
        }
        match tokens.get(index + 1).filter(|next| next.text == "..").and_then(|_| cycle_number(token).ok()) {
            Some(first) => {
                text += &(first + step).to_string();
                index += 2;
            }
            None => text += token.text,
        }
        index += 1;
    }
    text
}
