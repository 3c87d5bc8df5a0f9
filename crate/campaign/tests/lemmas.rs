//! The kernel's rules for lemmas, asked in ways that the prover never does.

use sumcarry_campaign::{Case, compile};
use sumcarry_engine::Subject;
use sumcarry_kernel::{Goal, Obligation, ProvedLemma};
use sumcarry_netlist::{Lit, Words};
use sumcarry_source::Budget;

/// The first lemma is true. The second is true only where the low bit of `a` is 0, or that of `b`.
fn subject() -> Subject {
    let verilog = "module top(input [1:0] a, b, output [3:0] p); inner m(a, b, p); endmodule
        module inner(input [1:0] a, b, output [3:0] p); assign p = a * b; endmodule";
    let spec = "lemma inner { p = a * b }; lemma inner { p[0] = 0 }; p = a * b";
    compile(&Case { verilog: verilog.into(), top: "top", spec: spec.into() }).unwrap()
}

fn exhausted(mut goal: Goal) -> Goal {
    goal.rebuild(Words::Lower).unwrap();
    goal.try_every_input().unwrap();
    goal
}

fn obligation(subject: &Subject, lemma: usize) -> Obligation {
    Obligation::new(subject, subject.lemmas[lemma].clone(), &Budget::unlimited()).unwrap().unwrap()
}

fn proved(subject: &Subject) -> ProvedLemma {
    let (own, budget) = (obligation(subject, 0), Budget::unlimited());
    own.discharge(exhausted(Goal::new(own.statement(), false, &budget)), 0).unwrap()
}

#[test]
fn only_its_own_closed_goal_proves_a_lemma() {
    let (subject, budget) = (subject(), Budget::unlimited());
    let (right, wrong) = (obligation(&subject, 0), obligation(&subject, 1));
    let [of_right, of_wrong] = [&right, &wrong].map(|own| Goal::new(own.statement(), false, &budget));
    assert!(right.discharge(of_right.clone(), 0).is_none(), "the goal is open");
    assert!(right.discharge(exhausted(of_right.clone()), 0).is_some());
    assert!(wrong.discharge(exhausted(of_right), 0).is_none(), "the goal is another's");
    assert!(wrong.discharge(exhausted(of_wrong.clone()), 0).is_none(), "the lemma is false");
    let case = exhausted(of_wrong.restrict(&[!Lit::of(1)]).unwrap().0);
    assert!(case.is_closed() && wrong.discharge(case, 0).is_none(), "the goal is one case");
}

#[test]
fn a_lemma_is_applied_only_to_its_own_module_as_it_was_flattened() {
    let (subject, other, budget) = (subject(), subject(), Budget::unlimited());
    let (lemma, mut goal) = (proved(&subject), Goal::new(&subject.statement, false, &budget));
    assert_eq!(goal.apply_lemma(&lemma, (0, 0), 0), Ok(false), "the top is no instance");
    assert_eq!(goal.apply_lemma(&proved(&other), (1, 0), 0), Ok(false), "the design is another");
    let mut rebuilt = goal.clone();
    rebuilt.rebuild(Words::Keep).unwrap();
    assert_eq!((rebuilt.apply_lemma(&lemma, (1, 0), 0), rebuilt.is_closed()), (Ok(false), false));
    assert_eq!(goal.apply_lemma(&lemma, (1, 0), 0), Ok(true));
    goal.rebuild(Words::Keep).unwrap();
    assert!(goal.is_closed());
}
