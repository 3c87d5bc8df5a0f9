import assert from 'node:assert/strict';
import { test } from 'node:test';
import { verify } from 'sumcarry';

// Division has no canonical form, so only trying all 2^29 inputs decides this.
const design = (result) => `module top(input [21:0] a, input [6:0] b, output [21:0] y);
  wire [7:0] divisor = {b, 1'b1};
  wire [21:0] quotient = a / divisor, remainder = a % divisor;
  assign y = ${result};
endmodule`;

function run(result, spec) {
  return verify({ files: [{ name: 'top.v', content: design(result) }], spec, workers: 2, timeout: 1200 });
}

test('two workers share an exhaustive run, and a case that the assumptions rule out is no error', async () => {
  const spec = 'assume (a[0] ^ a[1]) == a[1]; y = a';
  const report = await run('quotient * divisor + remainder', spec);
  assert.deepEqual([report.verdict, report.method, report.spec], ['proved', 'exhaustive', spec]);
  assert.deepEqual(report.claims[0].provedBits, [[0, 21]]);
  assert.ok('cases' in report.milliseconds);
  const { runs, end } = report.tactics.find(({ name }) => name === 'every input');
  assert.ok(runs >= 2 && end === 'closed', 'the tactics of both workers are in the report');
  assert.ok(!('cases' in report) && !('unknown' in report));
});

test('a fault that one worker finds is explained by the first', async () => {
  const rare = "{a, b} == 29'h12345677";
  const report = await run(
    `quotient * divisor + remainder + (quotient * divisor + remainder == a && ${rare})`,
    'y = a',
  );
  assert.equal(report.verdict, 'refuted');
  assert.deepEqual(report.counterexample.inputs, { a: `0x${(0x12345677 >> 7).toString(16)}`, b: '0x77' });
});
