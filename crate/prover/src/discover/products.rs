//! Finds the modules that multiply, by simulation, and words each as a lemma.

use crate::limits::{MAX_PRODUCT_PORTS, MIN_FACTOR_WIDTH, MIN_PRODUCT_WIDTH};
use num_bigint::BigInt;
use sumcarry_netlist::{Direction, Lemma, Lit, Module, Netlist, Op, Operand, Port, Product, Random, Simulation};
use sumcarry_netlist::{Statement, Word, module_function};
use sumcarry_source::{Budget, Stop};

/// An input port as a number.
#[derive(Clone, Copy)]
struct Reading<'a> {
    port: &'a Port,
    signed: bool,
}

/// `output = (factors[0] * factors[1] + addend) >> shift`, modulo 2 to the output's width.
#[derive(Clone, Copy)]
struct Formula<'a> {
    factors: [Reading<'a>; 2],
    addend: Option<Reading<'a>>,
    shift: usize,
}

/// Whether the ports allow a product. A module that only wraps one instance is left to that instance.
pub(crate) fn may_multiply(module: &Module) -> bool {
    let is_wiring = |op: &Op| matches!(op, Op::False | Op::Input(_) | Op::Wire(_) | Op::Output { .. });
    let has = |direction, width| ports(module, direction).any(|port| port.width >= width);
    module.ports.len() <= MAX_PRODUCT_PORTS
        && has(Direction::Input, MIN_FACTOR_WIDTH)
        && has(Direction::Output, MIN_PRODUCT_WIDTH)
        && !(module.instances.len() == 1 && module.ops.iter().all(is_wiring))
}

fn ports(module: &Module, direction: Direction) -> impl Iterator<Item = &Port> + Clone {
    module.ports.iter().filter(move |port| port.direction == direction)
}

fn bits(port: &Port) -> std::ops::Range<usize> {
    port.first as usize..(port.first + port.width) as usize
}

/// A lemma that the module meets on 64 random inputs, and its text. A port that has one constant value in all instances,
/// such as a mode, is assumed to have it.
#[inline(never)]
pub(crate) fn lemma(statement: &Statement, index: usize, budget: &Budget) -> Result<Option<(Lemma, String)>, Stop> {
    let module = &statement.design.modules[index];
    let Some((function, outputs)) = module_function(&statement.design, index, budget)? else { return Ok(None) };
    let tied = tied_inputs(statement, index);
    let is_tied = |port: &&Port| bits(port).all(|bit| tied[bit].is_some());
    let (held, free): (Vec<&Port>, Vec<&Port>) = ports(module, Direction::Input).partition(is_tied);
    let mut random = Random(index as u64);
    let mut patterns: Vec<u64> = tied.iter().map(|_| random.word()).collect();
    held.iter().flat_map(|port| bits(port)).for_each(|bit| patterns[bit] = tied[bit].map_or(0, Lit::mask));
    let mut simulation = Simulation::<1>::default();
    simulation.run(&function, |number| [patterns[number]]);
    budget.spend(function.node_count())?;

    let wide = ports(module, Direction::Output).filter(|port| port.width >= MIN_PRODUCT_WIDTH);
    let mut found = Vec::new();
    for port in wide {
        found.extend(formula(&free, &outputs[bits(port)], &simulation, budget)?.map(|formula| (port, formula)));
    }
    if found.is_empty() {
        return Ok(None);
    }
    let mut netlist = Netlist::new(module.inputs.len() + module.outputs.len());
    let is_one = |bit: usize| tied[bit] == Some(Lit::TRUE);
    let condition = netlist.all(held.iter().flat_map(|port| bits(port)).map(|bit| Lit::of(bit + 1) ^ !is_one(bit)));
    let value = |port: &Port| bits(port).rev().fold(BigInt::ZERO, |value, bit| 2 * value + u32::from(is_one(bit)));
    let mut text: Vec<String> = held.iter().map(|port| format!("assume {} == {}", port.name, value(port))).collect();
    let mut pairs = Vec::new();
    for (port, formula) in found {
        let width = formula.shift + port.width as usize;
        let own = bits(port).map(|bit| Lit::of(1 + module.inputs.len() + bit));
        pairs.extend(own.zip(netlist.word_bits(formula.word(width), width).split_off(formula.shift)));
        text.push(format!("{} = {}", port.name, formula.text()));
    }
    Ok(Some((Lemma { module: index, netlist, condition, pairs }, text.join("; "))))
}

/// For each input bit, the constant that it is in every instance which reads it.
fn tied_inputs(statement: &Statement, index: usize) -> Vec<Option<Lit>> {
    let hierarchy = &statement.flattened.hierarchy;
    let scopes = (0..hierarchy.scopes.len()).filter(|&scope| hierarchy.scopes[scope].module as usize == index);
    let scopes: Vec<usize> = scopes.collect();
    let tied = |&node: &u32| {
        let places = scopes.iter().flat_map(|&scope| (0..hierarchy.moment_count()).map(move |moment| (moment, scope)));
        let mut lits = places.filter_map(|(moment, scope)| hierarchy.lit(moment, scope, Lit::of(node as usize)));
        lits.next().filter(|&first| first.is_constant() && lits.all(|lit| lit == first))
    };
    statement.design.modules[index].inputs.iter().map(tied).collect()
}

/// The plainest formula that gives these bits in every pattern.
fn formula<'a>(
    inputs: &[&'a Port],
    output: &[Lit],
    simulation: &Simulation<1>,
    budget: &Budget,
) -> Result<Option<Formula<'a>>, Stop> {
    let readings = inputs.iter().flat_map(|&port| [false, true].map(|signed| Reading { port, signed }));
    let factors: Vec<Reading> = readings.clone().filter(|factor| factor.port.width >= MIN_FACTOR_WIDTH).collect();
    for addend in [None].into_iter().chain(readings.map(Some)) {
        for (a, b) in factors.iter().enumerate().flat_map(|(at, &a)| factors[at..].iter().map(move |&b| (a, b))) {
            let (plain, whole) =
                (Formula { factors: [a, b], addend, shift: 0 }, (a.port.width + b.port.width) as usize);
            let word = plain.word(usize::MAX);
            let mut shifts: Vec<usize> = (0..=whole.saturating_sub(output.len())).collect();
            for pattern in 0..64 {
                budget.spend(4 * whole)?;
                let value = word.value(|lit| simulation.bit(lit, pattern));
                let is_right = |at: usize, lit: Lit| value.bit(at as u64) == simulation.bit(lit, pattern);
                shifts.retain(|&shift| (shift..).zip(output).all(|(at, &lit)| is_right(at, lit)));
                if shifts.is_empty() {
                    break;
                }
            }
            if let Some(&shift) = shifts.first() {
                return Ok(Some(Formula { shift, ..plain }));
            }
        }
    }
    Ok(None)
}

impl Formula<'_> {
    /// Before the shift, and right in its low `width` bits. It is the word that a specification makes of the same text.
    fn word(&self, width: usize) -> Word {
        let operand = |Reading { port, signed }: Reading| Operand {
            bits: bits(port).take(width).map(|bit| Lit::of(bit + 1)).collect(),
            signed: signed && port.width as usize <= width,
        };
        let terms =
            [self.factors.map(operand).to_vec()].into_iter().chain(self.addend.map(|addend| vec![operand(addend)]));
        Word::sum(terms.map(|factors| Product { coefficient: 1.into(), factors }).collect())
    }

    fn text(&self) -> String {
        let written = |Reading { port, signed }: Reading| match (signed, port.signed) {
            (true, false) => format!("signed({})", port.name),
            (false, true) => format!("unsigned({})", port.name),
            _ => port.name.clone(),
        };
        let addend = self.addend.map_or(String::new(), |addend| format!(" + {}", written(addend)));
        let sum = format!("{} * {}{addend}", written(self.factors[0]), written(self.factors[1]));
        if self.shift == 0 { sum } else { format!("({sum}) >> {}", self.shift) }
    }
}
