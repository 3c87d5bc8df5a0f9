//! What a specification says of one simulated run, in plain integers.
//!
//! This shares no code with the engine's compiler. It reads what the campaign writes and what the engine guesses.

mod parse;
mod property;

pub use property::{Property, Step};

use crate::design::Design;
use crate::runs::Run;

/// The value of each port. `None` is an `x`, or an output that is not yet simulated.
pub type Cycle = Vec<Option<u32>>;

#[derive(Clone, Debug)]
pub enum Value {
    Number(i128),
    /// With no cycle, an input is held, and an output is read in cycle 0 or in that of its `when`.
    Port(usize, Option<usize>),
    Bits {
        of: Box<Value>,
        low: u32,
        width: u32,
        signed: bool,
    },
    Binary(&'static str, Box<[Value; 2]>),
    Choice(Box<[Value; 3]>),
    /// The value so many cycles earlier.
    Past(Box<Value>, usize),
}

impl Value {
    /// `None` if it rests on an `x`, or on a cycle before the first.
    pub fn of(&self, trace: &[Cycle], now: usize) -> Option<i128> {
        Some(match self {
            Value::Number(number) => *number,
            Value::Port(port, cycle) => trace[cycle.unwrap_or(now)][*port]?.into(),
            Value::Bits { of, low, width, signed } => {
                let bits = of.of(trace, now)? >> low & ((1 << width) - 1);
                if *signed && bits >> (width - 1) == 1 { bits - (1 << width) } else { bits }
            }
            Value::Binary(operator, sides) => match (*operator, sides[0].of(trace, now), sides[1].of(trace, now)) {
                (_, Some(x), Some(y)) => apply(operator, x, y)?,
                ("&&", x, y) if x.or(y)? == 0 => 0,
                ("||", x, y) if x.or(y)? != 0 => 1,
                _ => return None,
            },
            Value::Past(of, cycles) => of.of(trace, now.checked_sub(*cycles)?)?,
            Value::Choice(parts) => parts[if parts[0].of(trace, now)? != 0 { 1 } else { 2 }].of(trace, now)?,
        })
    }

    /// The ports that it reads, each with its cycle.
    pub fn reads(&self) -> Vec<(usize, Option<usize>)> {
        match self {
            Value::Number(_) => Vec::new(),
            Value::Port(port, cycle) => vec![(*port, *cycle)],
            Value::Bits { of, .. } | Value::Past(of, _) => of.reads(),
            Value::Binary(_, parts) => parts.iter().flat_map(Value::reads).collect(),
            Value::Choice(parts) => parts.iter().flat_map(Value::reads).collect(),
        }
    }
}

fn apply(operator: &str, x: i128, y: i128) -> Option<i128> {
    Some(match operator {
        "**" => x.checked_pow(y.try_into().ok()?)?,
        "*" => x * y,
        "/" => x.checked_div(y)?,
        "%" => x.checked_rem(y)?,
        "+" => x + y,
        "-" => x - y,
        "<<" => x.checked_shl(y.try_into().ok()?)?,
        ">>" => x.checked_shr(y.try_into().ok()?)?,
        "<" => (x < y).into(),
        "<=" => (x <= y).into(),
        ">" => (x > y).into(),
        ">=" => (x >= y).into(),
        "==" => (x == y).into(),
        "!=" => (x != y).into(),
        "&" => x & y,
        "^" => x ^ y,
        "|" => x | y,
        "&&" => (x != 0 && y != 0).into(),
        "||" => (x != 0 || y != 0).into(),
        "min" => x.min(y),
        "max" => x.max(y),
        _ => unreachable!("the parser makes no operator {operator}"),
    })
}

pub struct Claim {
    /// Not 0 where the two sides differ.
    pub difference: Value,
    /// The cycles of its `when`, each with the condition in it. A plain claim has the one entry `(0, 1)`.
    pub moments: Vec<(usize, Value)>,
}

impl Claim {
    /// The first cycle in which its condition holds.
    pub fn moment(&self, run: &Run) -> Option<usize> {
        self.moments
            .iter()
            .find(|(cycle, condition)| condition.of(run.window(), *cycle) != Some(0))
            .map(|moment| moment.0)
    }

    pub fn holds(&self, run: &Run) -> bool {
        self.moment(run).is_some_and(|now| self.difference.of(run.window(), now) == Some(0))
    }
}

#[derive(Default)]
pub struct Claims {
    pub initially: Option<Value>,
    /// The design's own, if the specification asks for them.
    pub properties: Vec<Property>,
    pub assumptions: Vec<Value>,
    pub claims: Vec<Claim>,
    /// The inputs that are named without a cycle.
    pub held: Vec<usize>,
    pub last_cycle: usize,
}

impl Claims {
    pub fn read(text: &str, design: &Design) -> Result<Claims, String> {
        parse::specification(text, design).map_err(|problem| format!("{problem} in `{text}`"))
    }

    pub fn are_about(&self, run: &Run) -> bool {
        let has_begun = run.start > 0 || !self.properties.is_empty();
        self.initially.iter().all(|first| has_begun && first.of(&run.cycles, 0) != Some(0))
            && self.assumptions.iter().all(|assumption| assumption.of(run.window(), 0) != Some(0))
    }

    /// The cycles in which an assumption of the design fails, or else those in which an assertion does. With
    /// `initially`, an assertion may fail in the first cycle, but an attempt that begins there counts.
    pub fn failures(&self, run: &Run, is_assumed: bool) -> Vec<usize> {
        let (trace, origin) = ([&run.before[..], &run.cycles].concat(), run.before.len());
        let mut failures = Vec::new();
        for property in self.properties.iter().filter(|property| property.is_assumed == is_assumed) {
            let first = usize::from(self.initially.is_some() && !is_assumed && !property.is_initial);
            for start in 0..if property.is_initial { 1 } else { run.cycles.len() } {
                let cycles = property.failures(&trace, origin + start).into_iter().map(|at| at - origin);
                failures.extend(cycles.filter(|&cycle| cycle >= first));
            }
        }
        failures
    }

    /// The cycles in which an assertion of the design fails, though its assumptions have held until then.
    fn violations(&self, run: &Run) -> Vec<usize> {
        let end = self.failures(run, true).into_iter().min().unwrap_or(usize::MAX);
        self.failures(run, false).into_iter().filter(|&at| at < end).collect()
    }

    pub fn fail_on(&self, run: &Run) -> bool {
        self.are_about(run) && !(self.claims.iter().all(|claim| claim.holds(run)) && self.violations(run).is_empty())
    }

    /// A run that refutes an assertion must end with its failure.
    pub fn are_refuted_by(&self, run: &Run) -> bool {
        self.fail_on(run) && (self.properties.is_empty() || self.violations(run).contains(&(run.cycles.len() - 1)))
    }
}
