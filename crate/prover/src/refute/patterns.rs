//! Inputs for simulation: random values of many densities, corner values, and products with long runs of one digit.

use num_bigint::BigUint;
use num_traits::{One, Zero};
use sumcarry_netlist::{Block, InputMeaning, Random};

pub(crate) struct Patterns {
    groups: Vec<std::ops::Range<usize>>,
    inputs: usize,
    random: Random,
    words_made: usize,
}

/// The input numbers of each port in each cycle, least significant first.
pub(crate) fn port_ranges(inputs: &[InputMeaning]) -> Vec<std::ops::Range<usize>> {
    let same_port = |a: &InputMeaning, b: &InputMeaning| match (*a, *b) {
        (InputMeaning::Port { port, cycle, .. }, InputMeaning::Port { port: other, cycle: then, .. }) => {
            (port, cycle) == (other, then)
        }
        (a, b) => matches!((a, b), (InputMeaning::State(_), InputMeaning::State(_))),
    };
    let mut end = 0;
    let range = |chunk: &[InputMeaning]| {
        end += chunk.len();
        end - chunk.len()..end
    };
    inputs.chunk_by(same_port).map(range).collect()
}

impl Patterns {
    pub fn new(inputs: &[InputMeaning]) -> Patterns {
        Patterns { groups: port_ranges(inputs), inputs: inputs.len(), random: Random(1), words_made: 0 }
    }

    /// Patterns for each input. Each word of 64 is of one kind, and the kinds take turns.
    pub fn next<const N: usize>(&mut self) -> Vec<Block<N>> {
        let mut blocks = vec![[0; N]; self.inputs];
        for lane in 0..N {
            let words = match self.words_made % 8 {
                0 | 4 => self.densities(),
                1 | 5 => self.corners(),
                7 if self.words_made > 8 => self.runs_in_a_product(),
                _ => (0..self.inputs).map(|_| self.random.word()).collect(),
            };
            self.words_made += 1;
            blocks.iter_mut().zip(words).for_each(|(block, word)| block[lane] = word);
        }
        blocks
    }

    /// Half of the values are uniform; the others are nearly all zeros or nearly all ones.
    fn densities(&mut self) -> Vec<u64> {
        let (mut words, random) = (Vec::new(), &mut self.random);
        for group in &self.groups {
            // The top carries of a sum need every operand to be large at once.
            let (skewed, very, ones) = (random.word() | 0xfff, random.word(), random.word() | 0xfff);
            for _ in group.clone() {
                let sparse = random.word() & random.word() & (random.word() & random.word() | !very);
                words.push(skewed & (sparse ^ ones) | !skewed & random.word());
            }
        }
        words
    }

    /// Zero, one, the extremes, powers of two, their neighbours and negatives, and single runs of ones.
    fn corners(&mut self) -> Vec<u64> {
        let mut words: Vec<u64> = (0..self.inputs).map(|_| self.random.word()).collect();
        let random = &mut self.random;
        for group in &self.groups {
            // Ones begin and end at the marks, so a running exclusive or draws all 64 values at once.
            let (width, mut marks) = (group.len(), vec![0u64; group.len() + 1]);
            for pattern in 0..64 {
                let mut place = || {
                    let anywhere = random.below(width + 1);
                    *random.pick(&[0, 0, 1, width - 1, width, width, anywhere, anywhere])
                };
                let (from, to) = (place(), place());
                marks[from] ^= 1 << pattern;
                marks[if pattern % 4 == 0 { (from + 1).min(width) } else { to }] ^= 1 << pattern;
            }
            let (corner, mut value) = (random.word() | random.word() | random.word(), random.word() & random.word());
            for (word, mark) in words[group.clone()].iter_mut().zip(marks) {
                value ^= mark;
                *word = corner & value | !corner & *word;
            }
        }
        words
    }

    /// A carry runs far through the final adder only where the product has a long run of zeros. Euclid's algorithm
    /// on `2^h` and `a` gives a `b` for which `a * b` is nearly a multiple of `2^h`.
    fn runs_in_a_product(&mut self) -> Vec<u64> {
        let mut words = self.densities();
        let mut wide: Vec<_> = self.groups.iter().filter(|group| (8..=256).contains(&group.len())).cloned().collect();
        self.random.shuffle(&mut wide);
        let [first, second, ..] = &wide[..] else { return words };
        for pattern in 0..64 {
            let mut a = BigUint::zero();
            // The top bits stay 0 half of the time, so that the signed product is the same.
            let spare = self.random.below(2);
            (0..first.len() - spare).for_each(|bit| a.set_bit(bit as u64, self.random.coin()));
            let modulus = BigUint::one() << (2 + self.random.below(first.len() + second.len() - 2));
            let (mut remainders, mut factors) = ((modulus.clone(), &a % modulus), (BigUint::zero(), BigUint::one()));
            while !remainders.1.is_zero() {
                let quotient = &remainders.0 / &remainders.1;
                let factor = &factors.0 + &quotient * &factors.1;
                if factor.bits() as usize > second.len() - spare {
                    break;
                }
                remainders = (remainders.1.clone(), remainders.0 - quotient * remainders.1);
                factors = (factors.1, factor);
            }
            for (group, value) in [(first, &a), (second, &factors.1)] {
                for (bit, word) in words[group.clone()].iter_mut().enumerate() {
                    *word = *word & !(1 << pattern) | u64::from(value.bit(bit as u64)) << pattern;
                }
            }
        }
        words
    }
}
