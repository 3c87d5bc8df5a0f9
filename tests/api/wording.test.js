import assert from 'node:assert/strict';
import { test } from 'node:test';
import { bundle } from '../../web/tools/bundle.js';

const { whatIsLeft } = await import(`data:text/javascript,${encodeURIComponent(await bundle('web/api/wording.ts'))}`);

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
