/**
 * `npm run plant [COUNT [PATTERN]]` plants bugs in a scratch copy of the kernel, and runs the mutation campaign on each in
 * turn, or on those whose name matches the pattern.
 * It passes if every bug is found, and the checker refuses every false proof. The shipped kernel is not touched.
 */

import { spawnSync } from 'node:child_process';
import { appendFileSync, cpSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Failure, main, root, run } from '../../web/tools/shell.js';
import { nativeCargo } from '../../web/tools/toolchain.js';

/** Each replaces some text of a file in `crate/kernel/src`. `BUG` is true while that bug is switched on. */
const BUGS = [
  {
    name: 'products with equal hashes are taken as equal, with a weak hash',
    file: 'rewrite/terms.rs',
    right: 'self.shape(Atom(id)) == Shape::Product(factors)',
    wrong: 'BUG || self.shape(Atom(id)) == Shape::Product(factors)',
    hashMask: 0,
  },
  {
    name: 'c(x) = 0 for x up to 2',
    file: 'rewrite/rules.rs',
    right: 'summary.bound <= 1',
    wrong: 'summary.bound <= 1 + u64::from(BUG)',
  },
  {
    name: 'the range rule allows three values',
    file: 'rewrite/rules.rs',
    right: 'i64::from(least) > 1',
    wrong: 'i64::from(least) > 1 + i64::from(BUG)',
  },
  {
    name: 'any two adder outputs exclude each other',
    file: 'rewrite/expand.rs',
    right: 'self.canonical.is_at_most_one(&both)',
    wrong: 'BUG || self.canonical.is_at_most_one(&both)',
  },
  {
    name: 'an inverted cell enters an adder upright',
    file: 'rewrite/tree.rs',
    right: 'self.terms.cell(operand)',
    wrong: 'self.terms.cell(if BUG { operand.positive() } else { operand })',
  },
  {
    name: 'terms of three or more leaves are lost from a cell',
    file: 'rewrite/cells.rs',
    right: '.filter(|&(_, coefficient)| coefficient != 0)',
    wrong: '.filter(|&(mask, coefficient): &(u32, i32)| coefficient != 0 && !(BUG && mask.count_ones() > 2))',
  },
  {
    name: 'the constant is dropped from a form',
    file: 'rewrite/words.rs',
    right: 'return Ok(odd_atoms(&self.value(lit)?));',
    wrong: 'return Ok(odd_atoms(&self.value(lit)?).into_iter().filter(|&atom| !(BUG && atom == Atom::ONE)).collect());',
  },
  {
    name: 'both cases of a split on a signal suppose that it is 1',
    file: 'goal/mod.rs',
    right: 'for lit in [signal, !signal]',
    wrong: 'for lit in [signal, signal ^ (is_input || !BUG)]',
  },
  {
    name: 'a merge under hypotheses is tested in one direction',
    file: 'goal/hypothesis.rs',
    right: '[[old, !new], [!old, new]]',
    wrong: '[if BUG && !hypotheses.is_empty() { [!old, new] } else { [old, !new] }, [!old, new]]',
  },
  {
    name: 'a kept hypothesis is inverted',
    file: 'goal/hypothesis.rs',
    right: '.expect("the root is copied"), hypothesis)',
    wrong: '.expect("the root is copied"), hypothesis ^ BUG)',
  },
  {
    name: 'forms of equal length are taken as equal',
    file: 'goal/mod.rs',
    right: 'forms[0] == forms[1]',
    wrong: 'forms[0] == forms[1] || (BUG && forms[0].len() == forms[1].len())',
  },
  {
    name: 'the last pair is not compared',
    file: 'goal/mod.rs',
    right: 'equal[index] = ',
    wrong: 'equal[index] = (BUG && index + 1 == pairs.len()) || ',
  },
  {
    name: 'a lemma is applied where its assumptions do not hold',
    file: 'goal/lemma.rs',
    right: 'condition != Lit::TRUE && ',
    wrong: '!BUG && condition != Lit::TRUE && ',
  },
  {
    name: "a lemma's obligation compares its right sides with themselves",
    file: 'goal/lemma.rs',
    right: '(here(old), here(new))',
    wrong: '(here(if BUG { new } else { old }), here(new))',
  },
  {
    name: 'a number is taken to be less than its greatest value',
    file: 'goal/facts.rs',
    right: '.plus(greatest))',
    wrong: '.plus(greatest - i32::from(BUG)))',
  },
  {
    name: 'an identity is checked in its lowest bit alone',
    file: 'goal/facts.rs',
    right: '&[], fact.width(), moves)',
    wrong: '&[], if BUG { Some(1) } else { fact.width() }, moves)',
  },
  {
    name: 'a word is taken to have more bits than it has',
    file: 'goal/facts.rs',
    right: 'fact.width() == Some(bits.len()) && self.reduces(&fact.polynomial, &meaning, fact.width(), &[])?',
    wrong: '(BUG || fact.width() == Some(bits.len())) && self.reduces(&fact.polynomial, &meaning, Some(bits.len()), &[])?',
  },
  {
    name: 'a divisor may be 0',
    file: 'goal/facts.rs',
    right: 'self.reduces(&positive.polynomial, &[term(1, &[divisor]), term(-1, &[])], None, &[])?',
    wrong: '(BUG || self.reduces(&positive.polynomial, &[term(1, &[divisor]), term(-1, &[])], None, &[])?)',
  },
  {
    name: 'an inequality may be multiplied by a negative number',
    file: 'facts/mod.rs',
    right: 'is_positive && facts',
    wrong: '(BUG || is_positive) && facts',
  },
  {
    name: 'a sum of congruences may have any modulus',
    file: 'facts/mod.rs',
    right: 'divides(&(scale * modulus), &divisor)',
    wrong: 'BUG || divides(&(scale * modulus), &divisor)',
  },
  {
    name: 'a sum is rounded too far',
    file: 'facts/mod.rs',
    right: 'slack > -scale',
    wrong: 'slack + i32::from(BUG) > -scale',
  },
  {
    name: 'a multiple is rounded too far',
    file: 'facts/mod.rs',
    right: 'slack < *modulus',
    wrong: 'slack - i32::from(BUG) < *modulus',
  },
  {
    name: 'one bound makes an equation',
    file: 'facts/mod.rs',
    right: 'sides[1] == *below',
    wrong: '(BUG || sides[1] == *below)',
  },
  {
    name: 'any fact refutes a hypothesis',
    file: 'goal/facts.rs',
    right: 'known(absurd).is_absurd()',
    wrong: '(BUG || known(absurd).is_absurd())',
  },
  {
    name: 'a model counts as a conflict',
    file: 'goal/facts.rs',
    right: 'let is_conflict =',
    wrong: 'let is_conflict = BUG ||',
  },
  {
    name: 'words are merged under a hypothesis',
    file: 'goal/facts.rs',
    right: 'hypotheses.is_empty()',
    wrong: '(BUG || hypotheses.is_empty())',
  },
  {
    name: 'an invariant need not hold after the first cycle',
    file: 'goal/invariant.rs',
    right: '&system.first, false,',
    wrong: 'if BUG { &system.later } else { &system.first }, BUG,',
  },
  {
    name: 'an invariant need not be kept by later cycles',
    file: 'goal/invariant.rs',
    right: '&system.later, true,',
    wrong: 'if BUG { &system.first } else { &system.later }, !BUG,',
  },
  {
    name: 'cases with one key are taken as equal',
    file: 'goal/again.rs',
    right: 'if ours == theirs',
    wrong: 'if BUG || ours == theirs',
  },
];

const SWITCH = `
fn planted(bug: usize) -> bool {
    static CHOSEN: std::sync::OnceLock<usize> = std::sync::OnceLock::new();
    *CHOSEN.get_or_init(|| std::env::var("PLANTED_BUG").unwrap().parse().unwrap()) == bug
}
`;

/**
 * @param {string} path
 * @param {string} old
 * @param {string} replacement
 */
function patch(path, old, replacement) {
  const parts = readFileSync(path, 'utf8').split(old);
  if (parts.length < 2) throw new Failure(`${path} no longer holds \`${old}\`: bring its bug up to date`);
  writeFileSync(path, parts.join(replacement));
}

/** @returns {Promise<string>} the campaign, built on the faulty kernel */
async function build() {
  const kernel = join(root, 'target/planted/kernel');
  rmSync(kernel, { recursive: true, force: true });
  cpSync(join(root, 'crate/kernel'), kernel, { recursive: true });
  patch(join(kernel, 'Cargo.toml'), 'path = "../', 'path = "../../../crate/');
  appendFileSync(join(kernel, 'src/lib.rs'), SWITCH);
  BUGS.forEach(({ file, right, wrong }, index) =>
    patch(join(kernel, 'src', file), right, wrong.replaceAll('BUG', `crate::planted(${index})`)),
  );
  const options = ['--profile', 'quick', '-p', 'sumcarry-campaign', '--config', `paths=[${JSON.stringify(kernel)}]`];
  await run(await nativeCargo(), ['build', ...options]);
  const [built, kept] = [join(root, 'target/quick/campaign'), join(root, 'target/planted/campaign')];
  cpSync(built, kept);
  rmSync(built);
  return kept;
}

main(async () => {
  const [campaign, count] = [await build(), process.argv[2] ?? '5000'];
  console.log('| planted bug | false proofs | of these refused | other faults found |\n| --- | --- | --- | --- |');
  const missed = BUGS.filter(({ name, hashMask = 0xffffffff }, index) => {
    if (!new RegExp(process.argv[3] ?? '').test(name)) return false;
    const env = { ...process.env, PLANTED_BUG: `${index}` };
    const { stdout, stderr } = spawnSync(campaign, ['0', count, `${hashMask}`], { env, encoding: 'utf8' });
    if (stdout === '') throw new Failure(`the campaign did not finish on "${name}":\n${stderr}`);
    const [refused, accepted, others] = ['FalseProofRefused', 'FalseProofAccepted', 'TrueProofRefused|FalseProvedBit']
      .map((findings) => [...stdout.matchAll(new RegExp(`(\\d+) (?:${findings}) by`, 'g'))])
      .map((lines) => lines.reduce((sum, [, found]) => sum + Number(found), 0));
    console.log(`| ${name} | ${refused + accepted} | ${refused} | ${others} |`);
    return accepted > 0 || refused + others === 0;
  });
  if (missed.length > 0) throw new Failure(`not caught: ${missed.map(({ name }) => name).join('; ')}`);
});
