//! Exact integer expressions over the bits of a netlist: the arithmetic of a specification.

use crate::{Lit, Netlist};
use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};
use sumcarry_source::Order;

/// A binary number, least significant bit first. If it is signed, the last bit has negative weight.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Operand {
    pub bits: Vec<Lit>,
    pub signed: bool,
}

/// A constant times a product of operands.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Product {
    pub coefficient: BigInt,
    pub factors: Vec<Operand>,
}

/// The quotient of two unsigned numbers, rounded down. It is 0 where the divisor is 0.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Division {
    pub dividend: Operand,
    pub divisor: Operand,
}

/// A sum of products, or else a quotient.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Default)]
pub struct Word {
    pub products: Vec<Product>,
    /// A quotient has no products. Whoever reads `products` as the value asks [`Netlist::sum_bit`] first.
    pub division: Option<Box<Division>>,
}

impl Operand {
    pub fn unsigned(bits: impl Into<Vec<Lit>>) -> Operand {
        Operand { bits: bits.into(), signed: false }
    }

    /// Bit `index` of the number, extended without end.
    pub fn bit(&self, index: usize) -> Lit {
        let extension = self.bits.last().filter(|_| self.signed);
        self.bits.get(index).or(extension).copied().unwrap_or(Lit::FALSE)
    }

    /// The number, given the value of each bit.
    pub fn value(&self, read: impl Fn(Lit) -> bool) -> BigInt {
        let mut value = BigInt::zero();
        for (index, &bit) in self.bits.iter().enumerate().rev() {
            value.set_bit(index as u64, read(bit));
        }
        if read(self.bit(self.bits.len())) { value - (BigInt::one() << self.bits.len()) } else { value }
    }

    /// Drops the bits that only extend the number.
    fn trimmed(mut self) -> Operand {
        while self.signed && self.bits.len() > 1 && self.bits[self.bits.len() - 1] == self.bits[self.bits.len() - 2] {
            self.bits.pop();
        }
        while self.bits.last() == Some(&Lit::FALSE) {
            self.bits.pop();
            self.signed = false;
        }
        self
    }
}

/// What a word is computed with: gates of a netlist, or the values of a simulation.
pub trait Adders {
    type Bit: Copy;

    fn constant(&self, value: bool) -> Self::Bit;
    fn read(&self, lit: Lit) -> Self::Bit;
    fn not(&self, a: Self::Bit) -> Self::Bit;
    fn and(&mut self, a: Self::Bit, b: Self::Bit) -> Self::Bit;
    /// The sum and the carry.
    fn add(&mut self, a: Self::Bit, b: Self::Bit, c: Self::Bit) -> (Self::Bit, Self::Bit);
}

impl Word {
    pub fn sum(products: Vec<Product>) -> Word {
        Word { products, division: None }
    }

    pub fn quotient(dividend: Vec<Lit>, divisor: Vec<Lit>) -> Word {
        let division = Division { dividend: Operand::unsigned(dividend), divisor: Operand::unsigned(divisor) };
        Word { products: Vec::new(), division: Some(Box::new(division)) }
    }

    pub fn operands(&self) -> impl Iterator<Item = &Operand> {
        let divided = self.division.iter().flat_map(|division| [&division.dividend, &division.divisor]);
        self.products.iter().flat_map(|product| &product.factors).chain(divided)
    }

    pub fn operand_bits(&self) -> impl Iterator<Item = Lit> {
        self.operands().flat_map(|operand| operand.bits.iter().copied())
    }

    pub fn map_bits(&self, mut map: impl FnMut(Lit) -> Lit) -> Word {
        let mut word = self.clone();
        let factors = word.products.iter_mut().flat_map(|product| &mut product.factors);
        let divided = word.division.iter_mut().flat_map(|division| [&mut division.dividend, &mut division.divisor]);
        factors.chain(divided).flat_map(|operand| &mut operand.bits).for_each(|bit| *bit = map(*bit));
        word
    }

    /// The same number with constant factors folded, and factors and products in a fixed order.
    pub fn simplified(self) -> Word {
        if self.division.is_some() && self.operand_bits().all(Lit::is_constant) {
            let coefficient = self.value(|bit| bit == Lit::TRUE);
            return Word::sum(vec![Product { coefficient, factors: Vec::new() }]).simplified();
        } else if let Some(division) = self.division {
            return Word::quotient(division.dividend.trimmed().bits, division.divisor.trimmed().bits);
        }
        let mut gathered = std::collections::BTreeMap::<Vec<Operand>, BigInt>::new();
        for Product { mut coefficient, factors } in self.products {
            let mut varying = Vec::new();
            for factor in factors {
                if factor.bits.iter().all(|bit| bit.is_constant()) {
                    coefficient *= factor.value(|bit| bit == Lit::TRUE);
                } else {
                    varying.push(factor.trimmed());
                }
            }
            varying.order();
            *gathered.entry(varying).or_default() += coefficient;
        }
        let products = gathered.into_iter().map(|(factors, coefficient)| Product { coefficient, factors });
        Word::sum(products.filter(|product| !product.coefficient.is_zero()).collect())
    }

    /// Whether there is more to the word than one bare product, and a product of several operands in it.
    pub fn has_inner_product(&self) -> bool {
        let is_bare = matches!(&self.products[..], [only] if only.coefficient.is_one());
        !is_bare && self.products.iter().any(|product| product.factors.len() > 1)
    }

    /// The same number, in which each product of several operands is one operand: all bits of a word of its own.
    pub(crate) fn with_products_apart(mut self, netlist: &mut Netlist) -> Word {
        for product in self.products.iter_mut().filter(|product| product.factors.len() > 1) {
            // A product fits the sum of its factors' widths, with a sign if any has one.
            let factors = std::mem::take(&mut product.factors);
            let (width, signed) =
                (factors.iter().map(|factor| factor.bits.len()).sum(), factors.iter().any(|factor| factor.signed));
            let bits = netlist.word_bits(Word::sum(vec![Product { coefficient: BigInt::one(), factors }]), width);
            product.factors.push(Operand { bits, signed });
        }
        self
    }

    /// A bit that takes no arithmetic: the word is a constant, or one operand shifted left.
    pub(crate) fn plain_bit(&self, bit: u32) -> Option<Lit> {
        let [Product { coefficient, factors }] = &self.products[..] else {
            let width = self.division.as_ref().map_or(0, |division| division.dividend.bits.len());
            return (self.products.is_empty() && bit as usize >= width).then_some(Lit::FALSE);
        };
        match &factors[..] {
            [] => Some(Lit::constant(coefficient.bit(bit.into()))),
            [only] if coefficient.is_positive() && coefficient.magnitude().count_ones() == 1 => {
                let index = u64::from(bit).checked_sub(coefficient.bits() - 1);
                Some(index.map_or(Lit::FALSE, |index| only.bit(index as usize)))
            }
            _ => None,
        }
    }

    /// The number, given the value of each bit.
    pub fn value(&self, read: impl Fn(Lit) -> bool) -> BigInt {
        if let Some(division) = &self.division {
            return division.dividend.value(&read).checked_div(&division.divisor.value(&read)).unwrap_or_default();
        }
        let product = |product: &Product| {
            product.factors.iter().fold(product.coefficient.clone(), |value, factor| value * factor.value(&read))
        };
        self.products.iter().map(product).sum()
    }

    /// A width in which a sum of products fits as a two's-complement number, whatever its operands are.
    pub fn signed_width(&self) -> usize {
        let most = |product: &Product| {
            product.coefficient.abs() << product.factors.iter().map(|factor| factor.bits.len()).sum::<usize>()
        };
        self.products.iter().map(most).sum::<BigInt>().bits() as usize + 1
    }

    /// Adds gates that say whether a sum of products is below 0.
    pub fn is_negative(&self, netlist: &mut Netlist) -> Lit {
        let width = self.signed_width();
        self.compute(width, netlist)[width - 1]
    }

    /// The low `width` bits, from one heap of partial products that is added column by column.
    pub fn compute<A: Adders>(&self, width: usize, adders: &mut A) -> Vec<A::Bit> {
        if let Some(division) = &self.division {
            return division.compute(width, adders);
        }
        let mut heap = Heap::new(width);
        for product in &self.products {
            let read = |factor: &Operand, adders: &A| -> (Vec<A::Bit>, bool) {
                (factor.bits.iter().map(|&bit| adders.read(bit)).collect(), factor.signed)
            };
            let one = || (vec![adders.constant(true)], false);
            let mut factors = product.factors.iter();
            let mut left = factors.next().map_or_else(one, |factor| read(factor, adders));
            let mut right = factors.next().map_or_else(one, |factor| read(factor, adders));
            for factor in factors {
                let mut inner = Heap::new(width);
                inner.add_product(&BigInt::one(), &left, &right, adders);
                left = (inner.total(adders), false);
                right = read(factor, adders);
            }
            heap.add_product(&product.coefficient, &left, &right, adders);
        }
        heap.total(adders)
    }
}

impl Division {
    /// By restoring division: for each bit from the top, the divisor is taken from the remainder if it fits.
    #[inline(never)]
    fn compute<A: Adders>(&self, width: usize, adders: &mut A) -> Vec<A::Bit> {
        let zero = adders.constant(false);
        let divisor: Vec<A::Bit> = self.divisor.bits.iter().map(|&bit| adders.read(bit)).chain([zero]).collect();
        let is_zero = divisor.iter().fold(adders.not(zero), |all, &bit| adders.and(all, adders.not(bit)));
        let (mut quotient, mut remainder) =
            (vec![zero; width.max(self.dividend.bits.len())], vec![zero; divisor.len()]);
        for (index, &bit) in self.dividend.bits.iter().enumerate().rev() {
            remainder.rotate_right(1);
            remainder[0] = adders.read(bit);
            let (mut fits, mut difference) = (adders.not(zero), remainder.clone());
            for (bit, &other) in difference.iter_mut().zip(&divisor) {
                (*bit, fits) = adders.add(*bit, adders.not(other), fits);
            }
            for (kept, &less) in remainder.iter_mut().zip(&difference) {
                let (then, otherwise) = (adders.and(fits, less), adders.and(adders.not(fits), *kept));
                let neither = adders.and(adders.not(then), adders.not(otherwise));
                *kept = adders.not(neither);
            }
            quotient[index] = adders.and(fits, adders.not(is_zero));
        }
        quotient.truncate(width);
        quotient
    }
}

/// Bits to be added, by column. Rows are added as they come, so a column holds at most two.
struct Heap<Bit> {
    columns: Vec<(Option<Bit>, Option<Bit>)>,
    constant: BigInt,
}

impl<Bit: Copy> Heap<Bit> {
    fn new(width: usize) -> Self {
        Heap { columns: vec![(None, None); width], constant: BigInt::zero() }
    }

    fn add_product<A: Adders<Bit = Bit>>(
        &mut self,
        coefficient: &BigInt,
        (left, left_signed): &(Vec<Bit>, bool),
        (right, right_signed): &(Vec<Bit>, bool),
        adders: &mut A,
    ) {
        let width = self.columns.len();
        for shift in (0..coefficient.bits().min(width as u64)).filter(|&at| coefficient.magnitude().bit(at)) {
            for (j, &y) in right.iter().enumerate() {
                let row_negative = coefficient.is_negative() ^ (*right_signed && j + 1 == right.len());
                let mut negative_weights = BigInt::zero();
                for (column, (i, &x)) in (shift as usize + j..width).zip(left.iter().enumerate()) {
                    let mut bit = adders.and(x, y);
                    if row_negative ^ (*left_signed && i + 1 == left.len()) {
                        // -x = ~x - 1
                        bit = adders.not(bit);
                        negative_weights.set_bit(column as u64, true);
                    }
                    self.push(column, bit, adders);
                }
                self.constant -= negative_weights;
            }
        }
    }

    fn push<A: Adders<Bit = Bit>>(&mut self, column: usize, mut bit: Bit, adders: &mut A) {
        for held in &mut self.columns[column..] {
            let (Some(a), Some(b)) = *held else {
                *held = (Some(bit), held.0);
                return;
            };
            let (sum, carry) = adders.add(a, b, bit);
            *held = (Some(sum), None);
            bit = carry;
        }
    }

    fn total<A: Adders<Bit = Bit>>(mut self, adders: &mut A) -> Vec<Bit> {
        let zero = adders.constant(false);
        for column in 0..self.columns.len() {
            if self.constant.bit(column as u64) {
                self.push(column, adders.constant(true), adders);
            }
        }
        let mut carry = zero;
        let ripple = |&(a, b): &(Option<Bit>, Option<Bit>)| {
            let sum;
            (sum, carry) = adders.add(a.unwrap_or(zero), b.unwrap_or(zero), carry);
            sum
        };
        self.columns.iter().map(ripple).collect()
    }
}

impl Adders for Netlist {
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
        Netlist::and(self, a, b)
    }

    fn add(&mut self, a: Lit, b: Lit, c: Lit) -> (Lit, Lit) {
        let carry = self.carry(a, b, c);
        (self.sum(a, b, c), carry)
    }
}
