//! The design's own names for the wires of the netlist that was rewritten.

use crate::Subject;
use crate::display::Place;
use rustc_hash::FxHashMap;
use sumcarry_netlist::{Gate, InputMeaning, Lit, Netlist, Op, Origin};
use sumcarry_source::{Budget, Order, Pos, Stop};

/// An AND of more inputs than this reads better by its name.
const MAX_FACTORS: usize = 4;

pub struct Names(FxHashMap<Lit, String>);

impl Names {
    /// `traced` gives the literal of `netlist` that a literal of the problem became.
    pub fn new(
        subject: Subject,
        netlist: &Netlist,
        traced: &dyn Fn(Lit) -> Option<Lit>,
        budget: &Budget,
    ) -> Result<Names, Stop> {
        let (design, hierarchy) = (subject.design, &subject.flattened.hierarchy);
        let cycle_mark = |cycle: usize| if hierarchy.moment_count() > 1 { format!("@{cycle}") } else { String::new() };
        let mut names = FxHashMap::default();
        for (number, meaning) in subject.flattened.inputs.iter().enumerate() {
            if let InputMeaning::Port { port, bit, cycle } = *meaning {
                names.insert(
                    netlist.input(number),
                    design.top().ports[port].bit_name(bit) + &cycle_mark(cycle as usize),
                );
            }
        }
        // The first name stands, so it is the earliest and then the outermost.
        for (cycle, moment) in hierarchy.readings().enumerate() {
            for (scope, placed) in hierarchy.scopes.iter().enumerate() {
                let module = &design.modules[placed.module as usize];
                for node in module.signals.iter().flat_map(|signal| signal.first..signal.first + signal.width) {
                    budget.spend(1)?;
                    let driver = if let Op::Wire(driver) = module.ops[node as usize] { Some(driver) } else { None };
                    let flattened = |local: Lit| hierarchy.lit(moment, scope, local);
                    let lit = flattened(Lit::of(node as usize)).or_else(|| flattened(driver?)).and_then(traced);
                    let Some(lit) = lit.filter(|lit| !lit.is_constant() && !names.contains_key(lit)) else { continue };
                    if let Some(name) = module.bit_name(node as usize) {
                        let path = subject.path(scope);
                        let dot = if path.is_empty() { "" } else { "." };
                        names.insert(lit, format!("{path}{dot}{name}{}", cycle_mark(cycle)));
                    }
                }
            }
        }
        Ok(Names(names))
    }

    pub fn has(&self, lit: Lit) -> bool {
        self.0.contains_key(&lit)
    }

    /// Names a wire that the design does not, such as a carry within `+`. No Verilog name holds a `#` unescaped.
    pub fn invent(&mut self, lit: Lit, stem: &str, number: usize) {
        if !self.has(lit) && !self.has(!lit) {
            self.0.insert(lit, format!("{stem}#{number}"));
        }
    }

    pub fn of(&self, lit: Lit) -> String {
        match (self.0.get(&lit), self.0.get(&!lit), lit.as_constant()) {
            (_, _, Some(value)) => u8::from(value).to_string(),
            (Some(name), ..) => name.clone(),
            (_, Some(name), _) => format!("¬{name}"),
            _ => format!("{}net#{}", if lit.is_negated() { "¬" } else { "" }, lit.node()),
        }
    }
}

/// The inputs, in order, of which the literal is the AND.
pub fn factors(netlist: &Netlist, lit: Lit) -> Option<Vec<Lit>> {
    let (mut found, mut open) = (Vec::new(), vec![lit]);
    while let Some(lit) = open.pop() {
        match netlist.gate(lit) {
            _ if lit.is_negated() || found.len() + open.len() >= MAX_FACTORS => return None,
            Gate::Input(_) => found.push(lit),
            Gate::And(a, b) => open.extend([a, b]),
            _ => return None,
        }
    }
    found.order();
    found.dedup();
    Some(found)
}

impl Subject<'_> {
    /// The instances from below the top module down to a scope.
    pub(crate) fn path(self, scope: usize) -> String {
        let path = self.flattened.hierarchy.path(self.design, scope);
        path.get(self.design.top().name.len() + 1..).unwrap_or_default().to_owned()
    }

    pub(crate) fn place(self, pos: Pos, budget: &Budget) -> Result<Option<Place>, Stop> {
        let Some(location) = self.sources.locate(pos) else { return Ok(None) };
        // Finding the column reads the line, and a netlist may be all on one.
        budget.spend(location.column as usize / 16)?;
        Ok(Some(Place { file: location.file.to_owned(), line: location.line }))
    }

    pub(crate) fn pos(self, origin: Origin) -> Pos {
        self.flattened.hierarchy.pos(self.design, origin)
    }
}
