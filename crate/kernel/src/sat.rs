//! A SAT solver on the cones of a netlist, which are encoded as they are asked about. The bits of words are free
//! variables, so "unsatisfiable" is final and a model is only a candidate.

use crate::limits::MAX_SAT_VARIABLES;
use batsat::{SolverInterface, clause, lbool};
use sumcarry_netlist::{Gate, Lit, Netlist};
use sumcarry_source::{Budget, Stop};

const WORK_PER_DECISION: usize = 64;
const WORK_PER_CONFLICT: usize = 800;

pub enum Answer {
    Unsatisfiable,
    /// A value for every input; 0 for those that the solver has not met.
    Model(Vec<bool>),
    /// The conflicts that were allowed are spent.
    Undecided,
}

struct Watch<'a> {
    budget: &'a Budget<'a>,
    conflicts_left: u64,
    /// By variable.
    nodes: Vec<u32>,
    /// Learnt clauses that no certificate has taken yet, if one is being written.
    lemmas: Option<Vec<Vec<Lit>>>,
}

impl batsat::Callbacks for Watch<'_> {
    fn on_new_clause(&mut self, clause: &[batsat::Lit], kind: clause::Kind) {
        if kind == clause::Kind::Learnt {
            self.conflicts_left = self.conflicts_left.saturating_sub(1);
            // A budget that is spent stays so, and `stop` sees that.
            _ = self.budget.spend(WORK_PER_CONFLICT);
            let ours = |lit: &batsat::Lit| Lit::of(self.nodes[lit.var().idx() as usize] as usize) ^ !lit.sign();
            if let Some(lemmas) = &mut self.lemmas {
                lemmas.push(clause.iter().map(ours).collect());
            }
        }
    }

    fn stop(&self) -> bool {
        self.conflicts_left == 0 || self.budget.spend(WORK_PER_DECISION).is_err()
    }
}

pub struct Solver<'a> {
    solver: batsat::Solver<Watch<'a>>,
    /// By node.
    variables: Vec<Option<batsat::Var>>,
}

impl<'a> Solver<'a> {
    /// Every call must be given the same netlist, or one that extends it.
    pub fn new(budget: &'a Budget<'a>, keep_lemmas: bool) -> Self {
        let watch = Watch { budget, conflicts_left: 0, nodes: Vec::new(), lemmas: keep_lemmas.then(Vec::new) };
        Solver { solver: batsat::Solver::new(Default::default(), watch), variables: Vec::new() }
    }

    /// Takes these nodes as free variables, whatever their gates. That may turn "unsatisfiable" into a model, and never
    /// the other way round. They must not have been asked about.
    pub(crate) fn leave_free(&mut self, lits: &[Lit]) {
        for node in lits.iter().filter(|lit| !lit.is_constant()).map(|lit| lit.node()) {
            self.variables.resize(self.variables.len().max(node + 1), None);
            if self.variables[node].is_none() {
                self.variables[node] = Some(self.solver.new_var_default());
                self.solver.cb_mut().nodes.push(node as u32);
            }
        }
    }

    /// Whether all the literals can be 1 together.
    pub fn solve(&mut self, netlist: &Netlist, lits: &[Lit], conflicts: u64) -> Result<Answer, Stop> {
        let budget = self.solver.cb().budget;
        self.encode(netlist, lits)?;
        let assumptions: Vec<batsat::Lit> = lits.iter().map(|&lit| self.theirs(lit)).collect();
        self.solver.cb_mut().conflicts_left = conflicts;
        budget.spend(self.solver.num_vars() as usize)?;
        let result = self.solver.solve_limited(&assumptions);
        if result == lbool::FALSE {
            self.exclude(netlist, lits)?;
            if let Some(lemmas) = &mut self.solver.cb_mut().lemmas {
                lemmas.push(lits.iter().map(|&lit| !lit).collect());
            }
            Ok(Answer::Unsatisfiable)
        } else if result == lbool::TRUE {
            let value = |node: usize| self.variables[node].is_some_and(|var| self.solver.value_var(var) == lbool::TRUE);
            Ok(Answer::Model((1..=netlist.input_count()).map(value).collect()))
        } else {
            budget.check().map(|()| Answer::Undecided)
        }
    }

    /// Takes it as proved that the literals are never all 1.
    pub(crate) fn exclude(&mut self, netlist: &Netlist, lits: &[Lit]) -> Result<(), Stop> {
        self.encode(netlist, lits)?;
        let mut clause = lits.iter().map(|&lit| !self.theirs(lit)).collect();
        self.solver.add_clause_reuse(&mut clause);
        Ok(())
    }

    pub(crate) fn take_lemmas(&mut self) -> Vec<Vec<Lit>> {
        self.solver.cb_mut().lemmas.as_mut().map(std::mem::take).unwrap_or_default()
    }

    fn theirs(&self, lit: Lit) -> batsat::Lit {
        batsat::Lit::new(self.variables[lit.node()].expect("a literal is encoded before its use"), !lit.is_negated())
    }

    fn encode(&mut self, netlist: &Netlist, roots: &[Lit]) -> Result<(), Stop> {
        assert!(self.variables.len() <= netlist.node_count(), "a solver's netlist only grows");
        self.variables.resize(netlist.node_count(), None);
        let mut stack: Vec<usize> = roots.iter().map(|lit| lit.node()).chain([0]).collect();
        while let Some(&node) = stack.last() {
            let gate = netlist.gates()[node];
            if self.variables[node].is_none() {
                let waiting = |lit: &Lit| node > 0 && self.variables[lit.node()].is_none();
                if let Some(operand) = gate.operands().into_iter().find(waiting) {
                    stack.push(operand.node());
                    continue;
                }
                if self.solver.num_vars() as usize > MAX_SAT_VARIABLES {
                    return Err(Stop::Memory);
                }
                self.solver.cb().budget.spend(32)?;
                self.variables[node] = Some(self.solver.new_var_default());
                self.solver.cb_mut().nodes.push(node as u32);
                self.define(Lit::of(node), gate);
            }
            stack.pop();
        }
        Ok(())
    }

    /// The prime implicates of `out = gate`.
    fn define(&mut self, out: Lit, gate: Gate) {
        let mut add = |clause: &[Lit]| {
            let mut clause = clause.iter().map(|&lit| self.theirs(lit)).collect();
            self.solver.add_clause_reuse(&mut clause);
        };
        match gate {
            Gate::Input(_) | Gate::WordBit { .. } => {}
            Gate::False => add(&[!out]),
            Gate::And(a, b) => [&[!out, a][..], &[!out, b], &[out, !a, !b]].into_iter().for_each(add),
            Gate::Xor(..) | Gate::Sum(..) => {
                let [a, b, c] = gate.operands();
                for row in 0..8u32 {
                    add(&[
                        a ^ (row & 1 != 0),
                        b ^ (row & 2 != 0),
                        c ^ (row & 4 != 0),
                        out ^ row.count_ones().is_multiple_of(2),
                    ]);
                }
            }
            Gate::Mux(select, then, otherwise) => {
                for flip in [false, true] {
                    let [out, then, otherwise] = [out, then, otherwise].map(|lit| lit ^ flip);
                    [[!select, !then, out], [select, !otherwise, out], [!then, !otherwise, out]]
                        .iter()
                        .for_each(|c| add(c));
                }
            }
            Gate::Carry(a, b, c) => {
                for flip in [false, true] {
                    [[!a, !b, out], [!a, !c, out], [!b, !c, out]].iter().for_each(|c| add(&c.map(|lit| lit ^ flip)));
                }
            }
        }
    }
}
