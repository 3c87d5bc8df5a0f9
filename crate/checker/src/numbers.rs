//! Reads the numbers of a step. No number reaches the rest of the checker before its range is checked here.

use crate::limits::{MAX_FACT_BITS, MAX_FACT_DEGREE};
use crate::{Checked, Fault, require, within};
use num_bigint::BigInt;
use std::iter::Peekable;
use std::str::SplitAsciiWhitespace;
use sumcarry_netlist::{Lit, Netlist, Operand, Product};

pub struct Numbers<'a>(Peekable<SplitAsciiWhitespace<'a>>);

impl<'a> Numbers<'a> {
    /// The keyword of a line, and the rest.
    pub fn of(line: &'a str) -> (&'a str, Self) {
        let mut words = line.split_ascii_whitespace().peekable();
        (words.next().unwrap_or_default(), Numbers(words))
    }

    pub fn is_empty(&mut self) -> bool {
        self.0.peek().is_none()
    }

    pub fn below(&mut self, limit: usize) -> Checked<usize> {
        let number: Option<u32> = self.0.next().and_then(|word| word.parse().ok());
        let number = number.ok_or(Fault::Invalid("a number is missing"))? as usize;
        require(number < limit, "a number is out of range")?;
        Ok(number)
    }

    /// An integer of any sign and size.
    pub fn integer(&mut self) -> Checked<BigInt> {
        let word = self.name();
        within(3 * word.len(), MAX_FACT_BITS)?;
        word.parse().map_err(|_| Fault::Invalid("a number is missing"))
    }

    pub fn name(&mut self) -> &'a str {
        self.0.next().unwrap_or_default()
    }

    pub fn lits(&mut self, netlist: &Netlist) -> Checked<Vec<Lit>> {
        self.counted(|numbers| numbers.lit(netlist))
    }

    /// One term of a word.
    pub fn product(&mut self, netlist: &Netlist) -> Checked<Product> {
        let coefficient = self.integer()?;
        let factors = self.counted(|numbers| Ok(Operand { signed: numbers.flag()?, bits: numbers.lits(netlist)? }))?;
        within(factors.len(), MAX_FACT_DEGREE).map(|()| Product { coefficient, factors })
    }

    /// The moves of backward rewriting, up to the end of the line: a variable, and whether it is inverted.
    pub fn moves(&mut self, netlist: &Netlist) -> Checked<Vec<(u32, bool)>> {
        self.rest(|numbers| numbers.below(4 * netlist.node_count()).map(|number| (number as u32 / 2, number % 2 == 1)))
    }

    pub fn flag(&mut self) -> Checked<bool> {
        Ok(self.below(2)? == 1)
    }

    pub fn lit(&mut self, netlist: &Netlist) -> Checked<Lit> {
        Ok(Lit(self.below(2 * netlist.node_count())? as u32))
    }

    pub fn pair(&mut self, netlist: &Netlist) -> Checked<(Lit, Lit)> {
        Ok((self.lit(netlist)?, self.lit(netlist)?))
    }

    /// A count, and then so many items.
    pub fn counted<T>(&mut self, mut item: impl FnMut(&mut Self) -> Checked<T>) -> Checked<Vec<T>> {
        (0..self.below(usize::MAX)?).map(|_| item(self)).collect()
    }

    /// Items up to the end of the line.
    pub fn rest<T>(&mut self, mut item: impl FnMut(&mut Self) -> Checked<T>) -> Checked<Vec<T>> {
        std::iter::from_fn(|| (!self.is_empty()).then(|| item(self))).collect()
    }

    /// Reads a gate's kind and operands, and adds it to the netlist.
    pub fn gate(&mut self, netlist: &mut Netlist) -> Checked<Lit> {
        let kind = self.below(5)?;
        self.gate_of_kind(kind, netlist)
    }

    pub fn gate_of_kind(&mut self, kind: usize, netlist: &mut Netlist) -> Checked<Lit> {
        let (a, b, c) = (self.lit(netlist)?, self.lit(netlist)?, self.lit(netlist)?);
        Ok(match kind {
            0 => netlist.and(a, b),
            1 => netlist.xor(a, b),
            2 => netlist.mux(a, b, c),
            3 => netlist.sum(a, b, c),
            _ => netlist.carry(a, b, c),
        })
    }
}
