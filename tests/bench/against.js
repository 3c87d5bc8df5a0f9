/** Compares this checkout with another. A shared machine's speed drifts, so only figures of one run can be compared. */

import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { Failure, outputOf } from '../../web/tools/shell.js';
import { duration, table } from './report.js';

/** A ratio above this is listed at the end. */
const SLOWER = 1.1;

/** @typedef {{ name: string, host: string, measure: string, ours?: number, theirs?: number }} Comparison */

/**
 * Fails unless the checkout holds all that will be measured, and gives its commit.
 * @param {string} checkout
 * @param {boolean} needsSite
 */
export function describeCheckout(checkout, needsSite) {
  const needed = ['build/lib/node.js', 'build/lib/cli.cjs', ...(needsSite ? ['dist/index.html'] : [])];
  const missing = needed.find((file) => !existsSync(join(checkout, file)));
  if (missing) throw new Failure(`${checkout} has no ${missing}: run \`npm run build\` there`);
  return outputOf('git', ['-C', checkout, 'describe', '--always', '--dirty']) ?? checkout;
}

/**
 * Measures each rival once in each round, and gives each one's results. The order is reversed after a round, so that
 * none always runs on a machine that another has warmed.
 * @template Rival, Result
 * @param {Rival[]} rivals
 * @param {number} rounds
 * @param {(rival: Rival) => Result | Promise<Result>} measure
 * @returns {Promise<Result[][]>}
 */
export async function inTurns(rivals, rounds, measure) {
  const results = rivals.map(() => []);
  const order = [...rivals.keys()];
  for (let round = 0; round < rounds; round++, order.reverse()) {
    for (const index of order) results[index].push(await measure(rivals[index]));
  }
  return results;
}

/**
 * The best round stands for all, since a busy machine only ever adds time.
 * @param {(number | undefined)[]} times
 */
export function least(times) {
  const measured = times.filter((time) => time !== undefined);
  return measured.length > 0 ? Math.min(...measured) : undefined;
}

/**
 * The best cold and the best warm figures of one design. A round with a wrong verdict stands for all.
 * @template {{ verdict: string, cold?: { total: number }, warm?: { total: number } }} Result
 * @param {Result[]} results
 * @param {(verdict: string) => boolean} isRight
 * @returns {Result}
 */
export function bestOf(results, isRight) {
  const quickest = (kind) => {
    const best = least(results.map((result) => result[kind]?.total));
    return results.find((result) => result[kind]?.total === best);
  };
  return results.find(({ verdict }) => !isRight(verdict)) ?? { ...quickest('cold'), warm: quickest('warm').warm };
}

/**
 * @param {Comparison[]} comparisons
 * @param {string} commit
 */
export function printComparisons(comparisons, commit) {
  const print = table({ row: 20, host: 8, measure: 13, here: 8, [`at ${commit}`]: 10, ratio: 5 });
  const rated = comparisons.map((row) => ({ ...row, ratio: row.ours / row.theirs }));
  for (const { name, host, measure, ours, theirs, ratio } of rated) {
    print([name, host, measure, duration(ours), duration(theirs), ratio ? ratio.toFixed(2) : '-']);
  }
  const known = rated.filter(({ ratio }) => ratio);
  if (known.length === 0) return;
  const mean = Math.exp(known.reduce((sum, { ratio }) => sum + Math.log(ratio), 0) / known.length);
  const slower = known.filter(({ ratio }) => ratio > SLOWER).map((row) => `${row.name} (${row.host}, ${row.measure})`);
  console.log(`\nA ratio above 1 is slower here. The geometric mean is ${mean.toFixed(2)}.`);
  console.log(`Above ${SLOWER.toFixed(2)}: ${slower.join(', ') || 'none'}.`);
}
