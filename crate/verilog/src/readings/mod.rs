//! The macros that decide what text a design has.

use crate::Library;
use crate::lex::{Act, Event};
use rustc_hash::FxHashSet;

/// `used` holds the indices of the design's modules.
pub fn tested_macros(library: &Library, used: &FxHashSet<usize>) -> Vec<(String, bool)> {
    let (guards, mut seen) = (library.history.guards(), FxHashSet::default());
    let mut is_relevant = vec![true; library.history.events.len()];
    for (_, module) in library.unit.modules.iter().enumerate().filter(|(index, _)| !used.contains(index)) {
        is_relevant[module.events.clone()].fill(false);
    }
    let tested = |(event, is_relevant): (&Event, bool)| match &event.act {
        Act::Test(found) if is_relevant && !guards.contains(&event.pos) => Some((event.name.clone(), found.is_some())),
        _ => None,
    };
    library.history.events.iter().zip(is_relevant).filter_map(tested).filter(|it| seen.insert(it.clone())).collect()
}
