//! What a module was meant to compute: the weighted sum or the product that fits most of its behaviour.
//!
//! These are guesses from the shape of the ports, tested by simulation. They explain a failure and prove nothing.

use crate::lanes::{LANES, Lanes, WORDS};
use num_bigint::BigInt;
use sumcarry_netlist::{
    Claim, Design, Direction, Flattened, Flattener, Lit, Netlist, Operand, Problem, Product, Random, Schedule,
    Simulation, Word, variable_pattern,
};
use sumcarry_source::{Budget, Stop};

/// Up to this many inputs, one lane for each row makes the whole truth table.
pub const MAX_TABLE_INPUTS: usize = LANES.ilog2() as usize;
const MAX_COUNTER_OUTPUTS: usize = 4;
const MAX_OPERANDS: usize = 6;
/// How many of the probes a relation must fit. Half of those for a wide module are dense, and any fault may show there.
const LEAST_FIT_OF_TABLE: f64 = 0.5;
const LEAST_FIT_OF_PROBES: f64 = 0.35;

#[derive(Clone)]
pub struct Guess {
    /// Such as "a full adder".
    pub kind: String,
    pub outputs: Word,
    pub inputs: Word,
    /// The two are equal modulo 2 to this.
    pub width: usize,
}

/// A module taken as the top, with its relation as the only claim.
pub struct Relation {
    pub guess: Guess,
    pub problem: Problem,
    pub flattened: Flattened,
    /// The bits of each port.
    pub ports: Vec<Vec<Lit>>,
    /// If the probes were the truth table, how many rows break the relation.
    pub wrong_rows: Option<usize>,
}

pub fn infer(design: &Design, index: usize, budget: &Budget) -> Result<Option<Relation>, Stop> {
    let module = &design.modules[index];
    let mut flattener = Flattener::of_module(design, index, &Schedule::default(), budget)?;
    let (mut ports, mut inputs, mut outputs) = (Vec::new(), Vec::new(), Vec::new());
    for (number, port) in module.ports.iter().enumerate() {
        let bits: Vec<Lit> = flattener.port(number, 0)?.iter().map(|bit| bit.value).collect();
        if port.direction == Direction::Input { &mut inputs } else { &mut outputs }.push(bits.clone());
        ports.push(bits);
    }
    let (mut netlist, flattened) = flattener.finish();
    let guesses = [counters(&inputs, &outputs), vector_relations(&inputs, &outputs)].concat();
    let claims: Vec<Claim> = guesses.iter().map(|guess| claim(&mut netlist, guess)).collect();
    let probes = probes(&inputs, netlist.input_count());
    let mut simulation = Simulation::<WORDS>::default();
    simulation.run(&netlist, |number| probes[number].0);
    budget.spend(netlist.node_count())?;
    let fit = |claim: &Claim| {
        let bits = claim.actual.iter().zip(&claim.expected);
        let differing = bits.map(|(&one, &other)| Lanes(simulation.value(one)) ^ Lanes(simulation.value(other)));
        differing.fold(Lanes::ALL, |fits, differs| fits & !differs).count()
    };
    let best = guesses.into_iter().zip(claims).rev().max_by_key(|(_, claim)| fit(claim));
    let is_table = probes.len() <= MAX_TABLE_INPUTS;
    let least = LANES as f64 * if is_table { LEAST_FIT_OF_TABLE } else { LEAST_FIT_OF_PROBES };
    Ok(best.filter(|(_, claim)| fit(claim) as f64 >= least).map(|(guess, claim)| {
        let wrong_rows = is_table.then(|| (LANES - fit(&claim)) >> (MAX_TABLE_INPUTS - probes.len()));
        let problem = Problem::new(netlist, vec![claim], Lit::TRUE, Lit::TRUE);
        Relation { guess, problem, flattened, ports, wrong_rows }
    }))
}

fn claim(netlist: &mut Netlist, guess: &Guess) -> Claim {
    let (actual, expected) =
        (netlist.word_bits(guess.outputs.clone(), guess.width), netlist.word_bits(guess.inputs.clone(), guess.width));
    Claim { label: String::new(), actual, expected, undefined: vec![Lit::FALSE; guess.width] }
}

/// The truth table if it fits. Otherwise half are random, and half have about one bit in each port, so that a relation
/// is still seen through a fault that spoils most dense inputs.
fn probes(inputs: &[Vec<Lit>], count: usize) -> Vec<Lanes> {
    if count <= MAX_TABLE_INPUTS {
        return (0..count)
            .map(|index| Lanes(std::array::from_fn(|word| variable_pattern(index, word as u64))))
            .collect();
    }
    let mut random = Random(1);
    let mut probes: Vec<Lanes> = (0..count).map(|_| Lanes([random.word(), random.word(), 0, 0])).collect();
    for lane in LANES / 2..LANES {
        let column = random.below(count);
        for port in inputs {
            let bit = port[if random.coin() { column } else { random.below(count) } % port.len()];
            probes[bit.node() - 1] = probes[bit.node() - 1] | Lanes::only(lane);
        }
    }
    probes
}

/// The sum of unsigned numbers, each shifted left.
fn sum_of<'a>(terms: impl IntoIterator<Item = (&'a [Lit], usize)>) -> Word {
    let product = |(bits, shift): (&[Lit], usize)| Product {
        coefficient: BigInt::from(1) << shift,
        factors: vec![Operand { bits: bits.to_vec(), signed: false }],
    };
    Word::sum(terms.into_iter().map(product).collect())
}

/// Cells that count their input bits. One output has weight 1, and the others 2 or 4.
fn counters(inputs: &[Vec<Lit>], outputs: &[Vec<Lit>]) -> Vec<Guess> {
    let (inputs, outputs) = (inputs.concat(), outputs.concat());
    if !(2..=MAX_TABLE_INPUTS).contains(&inputs.len()) || !(2..=MAX_COUNTER_OUTPUTS).contains(&outputs.len()) {
        return Vec::new();
    }
    let kind = match (inputs.len(), outputs.len()) {
        (2, 2) => "a half adder".to_owned(),
        (3, 2) => "a full adder".to_owned(),
        (5, 3) => "a compressor or counter of 5 bits".to_owned(),
        (count, _) => format!("a counter of {count} bits"),
    };
    let assignments = (0..3usize.pow(outputs.len() as u32))
        .map(|code| (0..outputs.len()).map(|output| code / 3usize.pow(output as u32) % 3).collect::<Vec<usize>>());
    let is_snug = |shifts: &Vec<usize>| {
        let most: usize = shifts.iter().map(|shift| 1 << shift).sum();
        shifts.iter().filter(|&&shift| shift == 0).count() == 1 && (inputs.len()..2 * inputs.len()).contains(&most)
    };
    let guess = |shifts: Vec<usize>| Guess {
        kind: kind.clone(),
        outputs: sum_of(outputs.chunks(1).zip(shifts)),
        inputs: sum_of(inputs.chunks(1).map(|bit| (bit, 0))),
        width: 4,
    };
    assignments.filter(is_snug).map(guess).collect()
}

/// Adders of vectors, rows of carry-save adders, and multipliers.
fn vector_relations(inputs: &[Vec<Lit>], outputs: &[Vec<Lit>]) -> Vec<Guess> {
    let operand_width = inputs.iter().map(Vec::len).max().unwrap_or(0);
    if operand_width < 2 || !(2..=MAX_OPERANDS).contains(&inputs.len()) {
        return Vec::new();
    }
    let total = || sum_of(inputs.iter().map(|port| (&port[..], 0)));
    let result = match outputs {
        [result] => result.clone(),
        [carry, result] | [result, carry] if carry.len() == 1 => [&result[..], carry].concat(),
        [one, other] if inputs.len() > 2 => {
            let guess = |shifts: [usize; 2]| Guess {
                kind: "a carry-save adder".to_owned(),
                outputs: sum_of([(&one[..], shifts[0]), (&other[..], shifts[1])]),
                inputs: total(),
                width: (one.len() + shifts[0]).max(other.len() + shifts[1]),
            };
            return [[0, 0], [0, 1], [1, 0]].map(guess).into();
        }
        _ => return Vec::new(),
    };
    let guess = |kind: String, inputs| Guess { kind, outputs: sum_of([(&result[..], 0)]), inputs, width: result.len() };
    let mut guesses = Vec::new();
    if result.len() >= operand_width {
        guesses.push(guess(format!("an adder of {operand_width} bits"), total()));
    }
    if let [x, y] = inputs
        && result.len() > operand_width
    {
        guesses.extend([(false, "an unsigned"), (true, "a signed")].map(|(signed, sign)| {
            let factors = [x, y].map(|bits| Operand { bits: bits.clone(), signed }).into();
            let product = Word::sum(vec![Product { coefficient: 1.into(), factors }]);
            guess(format!("{sign} {}x{} multiplier", x.len(), y.len()), product)
        }));
    }
    guesses
}
