import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { root, write } from '../../web/tools/shell.js';
import { RACING, requestFor, RIGHT, SPEC, WRONG } from '../support/designs.js';
import { CLI, execute, outputOf, scratch } from '../support/process.js';

const SAMPLE = join(root, 'crate/engine/tests/certificates/samples/saturation');

/** Has a certificate written for right.v, changes it with `edit`, and hands it to `sumcarry check`. */
async function check(t, { args, edit = (text) => text }, { code, printed }) {
  const cwd = scratch(t, { 'right.v': RIGHT, 'renamed.v': RIGHT.replaceAll('\n', '\r\n'), 'wrong.v': WRONG });
  await outputOf(process.execPath, [CLI, 'verify', 'right.v', '--certificate', 'proof'], { cwd });
  write(join(cwd, 'proof'), edit(readFileSync(join(cwd, 'proof'), 'utf8')));
  const result = await execute(process.execPath, [CLI, 'check', ...args, '--certificate', 'proof'], { cwd });
  assert.equal(result.code, code, result.stdout + result.stderr);
  assert.match(result.stdout, printed);
}

const accepted = { code: 0, printed: /^ACCEPTED[^]*mul[^]*p = a \* b/ };
const refused = (printed) => ({ code: 1, printed: new RegExp(`^NOT ACCEPTED .*${printed}`) });

const CASES = {
  'its own design': [{ args: ['right.v'] }, accepted],
  'its own top and specification': [{ args: ['right.v', '--top', 'mul', '--spec', SPEC] }, accepted],
  'the same text in another file': [{ args: ['renamed.v'], edit: (text) => text.replaceAll('\n', '\r\n') }, accepted],
  'a sample from an earlier release': [
    { args: [`${SAMPLE}.v`], edit: () => readFileSync(`${SAMPLE}.certificate`) },
    { code: 0, printed: /^ACCEPTED/ },
  ],
  'a netlist that is numbered otherwise': [
    { args: ['right.v'], edit: (text) => text.replace('"netlist":"', '"netlist":"0') },
    { code: 0, printed: /^ACCEPTED +The certificate was renewed/ },
  ],
  'another design': [{ args: ['wrong.v'] }, refused('other source files')],
  'another top': [{ args: ['right.v', '--top', 'half'] }, refused('another module')],
  'another specification': [{ args: ['right.v', '--spec', 'p = a + b'] }, refused('another specification')],
  'a damaged step': [
    { args: ['right.v'], edit: (text) => text.replace(/^(rewrite 0 \d+) \d+/m, '$1 1') },
    refused('fails at line \\d+: two literals have different'),
  ],
  'a missing end': [{ args: ['right.v'], edit: (text) => text.replace(/rebuild\n$/, '') }, refused('steps end before')],
  'an empty file': [{ args: ['right.v'], edit: () => '' }, refused('not a Sumcarry certificate')],
  'a refusal as JSON': [{ args: ['wrong.v', '--json'] }, { code: 1, printed: /^{\s*"accepted": ?false/ }],
};

for (const [name, [input, expect]] of Object.entries(CASES)) test(`check: ${name}`, (t) => check(t, input, expect));

test('check prints the conditions and the warnings, and writes a renewed certificate', async (t) => {
  const cwd = scratch(t, { 'racing.v': RACING });
  const run = (command, ...rest) => outputOf(process.execPath, [CLI, command, 'racing.v', ...rest], { cwd });
  await run('verify', '--param', 'N=3', '--certificate', 'proof');
  const proof = readFileSync(join(cwd, 'proof'), 'utf8');
  write(join(cwd, 'old'), proof.replace('"netlist":"', '"netlist":"0'));
  assert.match(
    await run('check', '--certificate', 'old', '--renewed', 'new'),
    /^ACCEPTED, with a warning[^]*params +N = 3/,
  );
  assert.equal(readFileSync(join(cwd, 'new'), 'utf8'), proof);
});

test('the JavaScript API writes and checks a certificate', async (t) => {
  const { Verifier } = await import('../../build/lib/node.js');
  const verifier = new Verifier();
  t.after(() => verifier.dispose());
  const { certificate } = await verifier.verify(requestFor(RIGHT, { certificate: true }));
  assert.equal((await verifier.check(requestFor(RIGHT), certificate)).accepted, true);
  assert.equal((await verifier.check(requestFor(WRONG), certificate)).accepted, false);
  assert.equal((await verifier.check(requestFor(RIGHT), undefined)).accepted, false);
  assert.equal((await verifier.verify(requestFor(WRONG, { certificate: true }))).certificate, undefined);
});
