//! Every operator that is no part of a polynomial, as plain gates on the bits of its operands.

use super::{Builder, Halt, extended, needs, values};
use crate::{Bitwise, Id, Kind};
use num_bigint::BigInt;
use sumcarry_netlist::{Bit, Gate, Lit, Operand, Product, Word};
use sumcarry_source::Order;

impl Builder<'_> {
    /// The low `demand` bits of a node.
    pub(super) fn logic(&mut self, id: Id, demand: usize) -> Result<Vec<Bit>, Halt> {
        let graph = self.graph;
        let mut operands = Vec::new();
        for (operand, width) in needs(graph, id, demand) {
            let mut bits = self.bits(operand, width)?;
            if matches!(graph.kind(id), Kind::Less(..) | Kind::Equal(..)) {
                self.lower_count(&mut bits);
            }
            self.state_range(operand, &bits);
            operands.push(bits);
        }
        let signed = |id: Id| graph.range(id).is_signed();
        Ok(match *graph.kind(id) {
            Kind::Slice { low, signed, .. } => extended(&operands[0][low..], signed, demand),
            Kind::Concatenation(_) => extended(&operands.concat(), false, demand),
            Kind::Negation(_) => self.negation(&operands[0]),
            Kind::Inverse(_) => operands[0].iter().map(|&bit| Bit { value: !bit.value, ..bit }).collect(),
            Kind::Bitwise(operator, ..) => {
                operands[0].iter().zip(&operands[1]).map(|(&a, &b)| self.bitwise(operator, a, b)).collect()
            }
            Kind::ShiftLeft(..) => self.shifted(operands[0].clone(), &operands[1], |bits, at, by| {
                at.checked_sub(by).map_or(Bit::defined(Lit::FALSE), |from| bits[from])
            })?,
            Kind::ShiftRight(value, amount) => match graph.fixed_amount(value, amount) {
                Some(amount) => operands[0][amount..].to_vec(),
                None => {
                    // With one bit more, the last is always the extension.
                    let bits = extended(&operands[0], signed(value), operands[0].len() + 1);
                    let from = |bits: &[Bit], at: usize, by: usize| bits[at.saturating_add(by).min(bits.len() - 1)];
                    extended(&self.shifted(bits, &operands[1], from)?, true, demand)
                }
            },
            ref kind @ (Kind::Less(a, b) | Kind::Equal(a, b)) => {
                let a = Operand { bits: values(&operands[0]), signed: signed(a) };
                let b = Operand { bits: values(&operands[1]), signed: signed(b) };
                let value = if matches!(kind, Kind::Less(..)) { self.less(&a, &b) } else { self.equal(&a, &b) };
                extended(&[Bit { value, undefined: self.any_undefined(&operands.concat()) }], false, demand)
            }
            Kind::Quotient(..) => extended(&self.quotient(id, &operands[0], &operands[1])?, false, demand),
            Kind::Choice(..) => operands[1]
                .iter()
                .zip(&operands[2])
                .map(|(&then, &otherwise)| self.mux(operands[0][0], then, otherwise))
                .collect(),
            Kind::Constant(_) | Kind::Port { .. } | Kind::Sum(_) | Kind::Product(..) => {
                unreachable!("ports and arithmetic are built elsewhere")
            }
        })
    }

    /// A sum of flags that is compared, as in `go@1 + go@2 + go@3 >= 2`, is control, which SAT can follow only as gates.
    /// The flags are added one by one, oldest first, so that two runs with the same count so far leave the same gates.
    fn lower_count(&mut self, bits: &mut [Bit]) {
        let Some((word, _)) = bits.iter().find_map(|bit| self.netlist.sum_bit(bit.value)) else { return };
        let mut terms = self.netlist.words()[word as usize].products.clone();
        if terms.iter().any(|term| term.factors.iter().map(|factor| factor.bits.len()).sum::<usize>() > 1) {
            return;
        }
        terms.order_by_key(|term| term.factors.first().map(|factor| factor.bits.clone()));
        let (width, mut count) = (self.netlist.word_widths()[word as usize] as usize, Vec::new());
        for term in terms {
            let so_far = Product { coefficient: 1.into(), factors: vec![Operand { bits: count, signed: false }] };
            count = Word::sum(vec![so_far, term]).compute(width, &mut self.netlist);
        }
        for bit in bits {
            let place = self.netlist.sum_bit(bit.value).filter(|place| place.0 == word);
            bit.value = place.map_or(bit.value, |(_, place)| count[place as usize] ^ bit.value.is_negated());
        }
    }

    /// `~x + 1`, by the half adders that a design would have.
    fn negation(&mut self, bits: &[Bit]) -> Vec<Bit> {
        let (undefined, mut carry) = (self.any_undefined(bits), Lit::TRUE);
        let negated = bits.iter().map(|bit| {
            let value = self.netlist.sum(Lit::FALSE, !bit.value, carry);
            carry = self.netlist.carry(Lit::FALSE, !bit.value, carry);
            Bit { value, undefined }
        });
        negated.collect()
    }

    fn bitwise(&mut self, operator: Bitwise, a: Bit, b: Bit) -> Bit {
        let value = match operator {
            Bitwise::And => self.netlist.and(a.value, b.value),
            Bitwise::Or => self.netlist.or(a.value, b.value),
            Bitwise::Xor => self.netlist.xor(a.value, b.value),
        };
        Bit { value, undefined: self.netlist.or(a.undefined, b.undefined) }
    }

    fn mux(&mut self, select: Bit, then: Bit, otherwise: Bit) -> Bit {
        let chosen_undefined = self.netlist.mux(select.value, then.undefined, otherwise.undefined);
        let undefined = self.netlist.or(select.undefined, chosen_undefined);
        Bit { value: self.netlist.mux(select.value, then.value, otherwise.value), undefined }
    }

    /// A barrel shifter. `from(bits, at, by)` is the bit that a shift by `by` brings to index `at`.
    fn shifted(
        &mut self,
        mut bits: Vec<Bit>,
        amount: &[Bit],
        from: impl Fn(&[Bit], usize, usize) -> Bit,
    ) -> Result<Vec<Bit>, Halt> {
        for (stage, &select) in amount.iter().enumerate() {
            self.charge(bits.len())?;
            let by = 2usize.saturating_pow(stage as u32);
            bits = (0..bits.len()).map(|at| self.mux(select, from(&bits, at, by), bits[at])).collect();
        }
        Ok(bits)
    }

    fn less(&mut self, a: &Operand, b: &Operand) -> Lit {
        // Beyond both numbers, each bit is its number's sign.
        let sign = a.bits.len().max(b.bits.len());
        (0..=sign).fold(Lit::FALSE, |below, index| {
            let (a, b) = if index == sign { (b.bit(index), a.bit(index)) } else { (a.bit(index), b.bit(index)) };
            let differ = self.netlist.xor(a, b);
            self.netlist.mux(differ, if a.is_constant() { !a } else { b }, below)
        })
    }

    fn equal(&mut self, a: &Operand, b: &Operand) -> Lit {
        let width = a.bits.len().max(b.bits.len()) + usize::from(a.signed != b.signed);
        let same: Vec<Lit> = (0..width).map(|index| !self.netlist.xor(a.bit(index), b.bit(index))).collect();
        self.netlist.all(same)
    }

    /// A solver takes the bits of a word as free, so it is told the range of each word whose bits are all in sight.
    fn state_range(&mut self, id: Id, bits: &[Bit]) {
        let range = self.graph.range(id);
        let is_word_bit = |bit: &Bit| matches!(self.netlist.gate(bit.value), Gate::WordBit { .. });
        let is_word = self.graph.is_arithmetic(id) || matches!(self.graph.kind(id), Kind::Quotient(..));
        if is_word && bits.len() >= range.width() && bits.iter().any(is_word_bit) {
            let number = Operand { bits: values(bits), signed: range.is_signed() };
            let outside = [self.less(&number, &constant(&range.low)), self.less(&constant(&range.high), &number)];
            self.facts.extend(outside.map(|outside| !outside));
        }
    }
}

fn constant(value: &BigInt) -> Operand {
    Operand { bits: (0..=value.bits()).map(|index| Lit::constant(value.bit(index))).collect(), signed: true }
}
