//! Specifications that say less than they seem to: a condition that is constant, a claim that needs no design, and an
//! assumption about the inside of the design.

use super::Alone;
use crate::Subject;
use rustc_hash::FxHashSet;
use sumcarry_netlist::{Bit, Direction, InputMeaning};
use sumcarry_source::{Budget, Diagnostic, Stop};
use sumcarry_spec::{Asserted, Condition, Equation, Id, Kind, codes};

/// How many conditions, and how many claims, are put to the solver.
const MAX_QUESTIONS: usize = 48;

pub(super) fn warnings(subject: &Subject, budget: &Budget) -> Result<Vec<Diagnostic>, Stop> {
    let mut found = constant_conditions(subject, budget)?;
    if subject.design.checks.is_empty() {
        found.extend(implied_claims(subject, budget)?);
    }
    found.extend(inner_assumption(subject));
    Ok(found)
}

/// To assume a register's first value says nothing of what the design computes.
fn inner_assumption(subject: &Subject) -> Option<Diagnostic> {
    let is_given = |bit: &Bit| match bit.value.node().checked_sub(1) {
        Some(input) => matches!(subject.flattened.inputs.get(input), Some(InputMeaning::State(_))),
        None => true,
    };
    // With an asynchronous reset, that value is a choice between the reset's and the state's.
    let is_register = |bit: &Bit| {
        subject.flattened.hierarchy.register(&subject.design, subject.problem.netlist.origin_of(bit.value)).is_some()
    };
    let probed = subject.reads.iter().filter(|read| subject.design.probes.contains(&read.port));
    let computed: FxHashSet<(usize, u32)> = probed
        .filter(|read| !read.bits.iter().all(|bit| is_given(bit) || read.cycle == 0 && is_register(bit)))
        .map(|read| (read.port, read.cycle))
        .collect();
    subject.specification.assumptions.iter().filter(|_| !computed.is_empty()).find_map(|assumption| {
        let reads = subject.specification.graph.port_bits([assumption.id]);
        let (port, ..) = reads.iter().find(|read| computed.contains(&(read.0, read.1)))?;
        let name = &subject.design.top().ports[*port].name;
        let message = format!("this leaves out every input on which the design gives `{name}` another value");
        let help = "A fault in the logic behind it goes unseen. Claim what it must be, and assume only of inputs.";
        Some(Diagnostic::warning(codes::INNER_ASSUMPTION, assumption.pos, message).with_help(help))
    })
}

/// One for each specification, since the conditions around a constant one are often constant through it.
fn constant_conditions(subject: &Subject, budget: &Budget) -> Result<Vec<Diagnostic>, Stop> {
    let (specification, graph) = (&subject.specification, &subject.specification.graph);
    let is_port_bits =
        |id: Id| matches!(*graph.kind(id), Kind::Slice { of, .. } if matches!(graph.kind(of), Kind::Port { .. }));
    let mut seen = FxHashSet::default();
    let conditions: Vec<&Condition> =
        specification.conditions.iter().filter(|it| !is_port_bits(it.id) && seen.insert(it.id)).collect();
    let is_plain = |it: &&&Condition| graph.range(it.id).constant().is_some();
    let asked: Vec<&Condition> =
        conditions.iter().take(MAX_QUESTIONS).chain(conditions.iter().find(is_plain)).copied().collect();
    let as_claim = |&&Condition { id, pos }: &&Condition| {
        let width = graph.range(id).width().max(1);
        Equation::new(String::new(), [id, id], width, pos)
    };
    if asked.is_empty() {
        return Ok(Vec::new());
    }
    let Some(mut alone) = Alone::of(specification, asked.iter().map(as_claim).collect(), budget)? else {
        return Ok(Vec::new());
    };
    for (index, condition) in asked.iter().enumerate() {
        let Some(truth) = alone.constant_truth(index)? else { continue };
        let help = match graph.kind(condition.id) {
            Kind::Inverse(_) => "Values have no width, so `~x` is `-1 - x` and never 0 for an unsigned x. Write `!x`.",
            _ => {
                "Values are exact integers, and a port is unsigned unless it is declared signed or read with `signed(x)`."
            }
        };
        let message = format!("this condition is {truth} on every input, whatever the design does");
        return Ok(vec![Diagnostic::warning(codes::CONSTANT, condition.pos, message).with_help(help)]);
    }
    Ok(Vec::new())
}

fn implied_claims(subject: &Subject, budget: &Budget) -> Result<Vec<Diagnostic>, Stop> {
    let (specification, graph) = (&subject.specification, &subject.specification.graph);
    let outputs = |roots: &mut dyn Iterator<Item = Id>| -> Vec<(usize, u32)> {
        let reads = graph.port_bits(roots).into_iter().map(|(port, cycle, _)| (port, cycle));
        reads.filter(|read| subject.design.top().ports[read.0].direction == Direction::Output).collect()
    };
    let assumed = outputs(&mut specification.assumptions.iter().map(|assumption| assumption.id));
    // An output that only the left side reads can be wrong, if that side is just its bits.
    let may_be_implied = |claim: &Equation| {
        let (left, right) = (outputs(&mut [claim.left].into_iter()), outputs(&mut [claim.right].into_iter()));
        !matches!(graph.kind(claim.left), Kind::Slice { .. })
            || left.iter().all(|read| right.contains(read) || assumed.contains(read))
    };
    let mut seen = FxHashSet::default();
    let firsts = specification.claims.iter().filter(|claim| seen.insert(claim.pos)).take(MAX_QUESTIONS);
    // One part of an `assert` may well be idle, so the question is about the whole.
    let whole = |claim: &Equation| match &claim.asserted {
        Some(Asserted { text, whole: [left, right], .. }) => {
            Equation { label: text.to_string(), left: *left, right: *right, width: 1, ..claim.clone() }
        }
        None => claim.clone(),
    };
    let asked: Vec<Equation> = firsts.map(whole).filter(may_be_implied).collect();
    if asked.is_empty() {
        return Ok(Vec::new());
    }
    let Some(mut alone) = Alone::of(specification, asked.clone(), budget)? else { return Ok(Vec::new()) };
    let mut found = Vec::new();
    for (index, claim) in asked.iter().enumerate() {
        let is_assumed = || outputs(&mut [claim.left].into_iter()).iter().any(|read| assumed.contains(read));
        let why = match alone.can_fail(index)? {
            Some(false) if specification.assumptions.is_empty() => "is true by itself, so every design meets it",
            Some(false) => "follows from the assumptions, so every design meets it",
            None if is_assumed() => "may follow from the assumptions, which read the same output",
            _ => continue,
        };
        let about = if claim.asserted.is_some() { "" } else { "about " };
        let message = format!("the claim {about}`{}` {why}", claim.label);
        let help = "Assume only what the design may rely on, and claim what it must do.";
        found.push(Diagnostic::warning(codes::IMPLIED, claim.pos, message).with_help(help));
    }
    Ok(found)
}
