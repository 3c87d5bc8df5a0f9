//! Limits on the checker's memory. To reach one refuses the certificate.

/// In the second cases of all open splits.
pub const MAX_WAITING_NODES: usize = 40_000_000;
/// In the closed cases that are kept for `again`. Each counts as 1,000 nodes more than it has.
pub const MAX_REMEMBERED_NODES: usize = 4_000_000;
pub const MAX_BDD_ENTRIES: usize = 24_000_000;
pub const MAX_CLAUSE_LITERALS: usize = 100_000_000;
pub const MAX_EXHAUSTED_INPUTS: usize = 32;
pub const MAX_EXHAUSTED_NODES: usize = 2_000_000;
/// Roughly, for each of the two stores of a `rewrite` step.
pub const MAX_TERM_BYTES: usize = 1_000_000_000;
pub const MAX_POLYNOMIAL_TERMS: usize = 8_000_000;
/// Of a word in a lemma, and for the one-bit products of the words that one step adds.
pub const MAX_WORD_BITS: usize = 1 << 18;
pub const MAX_WORD_WORK: usize = 1 << 27;
/// The bits of a coefficient, a modulus or a new word, in a fact about words.
pub const MAX_FACT_BITS: usize = 1 << 16;
/// The factors of one term of a fact or a new word.
pub const MAX_FACT_DEGREE: usize = 64;
/// The bits of partial products in the gates of one inequality.
pub const MAX_COMPARED_BITS: usize = 4_000_000;
