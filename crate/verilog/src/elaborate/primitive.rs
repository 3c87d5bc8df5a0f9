//! Gate primitives and table primitives.

use super::Elaborator;
use super::assign::Mode;
use super::declare::Variable;
use super::select::Root;
use crate::ast::{ExprId, Gate, List, PortDirection, Storage, TableRow};
use crate::literal::Logic;
use crate::logic::Builder;
use crate::{Outcome, codes};
use sumcarry_netlist::{Lit, Undefined};
use sumcarry_source::Pos;

fn gate_output(logic: &mut Builder, gate: Gate, mut inputs: impl Iterator<Item = Lit>) -> Lit {
    let mut next = || inputs.next().unwrap_or(Lit::FALSE);
    let (data, enable) = match gate {
        Gate::Logic { operator, inverted } => {
            let first = logic.gated(next());
            return inputs.fold(first, |all, input| logic.bitwise(operator, all, input)) ^ inverted;
        }
        Gate::Buffer { inverted } => return logic.gated(next()) ^ inverted,
        Gate::TriState { inverted, active } => (logic.gated(next()) ^ inverted, next() ^ !active),
        Gate::ComplementarySwitch => (next(), logic.or(next(), !next())),
        Gate::Pull(_) => (Lit::FALSE, Lit::FALSE),
    };
    let off = logic.logic(Logic::Z);
    logic.mux(enable, data, off)
}

impl Elaborator<'_> {
    #[inline(never)]
    pub(super) fn gate(&mut self, gate: Gate, range: ExprId, terminals: List, pos: Pos) -> Outcome<()> {
        self.body.logic.mark(pos);
        let terminals = self.arena.list(terminals);
        let (outputs, fits) = match gate {
            Gate::Logic { .. } => (1, terminals.len() >= 2),
            Gate::Buffer { .. } => (terminals.len() - 1, terminals.len() >= 2),
            Gate::TriState { .. } => (1, terminals.len() == 3),
            Gate::ComplementarySwitch => (1, terminals.len() == 4),
            Gate::Pull(_) => (terminals.len(), true),
        };
        if !fits {
            return Err(self.error(
                codes::UNKNOWN_PORT,
                pos,
                "this gate has the wrong number of terminals",
                "The output comes first, then the inputs.",
            ));
        }
        let count = range
            .present()
            .map_or(Ok(1), |range| self.dimension(range).and_then(|range| self.checked_width(range.size(), pos)))?;
        let (start, (outputs, inputs)) = (self.bits.len(), terminals.split_at(outputs));
        for &input in inputs {
            let at = self.bits.len();
            self.reserve(count as usize)?;
            let own = self.push_self(input)?.width;
            if own != 1 && own != count && self.plain_integer(input).is_none() {
                self.terminal_mismatch(own, count, self.arena.pos(input))?;
            }
            if own != count {
                self.resize(at, 1, false);
                self.resize(at, count, true);
            }
        }
        let top = self.bits.len();
        for element in 0..count as usize {
            let output = gate_output(
                &mut self.body.logic,
                gate,
                self.bits[start..top].iter().skip(element).step_by(count as usize).copied(),
            );
            self.bits.push(output);
        }
        outputs.iter().try_for_each(|&output| self.drive_terminal(gate, output, top, count))?;
        self.bits.truncate(start);
        Ok(())
    }

    /// Drives a terminal with the `count` bits from `outputs` on.
    fn drive_terminal(&mut self, gate: Gate, terminal: ExprId, outputs: usize, count: u32) -> Outcome<()> {
        let (pos, start, places) = (self.arena.pos(terminal), self.bits.len(), self.targets(terminal)?);
        let own = self.total_width_of(&places, pos)?;
        if let Gate::Pull(level) = gate {
            for place in &places {
                match place.root {
                    Root::Variable(index)
                        if place.ty == self.body.variables[index as usize].ty
                            && self.body.variables[index as usize].storage == Storage::Wire =>
                    {
                        self.body.variables[index as usize].storage = Storage::Pulled(level);
                    }
                    _ => return Err(self.unsupported(pos, "a pull on anything but a whole plain wire")),
                }
            }
        } else if own != count {
            self.terminal_mismatch(own, count, pos)?;
        }
        self.bits.extend_from_within(outputs..outputs + count as usize);
        // Tools differ on the upper bits of a vector that one gate drives, so they are left floating.
        let off = if own > count { self.body.logic.logic(Logic::Z) } else { Lit::FALSE };
        self.bits.resize(start + own as usize, off);
        self.pop_into(&places, start, Mode::Continuous, pos)
    }

    fn terminal_mismatch(&mut self, own: u32, count: u32, pos: Pos) -> Outcome<()> {
        let message = format!("this has {own} bit(s), but is connected to {count} gate(s)");
        if count > 1 {
            return Err(self.error(codes::PORT_WIDTH, pos, message, "With an array, the widths must fit exactly."));
        }
        self.warn(
            codes::PORT_WIDTH,
            pos,
            message,
            "A gate takes the lowest bit alone. For a vector, use an operator or an array of gates.",
        );
        Ok(())
    }

    /// The output is 1 or 0 where a row says so, and undefined elsewhere.
    #[inline(never)]
    pub(super) fn table(&mut self, rows: &[TableRow], ports: &[Variable], pos: Pos) -> Outcome<()> {
        let is_right = |(index, port): (usize, &Variable)| {
            self.types[port.ty].width == 1
                && port.direction == Some(if index == 0 { PortDirection::Output } else { PortDirection::Input })
        };
        if ports.is_empty() || !ports.iter().enumerate().all(is_right) {
            return Err(self.error(
                codes::UNKNOWN_PORT,
                pos,
                "a primitive has one output and then its inputs, each of one bit",
                "Check its ports.",
            ));
        }
        self.reserve(rows.len() * ports.len())?;
        let logic = &mut self.body.logic;
        let mut matched = [Lit::FALSE; 2];
        for (output, levels) in rows.iter().filter(|row| !row.contains(&b'x')).filter_map(|row| row.split_last()) {
            let mut all = Lit::TRUE;
            for (&level, port) in levels.iter().zip(&ports[1..]) {
                let input = Lit::of(port.first as usize);
                all = match level {
                    b'?' => all,
                    b'b' => logic.taint(all, input),
                    _ => logic.and(all, input ^ (level == b'0')),
                };
            }
            let any = &mut matched[usize::from(*output == b'1')];
            *any = logic.or(*any, all);
        }
        let is_known = logic.xor(matched[0], matched[1]);
        let output = logic.only_if(is_known, matched[1], Undefined::Unassigned);
        logic.drive(ports[0].first, output);
        Ok(())
    }
}
