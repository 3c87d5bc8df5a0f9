//! A goal takes true steps and refuses false ones, whichever method is asked to check them.

use std::rc::Rc;
use sumcarry_kernel::backward::Step;
use sumcarry_kernel::rewrite::Rules;
use sumcarry_kernel::{Answer, Goal, Receipt};
use sumcarry_netlist::{Claim, Lit, Netlist, Problem, Random, Simulation, Statement, Words, variable_pattern};
use sumcarry_source::{Budget, Stop};

const INPUTS: usize = 8;

/// One claim, that these bits are equal.
fn statement(netlist: Netlist, actual: &[Lit], expected: &[Lit]) -> Rc<Statement> {
    let undefined = vec![Lit::FALSE; actual.len()];
    let claim = Claim { label: "y".into(), actual: actual.to_vec(), expected: expected.to_vec(), undefined };
    let problem = Problem::new(netlist, vec![claim], Lit::TRUE, Lit::TRUE);
    Rc::new(Statement::bare(Rc::default(), Default::default(), problem))
}

/// The claim that two random nodes of a random circuit are equal, and whether it is true.
fn random_problem(random: &mut Random) -> (Rc<Statement>, bool) {
    let mut netlist = Netlist::new(INPUTS);
    let mut lits: Vec<Lit> = (0..=1 + random.below(INPUTS)).map(Lit::of).collect();
    for _ in 0..25 {
        let [a, b, c] = [(); 3].map(|()| *random.pick(&lits) ^ random.coin());
        let (two, both) = (netlist.xor(a, b), netlist.and(a, b));
        let passed = netlist.and(two, c);
        lits.extend(match random.below(3) {
            0 => [netlist.sum(a, b, c), netlist.xor(two, c)],
            1 => [netlist.carry(a, b, c), netlist.or(both, passed)],
            _ => [netlist.mux(a, b, c), both],
        });
    }
    let at = lits.len() - 2 - 2 * random.below(20);
    let (actual, expected) = (lits[at], if random.coin() { lits[at + 1] } else { *random.pick(&lits) });
    let mut simulation = Simulation::<4>::default();
    simulation.run(&netlist, |number| std::array::from_fn(|word| variable_pattern(number, word as u64)));
    let is_true = simulation.value(actual) == simulation.value(expected);
    (statement(netlist, &[actual], &[expected]), is_true)
}

/// A method that is `complete` must prove every true claim.
fn check(complete: bool, step: impl Fn(&mut Goal, Lit, Lit)) {
    let (budget, mut proofs) = (Budget::unlimited(), 0);
    for seed in 0..600 {
        let (statement, is_true) = random_problem(&mut Random(seed));
        let (mut goal, problem) = (Goal::new(&statement, false, &budget), &statement.problem);
        let was_open = !goal.is_closed();
        step(&mut goal, problem.claims[0].actual[0], problem.claims[0].expected[0]);
        goal.rebuild(Words::Keep).unwrap();
        let theorem = goal.conclude();
        let is_proved = theorem.is_complete();
        assert!(is_true || !theorem.proved_bits()[0][0], "seed {seed}");
        assert!(if complete { is_proved == is_true } else { is_true || !is_proved }, "seed {seed}");
        proofs += usize::from(was_open && is_proved);
    }
    assert!(proofs > 30, "{proofs}");
}

/// The younger node gives way, unless it is a constant.
fn ordered(a: Lit, b: Lit) -> (Lit, Lit) {
    (a.max(b), a.min(b))
}

#[test]
fn bdds() {
    let leaves: Vec<Lit> = (1..=INPUTS).map(Lit::of).collect();
    check(true, |goal, a, b| _ = goal.merge_within_cut(&leaves, &[ordered(a, b)], usize::MAX).unwrap());
}

#[test]
fn truth_tables_within_a_cut_that_may_be_too_narrow() {
    let leaves: Vec<Lit> = (1..=4).map(Lit::of).collect();
    check(false, |goal, a, b| _ = goal.merge_within_cut(&leaves, &[ordered(a, b)], usize::MAX).unwrap());
}

#[test]
fn sat() {
    check(true, |goal, a, b| {
        let (old, new) = ordered(a, b);
        assert!(!matches!(goal.merge_by_sat(old, new, u64::MAX).unwrap(), Answer::Undecided));
    });
}

/// The merge rests on whatever was excluded.
#[test]
fn sat_with_any_nodes_left_free() {
    let excluded = std::cell::Cell::new(0);
    check(true, |goal, a, b| {
        let ((old, new), mut random) = (ordered(a, b), Random(u64::from(a.0) << 32 | u64::from(b.0)));
        let free = Vec::from_iter((0..goal.netlist().node_count()).filter(|_| random.below(8) == 0).map(Lit::of));
        for lits in [[old, !new], [!old, new]] {
            excluded.set(excluded.get() + usize::from(goal.exclude(&lits, &free, u64::MAX).unwrap()));
        }
        goal.merge_by_sat(old, new, u64::MAX).unwrap();
    });
    assert!(excluded.get() > 100, "{excluded:?}");
}

#[test]
fn every_input() {
    check(true, |goal, _, _| {
        if let Some(inputs) = goal.try_every_input().unwrap() {
            assert!(Simulation::of(goal.netlist(), &inputs).bit(goal.violation(), 0));
        }
    });
}

/// Any steps keep the difference, so a full pass from the youngest variable down still decides it.
#[test]
fn backward_rewriting_after_any_steps() {
    check(true, |goal, a, b| {
        let ((old, new), variables) = (ordered(a, b), 2 * goal.netlist().node_count());
        let mut random = Random(u64::from(a.0) << 32 | u64::from(b.0));
        let step = |_| [Step::Replace, Step::Invert][random.below(2)](random.below(variables) as u32);
        let mut steps: Vec<Step> = (0..variables).map(step).collect();
        steps.extend((0..variables as u32).rev().map(Step::Replace));
        goal.merge_words(&[old], &[new], &steps).unwrap();
    });
}

#[test]
fn forward_rewriting_merges_no_more_than_it_proved_whatever_is_wanted() {
    let rules = Rules { small_carries: true, ..Rules::default() };
    check(false, |goal, a, b| _ = goal.merge_by_rewriting(&[ordered(a, b)], rules, 1, &|_| vec![true]).unwrap());
}

#[test]
fn case_splits() {
    check(true, |goal, _, _| {
        goal.split::<Stop>(Lit::of(1), |mut case, _, _| {
            case.try_every_input().unwrap();
            assert!(!case.clone().conclude().is_complete(), "one case is no proof");
            Ok(case)
        })
        .unwrap();
    });
}

/// Whatever is merged under the hypothesis, `keep` leaves a goal with the same violating inputs.
#[test]
fn splits_on_any_signal_and_merges_under_its_hypothesis() {
    let table = |goal: &Goal| {
        let mut simulation = Simulation::<4>::default();
        simulation.run(goal.netlist(), |number| std::array::from_fn(|word| variable_pattern(number, word as u64)));
        simulation.value(goal.violation())
    };
    check(true, |goal, a, b| {
        let gates: Vec<Lit> = (INPUTS + 1..goal.netlist().node_count()).map(Lit::of).collect();
        let (whole, mut parts) = (table(goal), Vec::new());
        let Some(&signal) = gates.get(Random(u64::from(a.0) << 32 | u64::from(b.0)).below(gates.len().max(1))) else {
            goal.try_every_input().unwrap();
            return;
        };
        goal.split::<Stop>(signal, |mut case, lit, _| {
            parts.push(table(&case));
            if !case.is_closed() {
                for (&old, value) in gates.iter().flat_map(|old| [(old, Lit::FALSE), (old, Lit::TRUE)]) {
                    case.merge_given(&[lit], old, value, u64::MAX)?;
                }
                assert!(case.merged_into(lit).is_some());
                case.rebuild_keeping(&gates)?;
                assert_eq!(parts.last(), Some(&table(&case)));
            }
            case.try_every_input().unwrap();
            assert!(!case.clone().conclude().is_complete(), "one case is no proof");
            Ok(case)
        })
        .unwrap();
        if let [first, second] = parts[..] {
            assert_eq!(whole, std::array::from_fn(|word| first[word] ^ second[word]));
        }
    });
}

#[test]
#[should_panic(expected = "a hypothesis is a conjunct of the violation")]
fn nothing_else_is_taken_as_a_hypothesis() {
    let (a, b, budget) = (Lit::of(1), Lit::of(2), Budget::unlimited());
    let statement = statement(Netlist::new(2), &[a], &[b]);
    _ = Goal::new(&statement, false, &budget).merge_given(&[a, b], b, a, u64::MAX);
}

#[test]
fn a_case_is_not_closed_by_the_proof_of_another() {
    let mut netlist = Netlist::new(2);
    let both = netlist.and(netlist.input(0), netlist.input(1));
    let (statement, budget) = (statement(netlist, &[both], &[Lit::FALSE]), Budget::unlimited());
    let (mut goal, mut first) = (Goal::new(&statement, false, &budget), None);
    goal.split::<Stop>(!Lit::of(1), |case, _, _| Ok(first.get_or_insert(case).clone())).unwrap();
    assert!(first.unwrap().is_closed());
    goal.split::<Stop>(Lit::of(1), |case, _, _| Ok(case.restrict(&[!Lit::of(2)])?.0)).unwrap();
    let theorem = goal.conclude();
    assert!(!theorem.is_complete());
    assert_eq!(theorem.proved_bits(), [[false]], "what holds in one case is not proved");
}

#[test]
fn a_bit_that_an_abandoned_attempt_proved_stays_proved() {
    let mut netlist = Netlist::new(2);
    let (a, b) = (netlist.input(0), netlist.input(1));
    let (differ, either, both) = (netlist.xor(a, b), netlist.or(a, b), netlist.and(a, b));
    let just_one = netlist.and(either, !both);
    let (statement, budget) = (statement(netlist, &[just_one, both], &[differ, either]), Budget::unlimited());
    let goal = Goal::new(&statement, false, &budget);
    let pairs = [(just_one, differ), (both, either)];
    goal.clone().merge_by_rewriting(&pairs, Rules::default(), 2, &|_| Vec::new()).unwrap();
    assert_eq!(goal.conclude().proved_bits(), [[true, false]]);
}

#[test]
fn cases_are_joined_only_if_they_are_of_this_problem_and_leave_nothing_out() {
    let budget = Budget::unlimited();
    let receipt = |statement: &Rc<Statement>, case: &[Lit]| -> Option<Receipt> {
        let (mut goal, _) = Goal::new(statement, false, &budget).restrict(case).unwrap();
        goal.try_every_input().unwrap();
        goal.conclude().receipt()
    };
    let (a, b) = (Lit::of(1), Lit::of(2));
    let (mut joined, mut previous) = (0, Vec::new());
    for seed in 0..300 {
        let (statement, is_true) = random_problem(&mut Random(seed));
        let goal = Goal::new(&statement, false, &budget);
        let joins = |receipts: &[Receipt]| {
            let mut theorem = goal.clone().conclude();
            theorem.join(receipts);
            theorem.is_complete()
        };
        let receipts: Vec<Receipt> =
            [&[a][..], &[!a, b], &[!b, !a]].iter().filter_map(|case| receipt(&statement, case)).collect();
        assert_eq!(joins(&receipts), is_true, "seed {seed}");
        if is_true && !goal.is_closed() {
            assert!(!joins(&receipts[1..]) && !joins(&receipts[..2]) && !joins(&previous), "seed {seed}");
            (joined, previous) = (joined + 1, receipts);
        }
    }
    assert!(joined > 15, "{joined}");
}
