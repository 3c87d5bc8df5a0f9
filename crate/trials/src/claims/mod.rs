//! What a specification says of one simulated run, in plain integers.
//!
//! This shares no code with the engine's compiler. It reads what the campaign writes and what the engine guesses.

mod parse;

use crate::design::Port;
use crate::runs::Run;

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
}

impl Value {
    /// `None` if it reads an `x`.
    pub fn of(&self, run: &Run, now: usize) -> Option<i128> {
        Some(match self {
            Value::Number(number) => *number,
            Value::Port(port, cycle) => run.cycles[cycle.unwrap_or(now)][*port]?.into(),
            Value::Bits { of, low, width, signed } => {
                let bits = of.of(run, now)? >> low & ((1 << width) - 1);
                if *signed && bits >> (width - 1) == 1 { bits - (1 << width) } else { bits }
            }
            Value::Binary(operator, sides) => apply(operator, sides[0].of(run, now)?, sides[1].of(run, now)?)?,
            Value::Choice(parts) => parts[if parts[0].of(run, now)? != 0 { 1 } else { 2 }].of(run, now)?,
        })
    }

    /// The ports that it reads, each with its cycle.
    pub fn reads(&self) -> Vec<(usize, Option<usize>)> {
        match self {
            Value::Number(_) => Vec::new(),
            Value::Port(port, cycle) => vec![(*port, *cycle)],
            Value::Bits { of, .. } => of.reads(),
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
        self.moments.iter().find(|(cycle, condition)| condition.of(run, *cycle) != Some(0)).map(|moment| moment.0)
    }

    pub fn holds(&self, run: &Run) -> bool {
        self.moment(run).is_some_and(|now| self.difference.of(run, now) == Some(0))
    }
}

#[derive(Default)]
pub struct Claims {
    pub assumptions: Vec<Value>,
    pub claims: Vec<Claim>,
    /// The inputs that are named without a cycle.
    pub held: Vec<usize>,
    pub last_cycle: usize,
}

impl Claims {
    pub fn read(text: &str, ports: &[Port]) -> Result<Claims, String> {
        parse::specification(text, ports).map_err(|problem| format!("{problem} in `{text}`"))
    }

    pub fn are_about(&self, run: &Run) -> bool {
        self.assumptions.iter().all(|assumption| assumption.of(run, 0) != Some(0))
    }

    pub fn fail_on(&self, run: &Run) -> bool {
        self.are_about(run) && !self.claims.iter().all(|claim| claim.holds(run))
    }
}
