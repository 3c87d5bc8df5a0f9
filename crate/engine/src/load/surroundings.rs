//! Where the rest of the text shows that the top module alone, with its default parameters, is not the user's design.

use super::outline::{Instance, Outline};
use super::{Loader, MAX_TOPS_TRIED};
use crate::codes;
use rustc_hash::FxHashSet;
use sumcarry_netlist::{Design, Direction, Module, Port};
use sumcarry_source::{Diagnostic, Pos};
use sumcarry_verilog::ModuleInfo;

/// An operand of this width or less, if a parameter sets it, is taken for a placeholder.
const PLACEHOLDER_WIDTH: u32 = 2;
/// A value at which a parameter is tried, to see whether it sets a width.
const TRIED_WIDTH: &str = "8";
/// Modules and parameters that are looked at, of each kind.
const MAX_LOOKED_AT: usize = 8;

impl Loader<'_> {
    /// `multiplies` says that the top is seen to be a multiplier.
    pub(super) fn doubts_about_top(&self, design: &Design, multiplies: bool) -> Vec<Diagnostic> {
        let top = design.top();
        let users = self.modules.iter().filter(|user| user.name != top.name && user.instantiates.contains(&top.name));
        let users: Vec<(&ModuleInfo, Outline)> =
            users.take(MAX_LOOKED_AT).map(|user| (user, Outline::of(user, &self.library.sources))).collect();
        let mut benches = users.iter().filter(|(user, _)| user.is_testbench);
        let left_out = match self.top {
            Some(_) => None,
            None => benches
                .find_map(|(bench, outline)| self.joined(top, bench, outline))
                .or_else(|| self.passed_over(top, multiplies, !users.is_empty())),
        };
        let overridden = users.iter().find_map(|(user, outline)| self.overridden(design, user, outline));
        left_out.into_iter().chain(overridden.or_else(|| self.placeholder(design))).collect()
    }

    fn is_given(&self, parameter: &str) -> bool {
        self.parameters.iter().any(|given| given.0 == parameter)
    }

    pub(super) fn elaborated(&self, name: &str, parameters: &[(String, String)]) -> Option<Design> {
        sumcarry_verilog::elaborate(&self.library, name, parameters, self.budget).design
    }

    /// A parameter that `user` sets to another value than its default.
    fn overridden(&self, design: &Design, user: &ModuleInfo, outline: &Outline) -> Option<Diagnostic> {
        let top = &design.top().name;
        for instance in outline.instances(top) {
            for (place, &(name, value)) in instance.parameters.iter().enumerate().take(MAX_LOOKED_AT) {
                let named = |name| design.parameters.iter().find(|parameter| parameter.0 == name);
                let Some((name, default)) = name.map_or(design.parameters.get(place), named) else { continue };
                let set = match outline.written(value) {
                    text if self.is_given(name) || text.is_empty() || text == default => continue,
                    text if text.starts_with('"') => text.to_owned(),
                    _ if default.parse::<i64>().is_err() => continue,
                    text => outline.value(value, self.budget).map_or(text.to_owned(), |value| value.to_string()),
                };
                if set != *default {
                    let user = &user.name;
                    let message = format!("`{user}` sets `{name}` to {set}, but `{top}` is verified with {default}");
                    let help = format!("The verdict is about that default alone. Give {name}={set} as a parameter.");
                    return Some(Diagnostic::warning(codes::DEFAULT_PARAMETER, instance.pos, message).with_help(help));
                }
            }
        }
        None
    }

    /// A parameter whose default leaves an input with a bit or two.
    fn placeholder(&self, design: &Design) -> Option<Diagnostic> {
        let inputs = || design.top().ports.iter().filter(|port| port.direction == Direction::Input);
        let narrow = || inputs().filter(|port| !port.dimensions.is_empty() && port.width <= PLACEHOLDER_WIDTH);
        narrow().next()?;
        let is_small = |value: &str| value.parse::<u32>().is_ok_and(|value| value <= PLACEHOLDER_WIDTH);
        let small = design.parameters.iter().filter(|(name, value)| is_small(value) && !self.is_given(name));
        small.take(MAX_LOOKED_AT).find_map(|(name, default)| {
            let tried = [&self.parameters[..], &[(name.clone(), TRIED_WIDTH.to_owned())]].concat();
            let wider = self.elaborated(&design.top().name, &tried)?;
            let grows =
                |port: &Port| wider.top().ports.iter().any(|other| other.name == port.name && other.width > port.width);
            // A narrow mode or tag beside operands that keep their width is no placeholder.
            let operands = inputs().filter(|port| port.width > PLACEHOLDER_WIDTH && !grows(port)).count();
            let port = narrow().find(|port| grows(port)).filter(|_| operands < 2)?;
            let (input, bits) = (&port.name, if port.width == 1 { "1 bit" } else { "2 bits" });
            let message = format!("the default `{name} = {default}` looks like a placeholder: `{input}` has {bits}");
            let help = format!("Most faults do not show at this width. Give the real one, such as {name}=8.");
            Some(Diagnostic::warning(codes::DEFAULT_PARAMETER, port.pos, message).with_help(help))
        })
    }

    /// A multiplier that no design holds, and that is likelier meant than the top: that is no multiplier, or only the
    /// other has a testbench.
    fn passed_over(&self, top: &Module, multiplies: bool, is_used: bool) -> Option<Diagnostic> {
        let held_by = |is_testbench: bool| -> FxHashSet<&String> {
            let users = self.modules.iter().filter(|user| user.is_testbench == is_testbench);
            users.flat_map(|user| &user.instantiates).collect()
        };
        let (inner, tested) = (held_by(false), held_by(true));
        let is_rival = |name: &&String| {
            **name != top.name && !inner.contains(name) && (!multiplies || !is_used && tested.contains(name))
        };
        let rival = self
            .draft
            .report
            .modules
            .iter()
            .filter(is_rival)
            .take(MAX_TOPS_TRIED)
            .find(|name| self.multiplies(name))?;
        let message = format!("only `{}` is verified, and not the multiplier `{rival}`", top.name);
        let warning = Diagnostic::warning(codes::LEFT_OUT, top.pos.unwrap_or(Pos::NONE), message);
        Some(warning.with_help("If that is the design, choose it as the top module."))
    }

    /// Another module that the testbench wires to the top: it drives the top, or makes a number of the top's outputs.
    /// A reference model only shares the inputs, and a monitor gives a flag at most.
    fn joined(&self, top: &Module, bench: &ModuleInfo, outline: &Outline) -> Option<Diagnostic> {
        let (own, assignments) = (outline.instances(&top.name), outline.assignments());
        let feeds = |from: (&Module, &[Instance]), to: (&Module, &[Instance])| {
            let mut driven = nets(from.0, from.1, Direction::Output);
            let mut open = assignments.clone();
            while let Some(next) = open.iter().position(|(_, value)| names(value).any(|net| driven.contains(net))) {
                driven.extend(names(open.swap_remove(next).0).map(str::to_owned));
            }
            !nets(to.0, to.1, Direction::Input).is_disjoint(&driven)
        };
        let is_part = |module: &&ModuleInfo| {
            !module.is_testbench && module.name != top.name && bench.instantiates.contains(&module.name)
        };
        self.modules.iter().filter(is_part).take(MAX_LOOKED_AT).find_map(|other| {
            let instances = outline.instances(&other.name);
            let is_joined = match self.elaborated(&other.name, &[]) {
                Some(design) => {
                    let (top_side, other_side) = ((top, &own[..]), (design.top(), &instances[..]));
                    let is_result = |port: &Port| port.direction == Direction::Output && port.width > 1;
                    feeds(other_side, top_side)
                        || design.top().ports.iter().any(is_result) && feeds(top_side, other_side)
                }
                // Its ports are not known, so it is enough that it is given an output of the top.
                None => {
                    let driven = nets(top, &own, Direction::Output);
                    let connections = instances.iter().flat_map(|instance| &instance.connections);
                    connections.flat_map(|(_, value)| names(value)).any(|net| driven.contains(net))
                }
            };
            if !is_joined {
                return None;
            }
            let message = format!(
                "only `{0}` is verified, and not `{1}`, which the testbench `{2}` connects to it",
                top.name, other.name, bench.name
            );
            let help =
                "A fault in it or in the wiring goes unseen. Join the two in a module with ports, and verify that.";
            Some(Diagnostic::warning(codes::LEFT_OUT, instances.first()?.pos, message).with_help(help))
        })
    }
}

/// The names in an expression, outside its selects.
fn names<'a>(tokens: &[&'a str]) -> impl Iterator<Item = &'a str> {
    let mut depth = 0;
    tokens.iter().copied().filter(move |token| {
        depth += i32::from(*token == "[") - i32::from(*token == "]");
        depth == 0 && token.starts_with(|c: char| c.is_alphabetic() || c == '_')
    })
}

/// The nets that instances of a module have on their ports of one direction.
fn nets(module: &Module, instances: &[Instance], direction: Direction) -> FxHashSet<String> {
    let mut nets = FxHashSet::default();
    for Instance { connections, .. } in instances {
        for (place, port) in module.ports.iter().enumerate().filter(|(_, port)| port.direction == direction) {
            let named = connections.iter().find(|connection| connection.0 == Some(&port.name));
            match named.or(connections.get(place).filter(|connection| connection.0.is_none())) {
                Some((_, value)) => nets.extend(names(value).map(str::to_owned)),
                None if connections.iter().any(|connection| connection.0 == Some("*")) => {
                    nets.extend([port.name.clone()])
                }
                None => {}
            }
        }
    }
    nets
}
