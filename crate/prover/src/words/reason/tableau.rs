//! Linear equations and inequalities over the rationals, solved with whole numbers alone.

use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};
use sumcarry_source::{Budget, Stop};

/// Each row says that `denominator` times one variable is a sum of the variables of the columns, and a constant in the
/// last place. At the start, the columns have the first variables and the rows the others.
pub(super) struct Tableau {
    rows: Vec<Vec<BigInt>>,
    pub denominator: BigInt,
    of_row: Vec<usize>,
    of_column: Vec<usize>,
}

impl Tableau {
    pub fn new(rows: Vec<Vec<BigInt>>, columns: usize) -> Tableau {
        let of_row = (columns..columns + rows.len()).collect();
        Tableau { rows, denominator: BigInt::one(), of_row, of_column: (0..columns).collect() }
    }

    fn constant(&self, row: usize) -> &BigInt {
        &self.rows[row][self.of_column.len()]
    }

    /// The value of a variable, times the denominator, where those of the columns are 0.
    pub fn value(&self, variable: usize) -> BigInt {
        self.of_row.iter().position(|&other| other == variable).map_or(BigInt::zero(), |row| self.constant(row).clone())
    }

    /// Exchanges the variables of a row and a column. Each division is exact, as in Bareiss's elimination.
    #[inline(never)]
    fn pivot(&mut self, row: usize, column: usize, budget: &Budget) -> Result<(), Stop> {
        let old = std::mem::take(&mut self.rows[row]);
        let pivot = &old[column];
        let (is_rescaled, mut operations) = (*pivot != self.denominator, self.rows.len());
        for other in self.rows.iter_mut().filter(|other| !other.is_empty()) {
            let factor = std::mem::take(&mut other[column]);
            for (entry, beside) in other.iter_mut().zip(&old) {
                if !factor.is_zero() && !beside.is_zero() || is_rescaled && !entry.is_zero() {
                    *entry = (&*entry * pivot - &factor * beside) / &self.denominator;
                    operations += 1;
                }
            }
            other[column] = factor;
        }
        budget.spend(operations * (4 + pivot.bits() as usize / 32))?;
        self.rows[row] = old.iter().map(|entry| -entry).collect();
        self.rows[row][column] = std::mem::replace(&mut self.denominator, pivot.clone());
        if pivot.is_negative() {
            self.rows.iter_mut().flatten().chain([&mut self.denominator]).for_each(|entry| *entry = -&*entry);
        }
        std::mem::swap(&mut self.of_row[row], &mut self.of_column[column]);
        Ok(())
    }

    /// Makes every variable non-negative, by Bland's rule. If that cannot be, returns a positive multiplier for some
    /// variables, with which they add up to a negative constant.
    pub fn refute(&mut self, budget: &Budget) -> Result<Option<Vec<(usize, BigInt)>>, Stop> {
        loop {
            let negative = (0..self.rows.len()).filter(|&row| self.constant(row).is_negative());
            let Some(row) = negative.min_by_key(|&row| self.of_row[row]) else { return Ok(None) };
            let helping = (0..self.of_column.len()).filter(|&column| self.rows[row][column].is_positive());
            let Some(column) = helping.min_by_key(|&column| self.of_column[column]) else {
                let others = self.of_column.iter().zip(&self.rows[row]).filter(|(_, entry)| !entry.is_zero());
                let own = (self.of_row[row], self.denominator.clone());
                return Ok(Some(others.map(|(&variable, entry)| (variable, -entry)).chain([own]).collect()));
            };
            self.pivot(row, column, budget)?;
        }
    }

    /// Makes the variables of the first rows 0, and says whether that can be. A variable of the first columns that
    /// the equations leave open stays in its column.
    pub fn solve(&mut self, budget: &Budget) -> Result<bool, Stop> {
        let columns = self.of_column.len();
        for column in 0..columns {
            let is_fit = |&row: &usize| self.of_row[row] >= columns && !self.rows[row][column].is_zero();
            (0..self.rows.len()).find(is_fit).into_iter().try_for_each(|row| self.pivot(row, column, budget))?;
        }
        Ok((0..self.rows.len()).all(|row| self.of_row[row] < columns || self.constant(row).is_zero()))
    }

    pub fn is_open(&self, variable: usize) -> bool {
        self.of_column.contains(&variable)
    }
}
