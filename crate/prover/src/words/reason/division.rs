//! Gives a quotient its value in the design's terms. If `n = k * d + r` and `0 <= r < d`, then `n / d` is `k`.

use super::Reasoner;
use super::substitute::Remainder;
use crate::words::derivation::{absurdity, times};
use crate::words::form::{Definition, Kind};
use num_bigint::BigInt;
use num_traits::{Signed, Zero};
use sumcarry_kernel::facts::{Fact, FactId, Polynomial, Relation, Rule, divides};
use sumcarry_source::Stop;

/// A value `k`, and the facts that `n - k * d` is at least 0, and at most `d - 1`.
type Bounded = (Polynomial, [FactId; 2]);

impl Reasoner<'_> {
    /// The dividend and the divisor.
    pub(super) fn operands(&self, quotient: &Definition) -> (Polynomial, Polynomial) {
        let (dividend, divisor) = quotient.terms.split_at(1);
        (self.segments.sum(dividend, &BigInt::zero()), self.segments.sum(divisor, &BigInt::zero()))
    }

    /// Tries each word of the design, and each that is wanted, as the remainder and as the quotient.
    pub(super) fn explain_quotient(&mut self, index: usize, definitions: &[Definition]) -> Result<(), Stop> {
        let bits = &definitions[index].outputs;
        let ((n, d), q) = (self.operands(&definitions[index]), self.number(bits));
        let Some(positive) = self.prove(&d.plus(-1))? else { return Ok(()) };
        let remainder = &n - &(&q * &d);
        let room = &d.plus(-1) - &remainder;
        let own = [(&remainder, None), (&room, Some(positive))].map(|(polynomial, premise)| {
            self.derivation.add(Fact::non_negative(polynomial.clone()), Rule::Quotient(bits.clone(), premise))
        });
        self.known[index].bounds.extend(own);
        let in_design = definitions.iter().filter(|found| matches!(found.kind, Kind::Sum(_) | Kind::Choice(_)));
        let mut words: Vec<Polynomial> = in_design.map(|definition| self.number(&definition.outputs)).collect();
        words.extend(
            self.wanted
                .iter()
                .filter(|word| !self.owners_of(word).iter().any(|&owner| definitions[owner].is_word()))
                .cloned(),
        );
        for word in words.iter().rev() {
            self.budget.spend(256 * word.terms().len())?;
            let is_like = |other: &Polynomial| self.samples.values(&(word - other)).all(|value| value.is_zero());
            let found = match (is_like(&remainder), is_like(&q)) {
                (true, _) => self.with_remainder(&n, &d, word)?,
                (_, true) => self.with_quotient(&n, &d, word)?,
                _ => None,
            };
            if let Some(found) = found {
                self.known[index].equation = Some(self.equate((q, own), found, positive));
                break;
            }
        }
        Ok(())
    }

    fn with_quotient(&mut self, n: &Polynomial, d: &Polynomial, k: &Polynomial) -> Result<Option<Bounded>, Stop> {
        let bounds = self.bound_remainder(&(n - &(k * d)), d)?;
        Ok(bounds.map(|bounds| (k.clone(), bounds)))
    }

    fn bound_remainder(&mut self, remainder: &Polynomial, d: &Polynomial) -> Result<Option<[FactId; 2]>, Stop> {
        let Some(low) = self.prove(remainder)? else { return Ok(None) };
        Ok(self.prove(&(&d.plus(-1) - remainder))?.map(|high| [low, high]))
    }

    /// What the design has subtracted from `n` to get `r` must be a multiple of `d`.
    fn with_remainder(&mut self, n: &Polynomial, d: &Polynomial, r: &Polynomial) -> Result<Option<Bounded>, Stop> {
        let taken = self.normal_form(&(n - r), &BigInt::zero(), &d.numbers().collect::<Vec<_>>())?;
        let k = match (d.as_constant(), d.numbers().min_by_key(|&number| d.coefficient(&[number]).abs())) {
            (Some(d), _) if divides(&d, &taken.rest.content()) => taken.rest.map(&|_, coefficient| coefficient / &d),
            (_, Some(lowest)) => {
                let divisor = Fact { polynomial: d.clone(), relation: Relation::ZERO };
                Remainder::new(&taken.rest, &BigInt::zero()).eliminate(lowest, &divisor, FactId(0), false)
            }
            _ => return Ok(None),
        };
        if &k * d != taken.rest {
            return Ok(None);
        }
        let Some([low, high]) = self.bound_remainder(r, d)? else { return Ok(None) };
        let remainder = n - &taken.rest;
        let equation =
            self.derivation.sum(Fact { polynomial: &remainder - r, relation: Relation::ZERO }, taken.summands);
        let high = self
            .derivation
            .sum(Fact::non_negative(&d.plus(-1) - &remainder), vec![times(1, &[high]), times(-1, &[equation])]);
        let low = self.derivation.sum(Fact::non_negative(remainder), vec![times(1, &[low]), times(1, &[equation])]);
        Ok(Some((k, [low, high])))
    }

    /// Were one of the two greater by 1 or more, its remainder would be less by `d` or more.
    fn equate(&mut self, q: Bounded, k: Bounded, positive: FactId) -> FactId {
        let [above, below] = [(&q, &k), (&k, &q)].map(|(more, less)| {
            let denial = self.derivation.deny(&(&more.0 - &less.0));
            let parts = [&[denial, positive][..], &[denial], &[less.1[0]], &[more.1[1]]];
            let absurd = self.derivation.sum(absurdity(), parts.map(|facts| times(1, facts)).into());
            self.derivation.refute(absurd, denial)
        });
        self.derivation.add(Fact { polynomial: &q.0 - &k.0, relation: Relation::ZERO }, Rule::Squeeze(above, below))
    }
}
