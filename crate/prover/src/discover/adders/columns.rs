//! Reads a module as a binary adder from its behaviour alone, column by column.
//!
//! The output with the fewest inputs is the parity of the first column. The inputs that the next output adds are the
//! second column, and it must be their parity with the carries of the first; and so on. That finds half and full
//! adders, counters and vector adders, with any pin inverted and any order of ports.

use crate::limits::MAX_FREELY_INVERTED;
use sumcarry_netlist::simulate::add_blocks;
use sumcarry_netlist::{Lit, Netlist, Random, Simulation};
use sumcarry_source::{Budget, Order, Stop};

const LANES: usize = 4;
type Values = [u64; LANES];

/// The inputs of one column, as they are added, and the output that is its sum bit.
struct Column {
    operands: Vec<Lit>,
    output: usize,
}

struct Reader<'a> {
    outputs: &'a [Lit],
    simulation: Simulation<LANES>,
    /// For each output, its inputs as a bit set.
    supports: Vec<Vec<u64>>,
    /// The outputs that are no constants and not yet explained, fewest inputs first.
    open: Vec<usize>,
}

/// A model of some of a module's outputs.
#[derive(Default)]
pub(super) struct Reading {
    pub outputs: Vec<(usize, Lit)>,
    pub order: Vec<Lit>,
    /// The number of inputs in each column of the first adder.
    pub heights: Vec<usize>,
}

/// Adds a column down to one bit, and returns that and the carries.
pub(super) fn add_column<T: Copy>(mut bits: Vec<T>, zero: T, mut add: impl FnMut(T, T, T) -> (T, T)) -> (T, Vec<T>) {
    let (mut sum, mut carries) = (bits.pop().unwrap_or(zero), Vec::new());
    while let Some(second) = bits.pop() {
        let carry;
        (sum, carry) = add(sum, second, bits.pop().unwrap_or(zero));
        carries.push(carry);
    }
    (sum, carries)
}

/// Builds the adders in `model`, whose inputs are those of `netlist`.
pub(super) fn read(netlist: &Netlist, outputs: &[Lit], model: &mut Netlist, budget: &Budget) -> Result<Reading, Stop> {
    let words = netlist.input_count().div_ceil(64);
    budget.spend(netlist.node_count() * (1 + words / 8))?;
    let mut all = vec![0u64; netlist.node_count() * words];
    for node in 1..netlist.node_count() {
        if node <= netlist.input_count() {
            all[node * words + (node - 1) / 64] = 1 << ((node - 1) % 64);
        }
        let (older, own) = all.split_at_mut(node * words);
        netlist.for_each_operand(node, |operand| {
            own.iter_mut().zip(&older[operand.node() * words..][..words]).for_each(|(own, other)| *own |= other);
        });
    }
    let supports: Vec<Vec<u64>> = outputs.iter().map(|lit| all[lit.node() * words..][..words].to_vec()).collect();
    let mut open: Vec<usize> = (0..outputs.len()).filter(|&output| !outputs[output].is_constant()).collect();
    open.order_by_key(|&output| supports[output].iter().map(|word| word.count_ones()).sum::<u32>());
    let mut simulation = Simulation::default();
    simulation.run(netlist, |number| std::array::from_fn(|lane| Random((number * LANES + lane) as u64).word()));
    let mut reader = Reader { outputs, simulation, supports, open };

    let mut reading = Reading::default();
    // A conditional-sum block has two sums, and a full adder may show its propagate signal, so try a few starts.
    for first in reader.open.clone().into_iter().take(4) {
        let columns = if reader.open.contains(&first) { reader.follow(first, budget)? } else { Vec::new() };
        if columns.len() < 2 || columns.iter().all(|column| column.operands.len() < 2) {
            continue;
        }
        reader.open.retain(|open| columns.iter().all(|column| column.output != *open));
        if reading.heights.is_empty() {
            reading.heights =
                columns.iter().map(|column| column.operands.iter().filter(|lit| !lit.is_constant()).count()).collect();
        }
        let (mut carries, mut carry_values) = (Vec::new(), Vec::new());
        for Column { operands, output } in columns {
            let (sum, value);
            (value, carry_values) = reader.add(&operands, &carry_values);
            (sum, carries) = add_column([&carries[..], &operands].concat(), Lit::FALSE, |a, b, c| {
                (model.sum(a, b, c), model.carry(a, b, c))
            });
            reading.outputs.push((output, sum ^ (value != reader.simulation.value(outputs[output]))));
            reading.order.extend(operands.iter().filter(|lit| !lit.is_constant()));
        }
    }
    Ok(reading)
}

impl Reader<'_> {
    fn add(&self, operands: &[Lit], carries: &[Values]) -> (Values, Vec<Values>) {
        let values = carries.iter().copied().chain(operands.iter().map(|&lit| self.simulation.value(lit)));
        add_column(values.collect(), [0; LANES], add_blocks)
    }

    /// The inputs that `output` adds to those seen, if it is their parity with the carries.
    fn new_inputs(&self, output: usize, seen: &[u64], carries: &[Values]) -> Option<Vec<Lit>> {
        let mut inputs = Vec::new();
        for (index, (&own, &seen)) in self.supports[output].iter().zip(seen).enumerate() {
            let new = Some(own & !seen).filter(|_| seen & !own == 0)?;
            let bits = (0..64 - new.leading_zeros() as usize).filter(|bit| new >> bit & 1 == 1);
            inputs.extend(bits.map(|bit| Lit::of(64 * index + bit + 1)));
        }
        let (sum, actual) = (self.add(&inputs, carries).0, self.simulation.value(self.outputs[output]));
        (sum == actual || sum == actual.map(|lane| !lane)).then_some(inputs)
    }

    fn follow(&self, first: usize, budget: &Budget) -> Result<Vec<Column>, Stop> {
        let mut columns: Vec<Column> = Vec::new();
        let mut open: Vec<usize> = self.open.clone();
        let mut carries = Vec::new();
        let mut next = self.new_inputs(first, &vec![0; self.supports[first].len()], &[]).map(|inputs| (first, inputs));
        while let Some((output, inputs)) = next.take() {
            budget.spend(open.len())?;
            open.retain(|&other| other != output);
            // The neighbours of an output come first: two sums of one module can look alike on random inputs.
            let neighbours = [output + 1, output.wrapping_sub(1)].into_iter().filter(|near| open.contains(near));
            let candidates: Vec<usize> = neighbours.chain(open.iter().copied().take(6)).collect();
            let mut operands = inputs.clone();
            for option in inversions(&inputs) {
                let out = self.add(&option, &carries).1;
                let follows = |&other: &usize| Some((other, self.new_inputs(other, &self.supports[output], &out)?));
                next = candidates.iter().filter(|_| !out.is_empty()).find_map(follows);
                if next.is_some() {
                    (operands, carries) = (option, out);
                    break;
                }
            }
            columns.push(Column { operands, output });
        }
        Ok(columns)
    }
}

/// Each way to invert the inputs, without and then with a constant 1 among them; plainest first.
fn inversions(inputs: &[Lit]) -> impl Iterator<Item = Vec<Lit>> {
    let mut masks: Vec<u64> =
        if inputs.len() <= MAX_FREELY_INVERTED { (0..1 << inputs.len()).collect() } else { vec![0, u64::MAX] };
    masks.order_by_key(|mask| mask.count_ones());
    [None, Some(Lit::TRUE)].into_iter().flat_map(move |one| {
        let option = move |mask: u64| {
            inputs.iter().enumerate().map(|(at, &lit)| lit ^ (mask >> at.min(63) & 1 == 1)).chain(one).collect()
        };
        masks.clone().into_iter().map(option)
    })
}
