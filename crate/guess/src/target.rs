//! The outputs that a claim may be about: one port, two joined, or a carry-save pair.

use crate::samples::{Lanes, PortValues, added};
use crate::vector::{Roles, Vector};
use sumcarry_source::Order;

const MAX_OUTPUTS: usize = 6;

/// The left side of a claim.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Target {
    Plain(Vector),
    Joined(Vector),
    /// Sums and carries; the carries may stand one place further left.
    CarrySave(Vector, Vector, bool),
}

impl Target {
    pub fn width(&self) -> usize {
        match self {
            Target::Plain(vector) | Target::Joined(vector) => vector.width(),
            Target::CarrySave(sums, carries, shifted) => sums.width().max(carries.width() + usize::from(*shifted)),
        }
    }

    pub fn ports(&self) -> Vec<usize> {
        match self {
            Target::Plain(vector) | Target::Joined(vector) => vector.ports().collect(),
            Target::CarrySave(sums, carries, _) => sums.ports().chain(carries.ports()).collect(),
        }
    }

    pub fn text(&self, at: &str) -> String {
        match self {
            Target::Plain(vector) | Target::Joined(vector) => vector.text(at),
            Target::CarrySave(sums, carries, false) => format!("{} + {}", sums.text(at), carries.text(at)),
            Target::CarrySave(sums, carries, true) => format!("{} + {{{}, 1'b0}}", sums.text(at), carries.text(at)),
        }
    }

    pub fn value(&self, outputs: &PortValues) -> Vec<Lanes> {
        let (sums, carries, shifted) = match self {
            Target::Plain(vector) | Target::Joined(vector) => return outputs.of(vector),
            Target::CarrySave(sums, carries, shifted) => (sums, carries, *shifted),
        };
        let extended = |vector: &Vector, below: usize, signed: bool| {
            let mut bits = [vec![0; below], outputs.of(vector)].concat();
            bits.resize(self.width(), if signed { bits[bits.len() - 1] } else { 0 });
            bits
        };
        added(extended(sums, 0, sums.signed), extended(carries, shifted.into(), carries.signed && !shifted), 0)
    }
}

/// The widest output first. A flag beside wide outputs is no target by itself: it would match too much by chance.
pub fn targets(roles: &Roles) -> Vec<Target> {
    let mut outputs: Vec<&Vector> = roles.outputs.iter().collect();
    outputs.order_by_key(|output| std::cmp::Reverse(output.width()));
    outputs.truncate(MAX_OUTPUTS);
    let is_flag = |output: &Vector| output.width() == 1 && outputs[0].width() > 1;
    let mut targets: Vec<Target> =
        outputs.iter().filter(|output| !is_flag(output)).map(|&output| Target::Plain(output.clone())).collect();
    for (index, &first) in outputs.iter().enumerate().take(2) {
        for &second in outputs.iter().take(3).skip(index + 1) {
            targets.push(Target::Joined(Vector::joined(second, first)));
            targets.push(Target::Joined(Vector::joined(first, second)));
            if second.width() > 1 {
                let forms = [(first, second, false), (first, second, true), (second, first, true)];
                targets.extend(
                    forms.map(|(sums, carries, shifted)| Target::CarrySave(sums.clone(), carries.clone(), shifted)),
                );
            }
        }
    }
    targets
}
