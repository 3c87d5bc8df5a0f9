//! Which module the user means. Names play no part: only who instantiates whom, and size.

use rustc_hash::{FxHashMap, FxHashSet};
use sumcarry_source::{Order, SourceMap};
use sumcarry_verilog::ModuleInfo;

/// Of more modules that nothing instantiates, only the longest are measured with all that they hold.
const MAX_MEASURED_ROOTS: usize = 200;

/// The modules that are no testbench, likeliest top first, and how many of them no other instantiates. Those come
/// first, and the `marked` ones first among them. Otherwise the most text in and below a module decides.
pub(crate) fn ranked(modules: &[ModuleInfo], sources: &SourceMap, marked: &[&str]) -> (Vec<String>, usize) {
    let mut starts: Vec<u32> = modules.iter().map(|module| module.pos.0).collect();
    starts.extend(sources.files().iter().map(|file| file.start.0 + file.text.len() as u32));
    starts.order();
    let length = |module: &ModuleInfo| {
        starts.get(starts.partition_point(|&start| start <= module.pos.0)).map_or(0, |next| next - module.pos.0)
    };
    let mut designs: Vec<&ModuleInfo> = modules.iter().filter(|module| !module.is_testbench).collect();
    designs.order_by_key(|module| std::cmp::Reverse(length(module)));
    let by_name: FxHashMap<&str, &ModuleInfo> = designs.iter().map(|&module| (&module.name[..], module)).collect();
    let inner = designs.iter().flat_map(|module| module.instantiates.iter().filter(|name| **name != module.name));
    let inner: FxHashSet<&String> = inner.collect();
    let (mut roots, mut others): (Vec<&ModuleInfo>, Vec<&ModuleInfo>) =
        designs.iter().partition(|module| !inner.contains(&module.name));

    let total_length = |root: &ModuleInfo| {
        let (mut seen, mut open, mut total) = (FxHashSet::from_iter([&root.name[..]]), vec![root], 0);
        while let Some(module) = open.pop() {
            total += length(module);
            open.extend(
                module
                    .instantiates
                    .iter()
                    .filter(|name| seen.insert(name))
                    .filter_map(|name| by_name.get(&name[..]).copied()),
            );
        }
        total
    };
    let measured = roots.len().min(MAX_MEASURED_ROOTS);
    roots[..measured].order_by_key(|root| std::cmp::Reverse((marked.contains(&&root.name[..]), total_length(root))));
    let measured = others.len().min(MAX_MEASURED_ROOTS);
    others[..measured].order_by_key(|module| std::cmp::Reverse(total_length(module)));
    (roots.iter().chain(&others).map(|module| module.name.clone()).collect(), roots.len())
}

/// The last of a chain of designs, each of which instantiates the one before. `None` if none instantiates `name`.
pub(crate) fn outermost_around(name: &str, modules: &[&ModuleInfo]) -> Option<String> {
    let designs = modules.iter().filter(|module| !module.is_testbench);
    let edges = designs.flat_map(|outer| outer.instantiates.iter().map(|inner| (&inner[..], &outer.name[..])));
    let mut parents: FxHashMap<&str, &str> = edges.filter(|(inner, outer)| inner != outer).collect();
    std::iter::successors(Some(name), |inner| parents.remove(inner)).skip(1).last().map(str::to_owned)
}
