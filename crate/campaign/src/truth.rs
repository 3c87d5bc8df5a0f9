//! The value of every claimed bit on every input. It uses no code of the prover, the checker or the netlist's
//! simulator: words are machine integers here. Nor does it read the problem's `violation`, only its claims.

use num_traits::ToPrimitive;
use sumcarry_netlist::{Gate, Lit, Operand, Problem, Product, Word, variable_pattern};

const MAX_INPUTS: usize = 15;

/// One bit for each input pattern.
type Table = Vec<u64>;

pub struct Truth {
    /// Bit `k` of a pattern is the input with the `k`th of these numbers.
    inputs: Vec<usize>,
    /// For each claim and bit, the patterns that meet the assumptions and make it wrong or undefined.
    failures: Vec<Vec<Table>>,
}

fn bit(table: &Table, pattern: usize) -> bool {
    table[pattern / 64] >> (pattern % 64) & 1 == 1
}

fn read(tables: &[Table], lit: Lit, at: usize) -> u64 {
    if lit.is_negated() { !tables[lit.node()][at] } else { tables[lit.node()][at] }
}

/// Modulo 2^64, for each pattern.
fn word_values(word: &Word, tables: &[Table], patterns: usize) -> Option<Vec<i64>> {
    if let Some(division) = &word.division {
        let unsigned = |operand: &Operand| {
            let product = Product { coefficient: 1.into(), factors: vec![operand.clone()] };
            word_values(&Word::sum(vec![product]), tables, patterns).filter(|_| operand.bits.len() < 64)
        };
        let pairs = unsigned(&division.dividend)?.into_iter().zip(unsigned(&division.divisor)?);
        return Some(pairs.map(|(dividend, divisor)| dividend.checked_div(divisor).unwrap_or(0)).collect());
    }
    let mut totals = vec![0i64; patterns];
    for product in &word.products {
        let mut values = vec![product.coefficient.to_i64()?; patterns];
        for Operand { bits, signed } in &product.factors {
            let mut factor = vec![0i64; patterns];
            for (index, &lit) in bits.iter().enumerate().take(64) {
                let weight = if *signed && index + 1 == bits.len() { -1i64 } else { 1 } << index;
                for (at, lanes) in factor.chunks_mut(64).enumerate() {
                    let ones = read(tables, lit, at);
                    (0..)
                        .zip(lanes)
                        .for_each(|(lane, sum)| *sum = sum.wrapping_add(weight * (ones >> lane & 1) as i64));
                }
            }
            values.iter_mut().zip(factor).for_each(|(value, factor)| *value = value.wrapping_mul(factor));
        }
        totals.iter_mut().zip(values).for_each(|(total, value)| *total = total.wrapping_add(value));
    }
    Some(totals)
}

impl Truth {
    /// `None` if the problem is too large, or if no input meets its assumptions.
    pub fn of(problem: &Problem) -> Option<Truth> {
        let netlist = &problem.netlist;
        let claimed = problem.claims.iter().flat_map(|claim| [&claim.actual, &claim.expected, &claim.undefined]);
        let needed = netlist.cone(claimed.flatten().copied().chain([problem.assumed]));
        let inputs: Vec<usize> = (0..netlist.input_count()).filter(|&number| needed[number + 1]).collect();
        if inputs.len() > MAX_INPUTS || netlist.word_widths().iter().any(|&width| width > 64) {
            return None;
        }
        let length = 1usize << inputs.len().saturating_sub(6);
        let (mut tables, mut words) = (vec![vec![0; length]], vec![Vec::new(); netlist.words().len()]);
        for (node, &gate) in netlist.gates().iter().enumerate().skip(1) {
            let gatewise = |operation: fn(u64, u64, u64) -> u64| {
                let [a, b, c] = gate.operands();
                (0..length)
                    .map(|at| operation(read(&tables, a, at), read(&tables, b, at), read(&tables, c, at)))
                    .collect()
            };
            tables.push(match gate {
                _ if !needed[node] => Table::new(),
                Gate::False => return None,
                Gate::Input(number) => {
                    let place = inputs.binary_search(&(number as usize)).ok()?;
                    (0..length as u64).map(|at| variable_pattern(place, at)).collect()
                }
                Gate::And(..) => gatewise(|a, b, _| a & b),
                Gate::Xor(..) => gatewise(|a, b, _| a ^ b),
                Gate::Mux(..) => gatewise(|select, then, otherwise| otherwise ^ (select & (then ^ otherwise))),
                Gate::Sum(..) => gatewise(|a, b, c| a ^ b ^ c),
                Gate::Carry(..) => gatewise(|a, b, c| (a & b) | (a & c) | (b & c)),
                Gate::WordBit { word, bit } => {
                    let values = &mut words[word as usize];
                    if values.is_empty() {
                        *values = word_values(&netlist.words()[word as usize], &tables, 64 * length)?;
                    }
                    let pack =
                        |lanes: &[i64]| lanes.iter().rev().fold(0, |ones, value| ones << 1 | (value >> bit & 1) as u64);
                    values.chunks(64).map(pack).collect()
                }
            });
        }
        let of = |lit, at| read(&tables, lit, at);
        let failures = problem.claims.iter().map(|claim| {
            let bits = claim.actual.iter().zip(&claim.expected).zip(&claim.undefined);
            let table = |((&actual, &expected), &undefined)| {
                let fails = |at| of(problem.assumed, at) & ((of(actual, at) ^ of(expected, at)) | of(undefined, at));
                (0..length).map(fails).collect()
            };
            bits.map(table).collect()
        });
        (0..length).any(|at| of(problem.assumed, at) != 0).then(|| Truth { inputs, failures: failures.collect() })
    }

    pub fn holds(&self) -> bool {
        self.failures.iter().flatten().flatten().all(|&ones| ones == 0)
    }

    /// Whether each bit that is said to be proved does hold.
    pub fn allows(&self, proved_bits: &[Vec<bool>]) -> bool {
        let mut bits = self.failures.iter().flatten().zip(proved_bits.iter().flatten());
        bits.all(|(table, &is_proved)| !is_proved || table.iter().all(|&ones| ones == 0))
    }

    pub fn fails_on(&self, values: &[bool]) -> bool {
        let pattern = self.inputs.iter().rev().fold(0, |pattern, &number| 2 * pattern + usize::from(values[number]));
        self.failures.iter().flatten().any(|table| bit(table, pattern))
    }
}
