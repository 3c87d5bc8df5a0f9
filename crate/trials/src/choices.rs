//! The decisions that make one design.
//!
//! Each has a name, and its outcome depends on the seed and that name alone. So one can be changed while all others
//! stay, which is how a design is shrunk. Option 0 is always the plainest.

use std::collections::BTreeMap;
use sumcarry_netlist::Random;

#[derive(Clone)]
pub struct Choices {
    pub seed: u64,
    /// If not, each decision that is not forced takes option 0.
    is_random: bool,
    forced: BTreeMap<String, usize>,
    /// The decisions so far that did not take option 0, in the order in which they were made.
    pub taken: Vec<(String, usize)>,
}

/// FNV-1a, which unlike the standard hasher is the same in every release of Rust.
pub fn hash(text: &str) -> u64 {
    text.bytes().fold(0xcbf2_9ce4_8422_2325, |hash, byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3))
}

impl Choices {
    pub fn new(seed: u64) -> Choices {
        Choices { seed, is_random: true, forced: BTreeMap::new(), taken: Vec::new() }
    }

    /// The plainest design with these decisions, as `evidence.txt` lists them.
    pub fn only(decisions: &[(&str, usize)]) -> Choices {
        let forced = decisions.iter().map(|&(name, option)| (name.into(), option)).collect();
        Choices { is_random: false, forced, ..Choices::new(0) }
    }

    /// The same decisions but for one, with none of them made yet.
    pub fn with(&self, name: &str, option: usize) -> Choices {
        let mut forced = self.forced.clone();
        forced.insert(name.into(), option);
        Choices { forced, taken: Vec::new(), ..*self }
    }

    /// One of the options, each as often as its weight says.
    pub fn weighted<T: Copy>(&mut self, name: &str, options: &[(usize, T)]) -> T {
        let total = options.iter().map(|option| option.0).sum();
        let mut rest = Random(Random(self.seed).word() ^ hash(name)).below(total);
        let mut drawn = 0;
        while self.is_random && rest >= options[drawn].0 {
            rest -= options[drawn].0;
            drawn += 1;
        }
        let index = self.forced.get(name).map_or(drawn, |&forced| forced.min(options.len() - 1));
        if index > 0 && self.taken.iter().all(|(known, _)| known != name) {
            self.taken.push((name.into(), index));
        }
        options[index].1
    }

    pub fn any<T: Copy>(&mut self, name: &str, options: &[T]) -> T {
        self.weighted(name, &options.iter().map(|&option| (1, option)).collect::<Vec<_>>())
    }

    pub fn below(&mut self, name: &str, bound: usize) -> usize {
        self.any(name, &Vec::from_iter(0..bound))
    }

    pub fn percent(&mut self, name: &str, percent: usize) -> bool {
        self.weighted(name, &[(100 - percent, false), (percent, true)])
    }

    /// Leaves the items as they are, or shuffles them.
    pub fn arrange<T>(&mut self, name: &str, items: &mut [T]) {
        let order = self.below(name, 24) as u64;
        if order > 0 {
            Random(order).shuffle(items);
        }
    }
}
