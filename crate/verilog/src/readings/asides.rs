//! Text outside a design that a simulator lets reach into it: `bind`, `config`, and `defparam` from another root.

use crate::ast::{Expr, Item};
use crate::codes;
use crate::library::{Library, has_outputs, keep_diagnostic};
use crate::symbol::Symbol;
use rustc_hash::FxHashSet;
use sumcarry_source::Diagnostic;

/// `used` holds the indices of the design's modules.
pub fn warnings(library: &Library, used: &FxHashSet<usize>, top: &str) -> Vec<Diagnostic> {
    let (modules, mut found) = (&library.unit.modules, Vec::new());
    let mut warn = |pos, message: &str, help| {
        keep_diagnostic(&mut found, Diagnostic::warning(codes::IGNORED, pos, message).with_help(help));
    };
    let index = |name: &Symbol| library.module_indices.get(name).copied();
    for aside in &library.unit.asides {
        let is_within = used.iter().any(|&index| (modules[index].pos..modules[index].end).contains(&aside.pos));
        let touches = is_within || aside.names.iter().filter_map(index).any(|index| used.contains(&index));
        // What is bound comes after its target, and a checker has only inputs.
        let drives = aside.names.iter().skip(1).filter_map(index).any(|it| has_outputs(&modules[it]));
        if touches && !aside.is_bind {
            warn(
                aside.pos,
                "this configuration is ignored, but chooses other modules",
                "Instantiate the modules that are meant.",
            );
        } else if touches && drives {
            warn(
                aside.pos,
                "this `bind` is ignored, but adds a module with outputs",
                "If it drives the design, make it an instance.",
            );
        }
    }
    let others = modules.iter().enumerate().filter(|(index, _)| !used.contains(index));
    for item in others.flat_map(|(_, module)| &module.body.items) {
        let Item::Defparam { path, .. } = *item else { continue };
        let mut root = path;
        while let Expr::Member(base, _) | Expr::Index(base, _) = library.arena.expr(root) {
            root = base;
        }
        if matches!(library.arena.expr(root), Expr::Name(name) if library.symbols.text(name) == top) {
            let message = "this `defparam` is ignored, since it stands in a module that the top does not use";
            warn(library.arena.pos(path), message, "Set the parameter where the instance is made, or among the top's.");
        }
    }
    found
}
