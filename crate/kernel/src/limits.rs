//! Limits on the kernel's memory. To reach one ends an attempt, never the program.

pub const MAX_TERM_BYTES: usize = 1_400_000_000;
/// A Kogge-Stone adder of 2048 bits needs about 13 million.
pub const MAX_BDD_NODES: usize = 24_000_000;
/// In 32-bit words, for the polynomial of backward rewriting.
pub const MAX_POLYNOMIAL_WORDS: usize = 120_000_000;
/// In the closed cases that a later one may repeat. The checker keeps as many.
pub const MAX_REMEMBERED_NODES: usize = 4_000_000;
pub const MAX_SAT_VARIABLES: usize = 2_000_000;
pub const MAX_EXHAUSTIVE_INPUTS: usize = 32;
/// For the SAT problem behind one fact about words.
pub const MAX_FACT_CONFLICTS: u64 = 20_000;
