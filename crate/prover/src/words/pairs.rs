//! Which words to prove equal: the two sides of each claim, and inner words that simulate alike.

use super::form::Definition;
use super::samples::Assumed;
use crate::limits::{MAX_INNER_PAIRS, MIN_PAIRED_BITS};
use rustc_hash::FxHashMap;
use sumcarry_kernel::ClaimBit;
use sumcarry_netlist::{Lit, Netlist, Word};

/// Two words of one width. The first is to give way to the second.
pub(super) type Pair = [Vec<Lit>; 2];

/// The bits of each claim that are still open, actual and expected.
pub(super) fn claimed(claims: &[Vec<ClaimBit>]) -> Vec<Pair> {
    let pair = |bits: &Vec<ClaimBit>| {
        let is_open = |bit: &ClaimBit| bit.sides.is_some_and(|(actual, expected)| actual != expected);
        let open = &bits[bits.iter().position(is_open)?..=bits.iter().rposition(is_open)?];
        let (actual, expected) = open.iter().map(|bit| bit.sides.unwrap_or_default()).unzip();
        Some([actual, expected])
    };
    claims.iter().filter_map(pair).collect()
}

/// The bits of a word, and whether the specification has it.
struct Candidate<'d> {
    bits: &'d [Lit],
    is_specified: bool,
}

/// Where one word begins within another, and goes on like it to the top of either. The operands of the specification's
/// products count as words.
pub(super) fn inner(definitions: &[Definition], netlist: &Netlist, assumed: &Assumed) -> Vec<Pair> {
    let mut words: Vec<Candidate> =
        definitions.iter().map(|found| Candidate { bits: &found.outputs, is_specified: found.is_word() }).collect();
    for operand in netlist.words().iter().flat_map(Word::operands) {
        let is_logic = operand.bits.iter().any(|&bit| !netlist.gate(bit).is_leaf());
        if is_logic && words.iter().all(|word| word.bits != operand.bits) {
            words.push(Candidate { bits: &operand.bits, is_specified: true });
        }
    }
    words.retain(|word| word.bits.len() >= MIN_PAIRED_BITS);
    let has_words = words.iter().any(|word| word.is_specified);
    let mut by_lowest = FxHashMap::<_, Vec<(usize, bool)>>::default();
    for (index, word) in words.iter().enumerate() {
        for is_inverted in [false, true] {
            by_lowest.entry(assumed.of(word.bits[0] ^ is_inverted)).or_default().push((index, is_inverted));
        }
    }
    let mut pairs = Vec::new();
    for (index, outer) in words.iter().enumerate() {
        for start in 0..=outer.bits.len() - MIN_PAIRED_BITS {
            for &(other, is_inverted) in by_lowest.get(&assumed.of(outer.bits[start])).into_iter().flatten() {
                let (inner, rest) = (&words[other], &outer.bits[start..]);
                let width = inner.bits.len().min(rest.len());
                let mut pair =
                    [rest[..width].to_vec(), inner.bits[..width].iter().map(|&bit| bit ^ is_inverted).collect()];
                let is_new = other < index || other > index && start > 0;
                let varies = assumed.of(pair[0][width / 2]) != assumed.of(Lit::FALSE);
                if is_new
                    && varies
                    && pair[0] != pair[1]
                    && (outer.is_specified || inner.is_specified || !has_words)
                    && assumed.are_alike(&pair[0], &pair[1])
                {
                    // A word that gave way in part would be torn in two. Else gates give way to the bits of a word.
                    if width < rest.len() || width == inner.bits.len() && outer.is_specified && !inner.is_specified {
                        pair.reverse();
                    }
                    pairs.push(pair);
                }
                if pairs.len() == MAX_INNER_PAIRS {
                    return pairs;
                }
            }
        }
    }
    pairs
}
