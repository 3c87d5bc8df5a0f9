//! The flat netlist: words, rebuilding, and the sharing of gates.

use num_bigint::BigInt;
use sumcarry_netlist::{Lit, Netlist, Operand, Product, Random, Replacements, Simulation, Word, Words};
use sumcarry_source::Budget;

#[test]
fn a_word_is_the_same_number_simulated_lowered_and_computed() {
    for seed in 0..300 {
        let random = &mut Random(seed);
        let mut netlist = Netlist::new(12);
        let operand = |random: &mut Random| Operand {
            bits: (0..1 + random.below(5)).map(|_| Lit::of(random.below(13)) ^ random.coin()).collect(),
            signed: random.coin(),
        };
        let product = |random: &mut Random| Product {
            coefficient: BigInt::from(random.below(41)) - 20,
            factors: (0..random.below(4)).map(|_| operand(random)).collect(),
        };
        let word = Word::sum((0..random.below(4)).map(|_| product(random)).collect());
        let bits = netlist.word_bits(word.clone(), 24);
        let words = *random.pick(&[Words::Lower, Words::Layer]);
        let (lowered, map) = netlist.rebuild(&bits, Replacements::default(), words, &Budget::unlimited()).unwrap();
        let inputs: Vec<bool> = (0..12).map(|_| random.coin()).collect();
        let (whole, as_gates) = (Simulation::of(&netlist, &inputs), Simulation::of(&lowered, &inputs));
        let value = word.value(|lit| whole.bit(lit, 0));
        assert!(lowered.words().iter().all(|word| words == Words::Layer && !word.has_inner_product()));
        for (index, &bit) in (0..).zip(&bits) {
            assert_eq!(
                [whole.bit(bit, 0), as_gates.bit(map.get(bit).unwrap(), 0)],
                [value.bit(index); 2],
                "seed {seed}"
            );
        }
    }
}

#[test]
fn a_quotient_is_that_of_plain_integers_and_zero_for_a_zero_divisor() {
    let mut netlist = Netlist::new(8);
    let bits = netlist.word_bits(Word::quotient((1..=5).map(Lit::of).collect(), (6..=8).map(Lit::of).collect()), 7);
    let (lowered, map) = netlist.rebuild(&bits, Replacements::default(), Words::Lower, &Budget::unlimited()).unwrap();
    for value in 0..256u32 {
        let inputs: Vec<bool> = (0..8).map(|bit| value >> bit & 1 == 1).collect();
        let (whole, as_gates) = (Simulation::of(&netlist, &inputs), Simulation::of(&lowered, &inputs));
        let quotient = (value & 31).checked_div(value >> 5).unwrap_or(0);
        assert_eq!(netlist.words()[0].value(|lit| whole.bit(lit, 0)), quotient.into());
        for (index, &bit) in bits.iter().enumerate() {
            assert_eq!([whole.bit(bit, 0), as_gates.bit(map.get(bit).unwrap(), 0)], [quotient >> index & 1 == 1; 2]);
        }
    }
}

#[test]
fn a_replacement_that_would_close_a_cycle_is_ignored() {
    let mut netlist = Netlist::new(2);
    let inner = netlist.and(netlist.input(0), netlist.input(1));
    let outer = netlist.and(inner, netlist.input(0));
    let mut replacements = Replacements::default();
    replacements.insert(inner, outer);
    let (copy, map) = netlist.rebuild(&[outer], replacements, Words::Keep, &Budget::unlimited()).unwrap();
    assert_eq!((copy.gates(), map.get(outer)), (netlist.gates(), Some(outer)));
}

/// The kernel and the checker reserve room differently, and must still number their gates alike.
#[test]
fn reserving_room_never_changes_the_numbering() {
    let build = |room: usize| {
        let (mut netlist, mut random) = (Netlist::new(8), Random(1));
        netlist.reserve(room);
        while netlist.node_count() < 300_000 {
            let [a, b] = [netlist.node_count(), 9].map(|bound| Lit::of(random.below(bound)));
            netlist.xor(a, b);
        }
        netlist
    };
    assert!(build(0).gates() == build(1_000_000).gates());
}
