//! Where the rest of the text shows that the top module alone, with its default parameters, is not the user's design.

use super::Loader;
use super::outline::{Instance, Outline};
use crate::codes;
use rustc_hash::FxHashSet;
use sumcarry_netlist::{Design, Direction, Module, Port};
use sumcarry_source::Diagnostic;
use sumcarry_verilog::ModuleInfo;

/// An operand of this width or less, if a parameter sets it, is taken for a placeholder.
const PLACEHOLDER_WIDTH: u32 = 2;
/// A value at which a parameter is tried, to see whether it sets a width.
const TRIED_WIDTH: &str = "8";
/// Modules, instances and parameters that are looked at, of each kind.
const MAX_LOOKED_AT: usize = 8;

impl Loader<'_> {
    pub(super) fn doubts_about_top(&self, top: &Module) -> Vec<Diagnostic> {
        let Some(info) = self.modules.iter().find(|module| module.name == top.name) else { return Vec::new() };
        let users = self.modules.iter().filter(|user| user.name != top.name && user.instantiates.contains(&top.name));
        let users: Vec<(&ModuleInfo, Outline)> =
            users.take(MAX_LOOKED_AT).map(|user| (user, Outline::of(user, &self.library.sources))).collect();
        let own = Outline::of(info, &self.library.sources);
        let overridden = users.iter().find_map(|(user, outline)| self.overridden(top, &own, user, outline));
        let mut benches = users.iter().filter(|(user, _)| user.is_testbench && self.top.is_none());
        let left_out = benches.find_map(|(bench, outline)| self.joined(top, bench, outline));
        left_out.into_iter().chain(overridden.or_else(|| self.placeholder(top, &own))).collect()
    }

    fn is_given(&self, parameter: &str) -> bool {
        self.parameters.iter().any(|given| given.0 == parameter)
    }

    fn elaborated(&self, name: &str, parameters: &[(String, String)]) -> Option<Design> {
        sumcarry_verilog::elaborate(&self.library, name, parameters, self.budget).design
    }

    /// A parameter that `user` sets to another value than its default.
    fn overridden(&self, top: &Module, own: &Outline, user: &ModuleInfo, outline: &Outline) -> Option<Diagnostic> {
        let mut parameters = own.parameters();
        parameters.retain(|parameter| !parameter.is_local);
        for instance in outline.instances(&top.name).iter().take(MAX_LOOKED_AT) {
            for (place, &(name, value)) in instance.parameters.iter().enumerate().take(MAX_LOOKED_AT) {
                let named = |name| parameters.iter().find(|parameter| parameter.name == name);
                let Some(parameter) = name.map_or(parameters.get(place), named) else { continue };
                let shown = |outline: &Outline, value| {
                    outline
                        .value(value, self.budget)
                        .map_or(outline.written(value).to_owned(), |value| value.to_string())
                };
                let (name, set, default) = (parameter.name, shown(outline, value), shown(own, parameter.value));
                if !self.is_given(name) && !value.is_empty() && set != default {
                    let message = format!(
                        "`{}` sets `{name}` to {set}, but `{}` is verified with its default, {default}",
                        user.name, top.name
                    );
                    let help =
                        format!("The verdict is about that value alone. Give {name}={set} among the parameters.");
                    return Some(Diagnostic::warning(codes::DEFAULT_PARAMETER, instance.pos, message).with_help(help));
                }
            }
        }
        None
    }

    /// A parameter whose default leaves an input with a bit or two.
    fn placeholder(&self, top: &Module, own: &Outline) -> Option<Diagnostic> {
        let is_narrow = |port: &&Port| {
            port.direction == Direction::Input && !port.dimensions.is_empty() && port.width <= PLACEHOLDER_WIDTH
        };
        let narrow: Vec<_> = top.ports.iter().filter(is_narrow).collect();
        let parameters = own.parameters();
        let open = parameters.iter().filter(|parameter| !parameter.is_local && !self.is_given(parameter.name));
        open.filter(|_| !narrow.is_empty()).take(MAX_LOOKED_AT).find_map(|parameter| {
            let default = own.value(parameter.value, self.budget).filter(|&value| value <= PLACEHOLDER_WIDTH.into())?;
            let tried = [&self.parameters[..], &[(parameter.name.to_owned(), TRIED_WIDTH.to_owned())]].concat();
            let wider = self.elaborated(&top.name, &tried)?;
            let grown = |port: &Port| wider.top().ports.iter().any(|other| other.name == port.name && other.width > port.width);
            // A narrow mode or tag beside operands that keep their width is no placeholder.
            let fixed_operands = top.ports.iter().filter(|port| port.direction == Direction::Input && port.width > PLACEHOLDER_WIDTH && !grown(port));
            let port = narrow.iter().find(|port| grown(port)).filter(|_| fixed_operands.count() < 2)?;
            let (name, bits) = (parameter.name, if port.width == 1 { "1 bit" } else { "2 bits" });
            let message = format!("the default `{name} = {default}` looks like a placeholder: it leaves `{}` {bits}", port.name);
            let help = format!("Most faults do not show at this width. Give the real one, as {name}={TRIED_WIDTH}, among the parameters.");
            Some(Diagnostic::warning(codes::DEFAULT_PARAMETER, own.pos(name), message).with_help(help))
        })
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
            let (design, instances) = (self.elaborated(&other.name, &[])?, outline.instances(&other.name));
            let (top_side, other_side) = ((top, &own[..]), (design.top(), &instances[..]));
            let has_result =
                design.top().ports.iter().any(|port| port.direction == Direction::Output && port.width > 1);
            if !(feeds(other_side, top_side) || has_result && feeds(top_side, other_side)) {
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
