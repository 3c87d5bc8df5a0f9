//! Behavioural arithmetic, modulo 2^width. Sums and products are networks of adders that the prover needs not find.

use super::{Builder, constant_value, integer_bits};
use crate::ast::{Arithmetic, Bitwise};
use sumcarry_netlist::{Adders, Lit, Op, Operand, Product, Undefined, Word};

impl Adders for Builder {
    type Bit = Lit;

    fn constant(&self, value: bool) -> Lit {
        Lit::constant(value)
    }

    fn read(&self, lit: Lit) -> Lit {
        lit
    }

    fn not(&self, a: Lit) -> Lit {
        !a
    }

    fn and(&mut self, a: Lit, b: Lit) -> Lit {
        Builder::and(self, a, b)
    }

    /// Folds only with two constants, where the flattener folds too. The caller taints the whole result.
    #[inline]
    fn add(&mut self, a: Lit, b: Lit, c: Lit) -> (Lit, Lit) {
        match [a, b, c] {
            [x, y, rest] | [x, rest, y] | [rest, x, y] if x.is_constant() && y.is_constant() => {
                if x == y {
                    (rest, x)
                } else {
                    (!rest, rest)
                }
            }
            _ => (self.push(Op::Sum(a, b, c)), self.push(Op::Carry(a, b, c))),
        }
    }
}

/// The same on small constants, where it must be quick: loop counters and indices.
fn fold(operator: Arithmetic, a: &[Lit], b: &[Lit], signed: bool) -> Option<i64> {
    let (a, b) = (constant_value(a, signed).filter(|_| a.len() <= 62)?, constant_value(b, signed)?);
    match operator {
        Arithmetic::Add => Some(a.wrapping_add(b)),
        Arithmetic::Subtract => Some(a.wrapping_sub(b)),
        Arithmetic::Multiply => Some(a.wrapping_mul(b)),
        Arithmetic::Divide => a.checked_div(b),
        Arithmetic::Remainder => a.checked_rem(b),
    }
}

impl Builder {
    /// `a = a operator b`, for operands of one width.
    pub fn arithmetic(&mut self, operator: Arithmetic, a: &mut [Lit], b: &[Lit], signed: bool) {
        if let Some(value) = fold(operator, a, b, signed) {
            let width = a.len() as u32;
            return a.iter_mut().zip(integer_bits(value, width)).for_each(|(bit, folded)| *bit = folded);
        }
        let mut spoilt = self.any_undefined(a.iter().chain(b).copied());
        match operator {
            Arithmetic::Add => drop(self.add_into(a, b.iter().copied(), Lit::FALSE)),
            Arithmetic::Subtract => drop(self.add_into(a, b.iter().map(|&bit| !bit), Lit::TRUE)),
            Arithmetic::Multiply => self.multiply(a, b),
            Arithmetic::Divide | Arithmetic::Remainder => {
                let is_not_zero = self.reduce(Bitwise::Or, b);
                spoilt = self.only_if(is_not_zero, spoilt, Undefined::DivisionByZero);
                self.divide(a, b, signed, operator == Arithmetic::Remainder);
            }
        }
        self.taint_all(a, spoilt);
    }

    /// Returns the carry out.
    fn add_into(&mut self, a: &mut [Lit], b: impl Iterator<Item = Lit>, mut carry: Lit) -> Lit {
        for (a, b) in a.iter_mut().zip(b) {
            (*a, carry) = self.add(self.without_taint(*a), self.without_taint(b), carry);
        }
        carry
    }

    /// Shows a constant that an earlier sum has tainted, so that no adder is spent on it.
    #[inline]
    fn without_taint(&self, bit: Lit) -> Lit {
        match self.module.ops[bit.node()] {
            Op::Taint(inner, _) if inner.is_constant() => inner ^ bit.is_negated(),
            _ => bit,
        }
    }

    /// A factor without its zero or sign extension. Modulo 2^width the declared sign plays no part.
    fn factor(&self, bits: &[Lit]) -> Operand {
        let mut bits: Vec<Lit> = bits.iter().map(|&bit| self.untainted(bit)).collect();
        let top = bits.last().copied().unwrap_or(Lit::FALSE);
        let run = bits.iter().rev().take_while(|&&bit| bit == top).count();
        let signed = run > 1 && top != Lit::FALSE;
        if signed || top == Lit::FALSE {
            bits.truncate(bits.len() - run + usize::from(signed));
        }
        Operand { bits, signed }
    }

    /// About how many partial products `a * b` has.
    pub fn product_size(&self, a: &[Lit], b: &[Lit]) -> usize {
        let size = |bits: &[Lit]| self.factor(bits).bits.iter().filter(|&&bit| bit != Lit::FALSE).count() + 1;
        size(a).saturating_mul(size(b))
    }

    fn multiply(&mut self, a: &mut [Lit], b: &[Lit]) {
        let product = Product { coefficient: 1.into(), factors: vec![self.factor(a), self.factor(b)] };
        a.copy_from_slice(&Word::sum(vec![product]).simplified().compute(a.len(), self));
    }

    fn negate_if(&mut self, bits: &mut [Lit], negate: Lit) {
        let mut seen_one = Lit::FALSE;
        for bit in bits.iter_mut().filter(|_| negate != Lit::FALSE) {
            let flip = self.and(negate, seen_one);
            seen_one = self.or(seen_one, *bit);
            *bit = self.xor(*bit, flip);
        }
    }

    /// Restoring division of the magnitudes. The quotient rounds to zero, and the remainder has the sign of `a`.
    fn divide(&mut self, a: &mut [Lit], b: &[Lit], signed: bool, wants_remainder: bool) {
        let sign = |bits: &[Lit]| bits.last().copied().filter(|_| signed).unwrap_or(Lit::FALSE);
        let (a_sign, b_sign, mut divisor) = (sign(a), sign(b), b.to_vec());
        self.negate_if(a, a_sign);
        self.negate_if(&mut divisor, b_sign);
        divisor.truncate(divisor.iter().rposition(|&bit| bit != Lit::FALSE).map_or(0, |last| last + 1));
        divisor.push(Lit::FALSE);
        let mut remainder = vec![Lit::FALSE; divisor.len()];
        for bit in a.iter_mut().rev() {
            remainder.rotate_right(1);
            remainder[0] = *bit;
            let (mut difference, mut borrow) = (remainder.clone(), Lit::FALSE);
            for (x, &y) in difference.iter_mut().zip(&divisor) {
                let differ = self.xor(*x, y);
                *x = self.xor(differ, borrow);
                borrow = self.mux(differ, y, borrow);
            }
            self.combine(&mut remainder, &difference, |this, kept, lessened| this.mux(borrow, kept, lessened));
            *bit = !borrow;
        }
        if wants_remainder {
            remainder.resize(a.len(), Lit::FALSE);
            a.copy_from_slice(&remainder);
        }
        let negative = if wants_remainder { a_sign } else { self.xor(a_sign, b_sign) };
        self.negate_if(a, negative);
    }

    /// `base ** exponent`, by table 11-4 of IEEE 1800.
    pub fn power(&mut self, base: &mut [Lit], signed: bool, exponent: &[Lit], exponent_signed: bool) {
        let mut spoilt = self.any_undefined(base.iter().chain(exponent).copied());
        let negative = exponent.last().copied().filter(|_| exponent_signed).unwrap_or(Lit::FALSE);
        let mut result: Vec<Lit> = integer_bits(1, base.len() as u32).collect();
        let mut square = base.to_vec();
        let used = exponent.iter().rposition(|&bit| bit != Lit::FALSE).map_or(0, |last| last + 1);
        for (index, &select) in exponent[..used].iter().enumerate() {
            if index > 0 {
                let copy = square.clone();
                self.multiply(&mut square, &copy);
            }
            if select != Lit::FALSE {
                let mut product = result.clone();
                self.multiply(&mut product, &square);
                self.combine(&mut result, &product, |this, kept, times| this.mux(select, times, kept));
            }
        }
        if negative != Lit::FALSE {
            // The bits of a negative exponent give 1 and -1 their right powers. Every other base gives 0.
            let (any_high, all_ones) = (self.reduce(Bitwise::Or, &base[1..]), self.reduce(Bitwise::And, base));
            let is_one = self.and(base[0], !any_high);
            let is_unit = self.or(is_one, if signed { all_ones } else { Lit::FALSE });
            let kept = self.or(!negative, is_unit);
            result.iter_mut().for_each(|bit| *bit = self.and(*bit, kept));
            let is_not_zero = self.or(any_high, base[0]);
            let is_defined = self.or(!negative, is_not_zero);
            spoilt = self.only_if(is_defined, spoilt, Undefined::DivisionByZero);
        }
        base.copy_from_slice(&result);
        self.taint_all(base, spoilt);
    }
}
