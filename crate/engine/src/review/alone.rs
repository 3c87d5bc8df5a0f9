//! A specification without its design: the outputs are as free as the inputs. What is impossible here is impossible
//! whatever the design does. Each question gets a small effort.

use sumcarry_netlist::{Lit, Replacements, Words};
use sumcarry_prover::is_possible;
use sumcarry_source::{Budget, Stop};
use sumcarry_spec::{Compiled, Equation, Failure, Specification, build_alone};

/// Arithmetic on more bits than this stays opaque to the solver, which then knows only that equal words are equal.
const MAX_BITS_TO_LOWER: usize = 64;

pub(crate) struct Alone<'a> {
    compiled: Compiled,
    budget: &'a Budget<'a>,
}

impl<'a> Alone<'a> {
    /// With the specification's assumptions, and these claims in place of its own. `None` if that is too large.
    #[inline(never)]
    pub fn of(
        specification: &Specification,
        claims: Vec<Equation>,
        budget: &'a Budget<'a>,
    ) -> Result<Option<Self>, Stop> {
        match build_alone(&Specification { claims, watched: Vec::new(), ..specification.clone() }, budget) {
            Ok(compiled) => Ok(Some(Alone { compiled, budget })),
            Err(Failure::Error(_)) => Ok(None),
            Err(Failure::Stop(stop)) => Err(stop),
        }
    }

    /// Whether the assumptions fail whenever a port has this value in cycle 0.
    #[inline(never)]
    pub fn rules_out(&self, port: usize, value: u32) -> Result<bool, Stop> {
        let reads = self.compiled.reads.iter().filter(|read| (read.port, read.cycle) == (port, 0));
        let bits = reads.flat_map(|read| read.bits.iter().enumerate());
        let lits = bits.map(|(index, bit)| bit.value ^ (value >> index & 1 == 0));
        self.is_impossible(lits.chain([self.compiled.problem.assumed]).collect())
    }

    /// Whether the left side of a claim is 0 on every input, or on none. The assumptions play no part.
    #[inline(never)]
    pub fn constant_truth(&mut self, claim: usize) -> Result<Option<bool>, Stop> {
        let problem = &mut self.compiled.problem;
        let holds = problem.netlist.any(problem.claims[claim].actual.clone());
        if self.is_impossible(vec![holds])? {
            return Ok(Some(false));
        }
        Ok(self.is_impossible(vec![!holds])?.then_some(true))
    }

    /// Whether a claim can fail while the assumptions hold, if that is found out. Assumptions that nothing meets are an
    /// error of their own, and count as "yes".
    #[inline(never)]
    pub fn can_fail(&mut self, claim: usize) -> Result<Option<bool>, Stop> {
        let problem = &mut self.compiled.problem;
        let sides = problem.claims[claim].actual.iter().zip(&problem.claims[claim].expected);
        let differences: Vec<Lit> = sides.map(|(&actual, &expected)| problem.netlist.xor(actual, expected)).collect();
        let (fails, assumed) = (problem.netlist.any(differences), problem.assumed);
        if self.is_impossible(vec![assumed])? { Ok(Some(true)) } else { self.is_possible(vec![assumed, fails]) }
    }

    fn is_impossible(&self, lits: Vec<Lit>) -> Result<bool, Stop> {
        Ok(self.is_possible(lits)? == Some(false))
    }

    fn is_possible(&self, mut lits: Vec<Lit>) -> Result<Option<bool>, Stop> {
        let netlist = &self.compiled.problem.netlist;
        lits.push(self.compiled.facts);
        if netlist.words().is_empty() || netlist.input_count() > MAX_BITS_TO_LOWER {
            return is_possible(netlist, &lits, self.budget);
        }
        lits.pop();
        let (lowered, map) = netlist.rebuild(&lits, Replacements::default(), Words::Lower, self.budget)?;
        let lits: Vec<Lit> = lits.iter().map(|&lit| map.get(lit).expect("the roots are copied")).collect();
        is_possible(&lowered, &lits, self.budget)
    }
}
