//! Seeded random circuits: every term that the rewriter makes has the value of the bits that it stands for.

use super::*;
use sumcarry_netlist::{Operand, Product, Random, Simulation, Word};

/// The value of every atom on one input. Parts are older than their atom, so one pass does it.
fn atom_values(terms: &Terms, simulation: &Simulation<1>, pattern: usize) -> Vec<i64> {
    let mut values: Vec<i64> = Vec::new();
    for atom in (0..terms.atom_count() as u32).map(Atom) {
        let value = match terms.shape(atom) {
            Shape::One => 1,
            Shape::Cell(lit) => simulation.bit(lit, pattern).into(),
            Shape::Product(factors) => factors.iter().map(|factor| values[factor.index()]).product(),
            Shape::Carry(set) => of_set(&values, terms.set(set).unwrap()) / 2,
        };
        assert!((0..=i64::from(terms.bound(atom))).contains(&value), "{}", terms.dump(&[atom.times(1)], 3));
        values.push(value);
    }
    for set in (0..terms.set_count() as u32).map(SetId) {
        assert_eq!(of_sum(&values, terms.carry(set)), of_set(&values, terms.set(set).unwrap()) / 2);
    }
    values
}

fn of_set(values: &[i64], atoms: &[Atom]) -> i64 {
    atoms.iter().map(|atom| values[atom.index()]).sum()
}

fn of_sum(values: &[i64], sum: &[Term]) -> i64 {
    assert!(sum.is_sorted_by(|a, b| a.atom < b.atom));
    sum.iter().map(|term| i64::from(term.coefficient) * values[term.atom.index()]).sum()
}

/// Checks each event on 64 random inputs, and returns how many pairs have equal forms.
fn check(netlist: &Netlist, pairs: &[(Lit, Lit)], rules: Rules, random: &mut Random) -> usize {
    let budget = Budget::unlimited();
    let mut rewriter = Rewriter::new(netlist, pairs, Rules { record_events: true, ..rules }, &budget).unwrap();
    let forms = pairs.iter().map_while(|&(a, b)| rewriter.compare(a, b).ok());
    let equal = budget.with_fuel(300_000, || forms.filter(|[a, b]| a == b).count());
    let record = rewriter.finish();
    let mut simulation = Simulation::<1>::default();
    // Patterns 0 and 1 are all zeros and all ones, where the bounds are tight.
    let patterns: Vec<u64> = (0..netlist.input_count()).map(|_| random.word() & !1 | 2).collect();
    simulation.run(netlist, |number| [patterns[number]]);
    for pattern in 0..64 {
        let tree = atom_values(&record.tree, &simulation, pattern);
        let canonical = atom_values(&record.canonical, &simulation, pattern);
        let bit = |lit| i64::from(simulation.bit(lit, pattern));
        let of_tree_set = |set| of_set(&tree, record.tree.set(set).unwrap());
        let of_value = |value: &Value| match value {
            Value::Parity { set, inverted } => (of_tree_set(*set) & 1) ^ i64::from(*inverted),
            Value::Sum { terms, inverted: false } => of_sum(&tree, terms),
            Value::Sum { terms, inverted: true } => 1 - of_sum(&tree, terms),
        };
        for event in &record.events {
            match event {
                Event::Adder { operands, values, odd, carry, .. } => {
                    assert_eq!(operands.map(bit), values.each_ref().map(of_value));
                    let total: i64 = operands.map(bit).iter().sum();
                    assert_eq!((of_tree_set(*odd) & 1, of_sum(&tree, carry)), (total & 1, total / 2));
                }
                Event::Cell { lit, terms } => assert_eq!(of_sum(&canonical, terms), bit(*lit)),
                Event::Set { set, even, odd } => {
                    let odd = of_set(&canonical, record.canonical.set(*odd).unwrap());
                    assert_eq!(2 * of_sum(&canonical, even) + odd, of_tree_set(*set));
                }
                Event::WordBit { word, bit, form, .. } => {
                    let value = netlist.words()[*word as usize].value(|lit| simulation.bit(lit, pattern));
                    assert_eq!(of_set(&canonical, form) & 1 == 1, value.bit((*bit).into()));
                }
                Event::Compared { lits, value, forms } => {
                    assert_eq!(of_value(value), bit(lits[0]));
                    assert_eq!(forms.each_ref().map(|form| of_set(&canonical, form) & 1), lits.map(bit));
                }
            }
        }
    }
    equal
}

fn random_rules(random: &mut Random) -> Rules {
    let hash_mask = *random.pick(&[u32::MAX, 3]);
    Rules { small_carries: random.coin(), hash_mask, ..Rules::default() }
}

#[test]
fn every_rewrite_of_a_random_circuit_keeps_its_value() {
    for seed in 0..400 {
        let random = &mut Random(seed);
        let mut netlist = Netlist::new(2 + random.below(20));
        let mut lits: Vec<Lit> = (0..netlist.node_count()).map(Lit::of).collect();
        for _ in 0..30 {
            let [a, b, c] = [(); 3].map(|()| *random.pick(&lits) ^ (random.below(4) == 0));
            match random.below(6) {
                0 => lits.push(netlist.and(a, b)),
                1 => lits.push(netlist.xor(a, b)),
                2 => lits.push(netlist.mux(a, b, c)),
                _ => lits.extend([netlist.sum(a, b, c), netlist.carry(a, b, c)]),
            }
        }
        let pairs: Vec<_> = lits.iter().map(|&lit| (lit, *random.pick(&lits))).collect();
        check(&netlist, &pairs, random_rules(random), random);
    }
}

fn product(coefficient: i32, factors: &[&Operand]) -> Product {
    Product { coefficient: coefficient.into(), factors: factors.iter().map(|&factor| factor.clone()).collect() }
}

/// The inner product has no bit to spare, so its top carries cancel by the range rules alone.
#[test]
fn an_extended_product_plus_an_addend_meets_its_specification() {
    for seed in 0..200 {
        let random = &mut Random(seed);
        let mut netlist = Netlist::new(21);
        let [a, b, c] = [0, 7, 14].map(|first| Operand {
            bits: (first..first + 2 + random.below(6)).map(|number| netlist.input(number)).collect(),
            signed: random.coin(),
        });
        let inner = Word::sum(vec![product(1, &[&a, &b])]);
        let inner =
            Operand { bits: inner.compute(a.bits.len() + b.bits.len(), &mut netlist), signed: a.signed || b.signed };
        let (scale, constant) = (*random.pick(&[1, -1, 3]), random.below(9) as i32 - 4);
        let with_addend = |first| Word::sum(vec![first, product(1, &[&c]), product(constant, &[])]);
        let actual = with_addend(product(scale, &[&inner])).compute(18, &mut netlist);
        let expected = netlist.word_bits(with_addend(product(scale, &[&a, &b])), 18);
        let pairs: Vec<_> = actual.into_iter().zip(expected).collect();
        assert_eq!(check(&netlist, &pairs, Rules::default(), random), 18, "seed {seed}");
        check(&netlist, &pairs, random_rules(random), random);
    }
}

#[test]
fn lemma_9_cancels_the_carry_of_a_first_adder() {
    let mut netlist = Netlist::new(6);
    let [a, b, c, d, e, f] = std::array::from_fn(|number| netlist.input(number));
    let (sum, first) = (netlist.sum(a, b, c), netlist.carry(a, b, c));
    let second = netlist.carry(sum, d, e);
    let output = netlist.sum(first, second, f);
    let budget = Budget::unlimited();
    let mut rewriter = Rewriter::new(&netlist, &[(output, f)], Rules::default(), &budget).unwrap();
    let [form, _] = rewriter.compare(output, f).unwrap();
    let terms: Vec<Term> = form.iter().map(|atom| atom.times(1)).collect();
    assert_eq!(rewriter.finish().canonical.dump(&terms, 2), "c(n1 + n2 + n3 + n4 + n5) + n6");
}
