//! Proves the datapath once for all the ways in which a run can be stalled.
//!
//! One way is chosen, and the claims are copied with its stalls as constants. The goal is split on whether the claims
//! differ from that copy. Where they do not, the copy takes their place, and it has no stalls. That they do is ruled
//! out path by path, which costs little: on each path the two are the same gates.

use super::Tactic;
use super::paths::{self, FOLLOW, follow, in_claims};
use super::split::split;
use crate::TacticEnd;
use crate::discover::control::is_narrow;
use crate::limits::POSSIBILITY_CONFLICTS;
use crate::search::{End, Search};
use sumcarry_kernel::{Answer, Solver};
use sumcarry_netlist::{Gate, InputMeaning, Lit, Netlist};

pub(crate) const SHARE: Tactic = Tactic {
    name: "stalls",
    applies: |search| !search.path.has_tried_waiting && !stalls(search).is_empty() && !starts_open(search),
    run,
    ..FOLLOW
};

/// The state in cycle 0 is split on first.
fn starts_open(search: &Search) -> bool {
    let input =
        paths::next_signal(search).and_then(|lit| search.context.statement.flattened.inputs.get(lit.node() - 1));
    matches!(input, Some(InputMeaning::State(_)))
}

/// The bits of the narrow inputs that the claims depend on in several cycles, earliest first.
fn stalls(search: &Search) -> Vec<Lit> {
    let statement = search.context.statement;
    if statement.flattened.hierarchy.moment_count() == 1 {
        return Vec::new();
    }
    let live = in_claims(search);
    let pin = |(number, input): (usize, &InputMeaning)| match *input {
        InputMeaning::Port { port, cycle, .. } if live[number + 1] && is_narrow(&statement.design, port) => {
            Some((port, cycle, Lit::of(number + 1)))
        }
        _ => None,
    };
    let pins: Vec<_> = statement.flattened.inputs.iter().enumerate().filter_map(pin).collect();
    pins.iter().filter(|pin| pins.iter().any(|other| other.0 == pin.0 && other.1 != pin.1)).map(|pin| pin.2).collect()
}

#[inline(never)]
fn run(search: &mut Search) -> Result<TacticEnd, End> {
    search.path.has_tried_waiting = true;
    let (stalls, bits) = (stalls(search), search.goal.claims().iter().flatten());
    let sides: Vec<Lit> = bits.filter_map(|bit| bit.sides).flat_map(|(actual, expected)| [actual, expected]).collect();
    let (Some(high), Some(low)) = (allowed_values(search, &stalls, true)?, allowed_values(search, &stalls, false)?)
    else {
        return Ok(TacticEnd::Stuck);
    };
    search.context.budget.spend(3 * search.netlist().node_count())?;
    let mut netlist = search.netlist().clone();
    let Some(copies) = copy_with(&mut netlist, &sides, &high) else { return Ok(TacticEnd::Stuck) };
    if copy_with(&mut netlist.clone(), &sides, &low).as_ref() != Some(&copies) {
        return Ok(TacticEnd::Stuck);
    }
    let is_gate = |lit: Lit| !netlist.gate(lit).is_leaf();
    let pairs: Vec<(Lit, Lit)> =
        sides.into_iter().zip(copies).filter(|&(side, copy)| side != copy && is_gate(side)).collect();
    let differences: Vec<Lit> = pairs.iter().map(|&(side, copy)| netlist.xor(side, copy)).collect();
    let differs = netlist.any(differences);
    if netlist.gate(differs).is_leaf() {
        return Ok(TacticEnd::Stuck);
    }
    search.goal.extend(&netlist);
    let splits = search.splits.max(1);
    split(search, differs, &|case, lit| {
        (case.splits, case.path.splits) = (splits, case.path.splits + 1);
        // As a hypothesis it would only burden SAT with both datapaths.
        case.supposed.retain(|&other| other != lit);
        if lit == differs {
            case.path.signals.splice(..0, stalls.iter().copied());
        } else {
            for &(side, copy) in &pairs {
                case.goal.merge_given(&[lit], side, copy, POSSIBILITY_CONFLICTS)?;
            }
            case.apply_merges()?;
        }
        follow(case)
    })
}

/// Literals of these inputs that the hypotheses allow together, each at the preferred level if it can be.
fn allowed_values(search: &Search, inputs: &[Lit], preferred: bool) -> Result<Option<Vec<Lit>>, End> {
    let (mut solver, mut chosen) = (Solver::new(search.context.budget, false), search.hypotheses());
    let given = chosen.len();
    for &input in inputs {
        chosen.push(input ^ !preferred);
        match solver.solve(search.netlist(), &chosen, POSSIBILITY_CONFLICTS)? {
            Answer::Model(_) => {}
            Answer::Unsatisfiable => chosen.last_mut().into_iter().for_each(|lit| *lit = !*lit),
            Answer::Undecided => return Ok(None),
        }
    }
    Ok(Some(chosen.split_off(given)))
}

/// Adds the roots again, with these input literals at 1. `None` if a word would change.
fn copy_with(netlist: &mut Netlist, roots: &[Lit], ones: &[Lit]) -> Option<Vec<Lit>> {
    let cone = netlist.cone(roots.iter().copied());
    let mut copies: Vec<Lit> = (0..cone.len()).map(Lit::of).collect();
    ones.iter().for_each(|lit| copies[lit.node()] = Lit::TRUE ^ lit.is_negated());
    let copy = |copies: &[Lit], lit: Lit| copies[lit.node()] ^ lit.is_negated();
    for node in (0..cone.len()).filter(|&node| cone[node]) {
        match netlist.gates()[node] {
            Gate::WordBit { word, .. } => {
                netlist.words()[word as usize].operand_bits().all(|bit| copy(&copies, bit) == bit).then_some(())?
            }
            gate if gate.is_leaf() => {}
            gate => {
                netlist.origin = netlist.origin_of(Lit::of(node));
                copies[node] = netlist.gate_like(gate, gate.operands().map(|lit| copy(&copies, lit)));
            }
        }
    }
    Some(roots.iter().map(|&root| copy(&copies, root)).collect())
}
