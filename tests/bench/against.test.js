import assert from 'node:assert/strict';
import { test } from 'node:test';
import { bestOf, describeCheckout, inTurns, printComparisons } from './against.js';

const isProved = (verdict) => verdict === 'proved';
const round = (verdict, cold, warm) => ({ verdict, cold: { total: cold }, warm: warm && { total: warm } });

test('rivals take turns, and each gets its own results', async () => {
  let clock = 0;
  const results = await inTurns(['a', 'b'], 3, (rival) => `${rival}${clock++}`);
  assert.deepEqual(results, [
    ['a0', 'a3', 'a4'],
    ['b1', 'b2', 'b5'],
  ]);
});

test('the best cold and warm times may be of different rounds, and one wrong verdict is never hidden', () => {
  const rounds = [round('proved', 9, 2), round('proved', 7, 3), round('proved', 8)];
  assert.deepEqual(bestOf(rounds, isProved), round('proved', 7, 2));
  assert.equal(bestOf([...rounds, round('unknown', 99)], isProved).verdict, 'unknown');
});

test('the comparison names the slower rows, and leaves a row with no time out of the mean', (t) => {
  const log = t.mock.method(console, 'log', () => {});
  const row = (name, ours, theirs) => ({ name, host: 'node', measure: 'warm', ours, theirs });
  printComparisons([row('slow', 80, 10), row('quick', 10, 20), row('new', 10, undefined)], 'abc1234');
  const text = log.mock.calls.map((call) => call.arguments.join()).join('\n');
  assert.match(text, /\| slow .*\| 80 ms +\| 10 ms +\| 8\.00/);
  assert.match(text, /geometric mean is 2\.00\.\nAbove 1\.10: slow \(node, warm\)\.$/);
});

test('a checkout that is not built is refused before anything is measured', () => {
  assert.throws(() => describeCheckout(import.meta.dirname, false), /has no build\/lib\/node\.js/);
});
