import assert from 'node:assert/strict';
import { test } from 'node:test';
import { bundle } from '../../web/tools/bundle.js';

const { runOf, whatIsLeft } = await import(
  `data:text/javascript,${encodeURIComponent(await bundle('web/api/wording.ts'))}`
);

test('what is left names the bits that are not proved, and only what the goal has', () => {
  const claim = (label, width, ...provedBits) => ({ label, width, provedBits });
  const claims = [claim('p', 8, [1, 2], [4, 4]), claim('q', 4, [0, 3]), claim('r', 2, [0, 0]), claim('s', 3)];
  const left = { inputs: 1, gates: 1_234_567, adders: 0, words: 0, closedCases: 0 };
  assert.deepEqual(whatIsLeft({ claims, unknown: { left } }), [
    'Bits 0, 3, 5 to 7 of `p`.',
    'Bit 1 of `r`.',
    'Bits 0 to 2 of `s`.',
    'The open goal has 1 input bit and 1,234,567 gates.',
  ]);
  const more = whatIsLeft({ unknown: { left: { ...left, adders: 100, words: 2, closedCases: 3 } } });
  assert.match(more.join('\n'), /with 100 known adders\.\n.* 2 arithmetic terms .*\n.* 3 cases/);
  assert.deepEqual(whatIsLeft({ claims, unknown: {} }), []);
});

test('a run has a row for each stretch of like cycles, and one for the cycle 0 of the specification', () => {
  const timed = ['0xf', '0xf', '0x1', '0x1', '0x1', '0x1'].map((hex, cycle) => [`a@${cycle}`, hex]);
  const formats = Object.fromEntries(timed.map(([key]) => [key, { width: 4, signed: true }]));
  const example = { inputs: { mode: '0x1', ...Object.fromEntries(timed) }, formats };
  const { rows, start, inputs } = runOf({ ...example, startCycle: 3 });
  assert.deepEqual(rows.map(String), ['Cycle,a', '0..1,-1', '2,1', '3,1', '4..5,1']);
  assert.deepEqual([start, inputs], [3, { mode: '0x1' }]);
  assert.equal(runOf(example), undefined);
});
