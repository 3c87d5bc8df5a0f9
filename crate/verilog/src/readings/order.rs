//! Other orders of the files. One can matter only to a file that takes a macro from another, or might.

use super::{Effect, Trials};
use crate::codes;
use crate::lex::{Act, Event};
use crate::library::{Plan, file_at};
use rustc_hash::{FxHashMap, FxHashSet};
use sumcarry_source::{Pos, Stop};

/// What all files together do to one macro.
#[derive(Default)]
struct Writes<'a> {
    /// The given files that define or undefine it.
    roots: Vec<usize>,
    first: Option<&'a Event>,
    has_several_places: bool,
    has_several_texts: bool,
}

/// A given file with uses of macros that the order may change.
struct Reader<'a> {
    root: usize,
    uses: Vec<&'a Event>,
    writers: Vec<usize>,
}

fn add_once(roots: &mut Vec<usize>, root: usize) {
    if !roots.contains(&root) {
        roots.push(root);
    }
}

/// By name. What `` `undefineall `` does is under the empty one.
fn writes(events: &[Event]) -> FxHashMap<&str, Writes<'_>> {
    let mut found: FxHashMap<&str, Writes> = FxHashMap::default();
    for event in events.iter().filter(|event| matches!(event.act, Act::Define(_) | Act::Undefine)) {
        let writes = found.entry(&event.name).or_default();
        add_once(&mut writes.roots, event.root);
        writes.has_several_places |= writes.first.is_some_and(|first| first.pos != event.pos);
        match (writes.first.map(|first| &first.act), &event.act) {
            (Some(Act::Define(first)), Act::Define(this)) => writes.has_several_texts |= !first.has_text_of(this),
            (None | Some(Act::Undefine), _) => writes.first = Some(event),
            _ => {}
        }
    }
    found
}

impl<'a> Trials<'a> {
    fn readers(&self) -> Vec<Reader<'a>> {
        let (files, events) = (self.library.sources.files(), &self.library.history.events);
        let (writes, mut included, mut readers) = (writes(events), FxHashSet::default(), Vec::<Reader>::new());
        for event in events {
            let (found, is_test) = match &event.act {
                Act::Test(found) => (found, true),
                Act::Expand(found) => (found, false),
                Act::Include(file) => {
                    included.insert((event.root, Some(*file)));
                    continue;
                }
                _ => continue,
            };
            let Some(written) = writes.get(&event.name[..]) else { continue };
            // A header gives the same to each file that includes it, even if its guard lets only the first read it.
            let is_own = found.as_ref().is_some_and(|found| {
                let home = file_at(files, found.pos);
                let is_at_hand = home == Some(event.root) || included.contains(&(event.root, home));
                found.root == event.root || is_at_hand && !written.has_several_places && !written.has_several_texts
            });
            // In another order, a macro with one text has that text or is an error.
            if is_own || !is_test && !written.has_several_texts || !self.may_matter(event.pos) {
                continue;
            }
            let all = written.roots.iter().chain(writes.get("").into_iter().flat_map(|all| &all.roots));
            for &writer in all.filter(|&&writer| writer != event.root) {
                if readers.last().is_none_or(|last| last.root != event.root) {
                    readers.push(Reader { root: event.root, uses: Vec::new(), writers: Vec::new() });
                }
                let last = readers.len() - 1;
                add_once(&mut readers[last].writers, writer);
                if readers[last].uses.last().is_none_or(|known| known.pos != event.pos) {
                    readers[last].uses.push(event);
                }
            }
        }
        readers
    }

    #[inline(never)]
    pub(super) fn file_orders(&mut self) -> Result<(), Stop> {
        let files = self.library.sources.files();
        let mut definers = FxHashSet::default();
        for early in &self.library.early_uses {
            if self.may_matter(early.pos) && definers.insert(early.definer) {
                let (name, definer) = (&early.name, &files[early.definer].name);
                let message =
                    format!("`{name} is defined only later, by {definer}, so this file is read after that one");
                self.warn(
                    codes::FILE_ORDER,
                    early.pos,
                    message,
                    "A simulator would not. Give that file first, or `include it.",
                );
            }
        }
        for reader in self.readers() {
            let Some((effect, change)) = self.order_that_matters(&reader)? else { continue };
            let is_test = |event: &&&Event| matches!(event.act, Act::Test(_));
            let tests: Vec<Pos> = reader.uses.iter().filter(is_test).map(|event| event.pos).collect();
            let culprit = self.culprit(&tests)?;
            let event = reader.uses.iter().find(|event| Some(event.pos) == culprit).unwrap_or(&reader.uses[0]);
            let (name, verb) = (&event.name, effect.verb());
            let message = format!("{name} depends on the order of the files: the design {verb} another if {change}");
            // The order is the better explanation of a macro that another file defines.
            self.warnings.retain(|warning| warning.code != codes::UNDEFINED_MACRO || warning.pos != event.pos);
            let help =
                "The files are read in the order given. Check that your flow has the same, or `include the definition.";
            self.warn(codes::FILE_ORDER, event.pos, message, help);
        }
        Ok(())
    }

    /// Tries the reader before all other files, and each writer just before the reader.
    fn order_that_matters(&mut self, reader: &Reader) -> Result<Option<(Effect, String)>, Stop> {
        let (plan, files) = (&self.library.plan, self.library.sources.files());
        for moved in [reader.root].into_iter().chain(reader.writers.iter().copied()) {
            let mut order: Vec<usize> = plan.order.iter().copied().filter(|&file| file != moved).collect();
            let Some(turn) = order.iter().position(|&file| file == reader.root).or((moved == reader.root).then_some(0))
            else {
                continue;
            };
            order.insert(turn, moved);
            if order == plan.order {
                continue;
            }
            let (effect, _) = self.attempt(Plan { order, ..plan.clone() })?;
            let (name, own) = (&files[moved].name, &files[reader.root].name);
            match effect {
                Effect::None => {}
                _ if moved == reader.root => return Ok(Some((effect, format!("{own} comes first")))),
                _ => return Ok(Some((effect, format!("{name} comes just before {own}")))),
            }
        }
        Ok(None)
    }
}
