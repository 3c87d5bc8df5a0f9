//! Lemmas about modules. `prove` states one, and begins a proof of its own that ends at `qed`. `instance` copies a
//! proved lemma onto the ports of an instance, for `apply` to merge.

use crate::limits::{MAX_WORD_BITS, MAX_WORD_WORK};
use crate::numbers::Numbers;
use crate::{Checked, Fault, Subject, require, within};
use std::collections::BTreeMap;
use sumcarry_netlist::limits::MAX_GATES;
use sumcarry_netlist::{Claim, Design, Flattened, Gate, Lemma, Lit, Netlist, Problem, Word, flatten_module};
use sumcarry_source::Budget;

/// The lemmas whose proofs have been checked, by their numbers.
pub type Proved = BTreeMap<usize, Lemma>;

/// A lemma about one instance: wherever the condition is 1, the literals of each pair are equal.
pub struct Instance {
    pub condition: Lit,
    pub pairs: Vec<(Lit, Lit)>,
}

/// The rest of a `prove` step, after its number.
pub fn read(design: &Design, numbers: &mut Numbers, budget: &Budget) -> Checked<Lemma> {
    let module = numbers.below(design.modules.len())?;
    let mut netlist = Netlist::new(design.modules[module].inputs.len() + design.modules[module].outputs.len());
    let mut words = Vec::new();
    numbers.counted(|numbers| {
        match numbers.below(8)? {
            5 => {
                let products = numbers.counted(|numbers| numbers.product(&netlist))?;
                words.push(netlist.add_word(Word::sum(products)));
            }
            6 => {
                let quotient = Word::quotient(numbers.lits(&netlist)?, numbers.lits(&netlist)?);
                words.push(netlist.add_word(quotient));
            }
            7 => _ = netlist.word_bit(words[numbers.below(words.len())?], numbers.below(MAX_WORD_BITS)? as u32),
            kind => _ = numbers.gate_of_kind(kind, &mut netlist)?,
        }
        Ok(())
    })?;
    let work = netlist.words().iter().zip(netlist.word_widths()).map(|(word, &width)| work(word, width as usize));
    let work = work.fold(0, usize::saturating_add);
    within(work, MAX_WORD_WORK)?;
    budget.spend(work)?;
    let (condition, pairs) = (numbers.lit(&netlist)?, numbers.rest(|numbers| numbers.pair(&netlist))?);
    Ok(Lemma { module, netlist, condition, pairs })
}

/// A bound on the one-bit products that `lower` makes of a word.
pub fn work(word: &Word, width: usize) -> usize {
    let passes = word.products.iter().map(|product| product.coefficient.magnitude().count_ones() as usize);
    let width = width.max(word.division.as_ref().map_or(0, |division| division.dividend.bits.len()));
    word.operand_bits().count().saturating_mul(width).saturating_mul(passes.max().unwrap_or(1))
}

/// The problem that no input of the module, taken alone, breaks the lemma.
pub fn obligation(design: &Design, lemma: &Lemma, budget: &Budget) -> Checked<(Problem, Flattened)> {
    let flat = flatten_module(design, lemma.module, budget)?;
    let (mut netlist, outputs, flattened) = flat.ok_or(Fault::Invalid("the module has state or a loop"))?;
    let first_output = 1 + netlist.input_count();
    let ports: Vec<Lit> = (1..first_output).map(Lit::of).chain(outputs.iter().map(|bit| bit.value)).collect();
    let mut nodes = Vec::new();
    netlist.instantiate(&lemma.netlist, |number| ports[number], &mut nodes);
    let copy = |lit: Lit| nodes[lit.node()] ^ lit.is_negated();
    let cone = lemma.cone();
    let read = (0..outputs.len()).filter(|bit| cone[first_output + bit]);
    let undefined = netlist.any(read.map(|bit| outputs[bit].undefined));
    let claim = Claim {
        label: String::new(),
        actual: lemma.pairs.iter().map(|pair| copy(pair.0)).collect(),
        expected: lemma.pairs.iter().map(|pair| copy(pair.1)).collect(),
        undefined: vec![undefined; lemma.pairs.len()],
    };
    Ok((Problem::new(netlist, vec![claim], copy(lemma.condition), Lit::TRUE), flattened))
}

/// Adds the copy to `netlist`, which extends the problem's. What depends on an output that flattening never read is
/// left out: such a pair is dropped, and such a condition is never met.
pub fn instance(
    Subject { design, flattened, .. }: Subject,
    proved: &Proved,
    numbers: &mut Numbers,
    netlist: &mut Netlist,
    budget: &Budget,
) -> Checked<Instance> {
    let lemma = proved.get(&numbers.below(usize::MAX)?).ok_or(Fault::Invalid("no lemma of this number is proved"))?;
    let (module, hierarchy) = (&design.modules[lemma.module], &flattened.hierarchy);
    let (scope, moment) = (numbers.below(hierarchy.scopes.len())?, numbers.below(hierarchy.moment_count())?);
    require(hierarchy.scopes[scope].module as usize == lemma.module, "the instance is of another module")?;
    require(hierarchy.scopes_are_functions(), "the design has a loop")?;
    let port = |number: usize| match module.inputs.get(number) {
        // No needed output depends on an input that flattening never read, so that input may be anything.
        Some(&node) => Some(hierarchy.lit(moment, scope, Lit::of(node as usize)).unwrap_or(Lit::FALSE)),
        None => hierarchy.lit(moment, scope, module.outputs[number - module.inputs.len()]),
    };
    let mut nodes = Vec::new();
    netlist.instantiate(&lemma.netlist, |number| port(number).unwrap_or(Lit::FALSE), &mut nodes);
    within(netlist.node_count(), 2 * MAX_GATES)?;
    let mut is_missing = vec![false; nodes.len()];
    for (node, &gate) in lemma.netlist.gates().iter().enumerate() {
        let (mut missing, mut work) = (matches!(gate, Gate::Input(number) if port(number as usize).is_none()), 1);
        lemma
            .netlist
            .for_each_operand(node, |operand| (missing, work) = (missing || is_missing[operand.node()], work + 1));
        is_missing[node] = missing;
        budget.spend(work)?;
    }
    let copy = |lit: Lit| (!is_missing[lit.node()]).then(|| nodes[lit.node()] ^ lit.is_negated());
    let pairs = lemma.pairs.iter().filter_map(|&(old, new)| Some((copy(old)?, copy(new)?))).collect();
    Ok(Instance { condition: copy(lemma.condition).unwrap_or(Lit::FALSE), pairs })
}
