/** The command line and the API under `ulimit -v`, as batch systems set it. */

import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { hasGrammar } from '../../web/tools/grammar.js';
import { root } from '../../web/tools/shell.js';
import { packageWithFault } from '../support/broken-engine.js';
import { ENDLESS, RIGHT, SPEC, WRONG } from '../support/designs.js';
import { CLI, execute, outputOf, scratch } from '../support/process.js';

const FLAG = '--disable-wasm-trap-handler';
const FARM = 8_000_000;
const applies = process.platform === 'linux' && process.arch === 'x64' && process.allowedNodeEnvironmentFlags.has(FLAG);
const options = { skip: !applies && `this needs Linux on x86-64, and a Node with ${FLAG}` };
const withGrammar = { skip: options.skip || (!hasGrammar() && 'the grammar is not built') };

const FILES = {
  'right.v': RIGHT,
  'hard.v': ENDLESS.verilog,
  // Each of these is loaded before the command line, with --require.
  'announce.cjs': 'console.error(`started ${process.pid}`);',
  'many-processors.cjs': "require('node:os').availableParallelism = () => 64;",
  'older-node.cjs': 'process.allowedNodeEnvironmentFlags = new Set();',
  'refused-memory.cjs': `if (process.execArgv.includes('${FLAG}')) process.abort();`,
};

/** The arguments of an `sh` that becomes Node under a limit in kB. */
function underLimit(limit, args, redirection = '') {
  return ['-c', `ulimit -c 0; ulimit -v ${limit}; exec "$@" ${redirection}`, 'sh', process.execPath, ...args];
}

async function run(t, args, { limit = FARM, preload, redirection, cwd = scratch(t, FILES), ...rest } = {}) {
  const node = [...(preload ? ['--require', `./${preload}.cjs`] : []), CLI, ...args];
  const result = await execute('sh', underLimit(limit, node, redirection), { cwd, ...rest });
  return { ...result, text: result.stdout + result.stderr };
}

for (const limit of [2_000_000, FARM, 16_000_000]) {
  test(`generate, verify and check work under ${limit} kB`, options, async (t) => {
    const cwd = scratch(t);
    const { stdout: input } = await run(t, ['generate', '--width', '8'], { limit });
    const proof = await run(t, ['verify', '-', '--json', '--certificate', 'proof'], { limit, cwd, input });
    assert.deepEqual([proof.code, JSON.parse(proof.stdout).verdict], [0, 'proved'], proof.text);
    const checked = await run(t, ['check', '-', '--certificate', 'proof'], { limit, cwd, input });
    assert.match(checked.text, /^ACCEPTED/);
    assert.equal(checked.code, 0);
  });
}

test('a refutation and an error keep their exit codes', options, async (t) => {
  assert.equal((await run(t, ['verify', '-', '--spec', SPEC], { input: WRONG })).code, 1);
  assert.equal((await run(t, ['verify', 'absent.v'])).code, 3);
});

test('a file that is named by its descriptor is still open', options, async (t) => {
  const { code, text } = await run(t, ['verify', '/dev/fd/5'], { redirection: '5< right.v' });
  assert.equal(code, 0, text);
});

test('workers run, and no more of them than fit', options, async (t) => {
  // Only trying all 2^29 inputs shows that the order of the turns does not matter.
  const input = `module top(input [28:0] a, output [28:0] y);
    function automatic [4:0] ring(input [28:0] turns, input integer stride);
      ring = 1;
      for (int i = 0; i < 29; i++) if (turns[i * stride % 29]) ring = {ring[3:0], ring[4]};
    endfunction
    assign y = a ^ (ring(a, 1) != ring(a, 12));
  endmodule`;
  const args = ['verify', '-', '--json', '--timeout', '1200', '--spec', 'assume (a[0] ^ a[1]) == a[1]; y = a'];
  const { stdout, text } = await run(t, args, { input, preload: 'many-processors' });
  const { verdict, milliseconds } = JSON.parse(stdout);
  assert.equal(verdict, 'proved', text);
  assert.ok('cases' in milliseconds);
});

test('the grammar runs beside the engine', withGrammar, async (t) => {
  const input = 'module top(input a, b, output y);\nassign y = (a & b;\nendmodule\n';
  for (const limit of [FARM, 16_000_000]) {
    // A busy machine may miss the grammar's time limit, which by design leaves the diagnostic as it was.
    let text = '';
    for (let attempt = 0; attempt < 10 && !text.includes('syntax error:'); attempt++) {
      ({ text } = await run(t, ['verify', '-'], { input, limit }));
    }
    assert.match(text, /syntax error: expected/);
  }
});

test('a second process is started only under a limit that calls for it', options, async (t) => {
  const starts = async (limit) => {
    const { code, stderr } = await run(t, ['verify', 'right.v'], { limit, preload: 'announce' });
    assert.equal(code, 0);
    return stderr.match(/^started/gm).length;
  };
  assert.deepEqual([await starts('unlimited'), await starts(2 ** 40), await starts(FARM)], [1, 1, 2]);
});

test('ending the job ends the second process too', options, async (t) => {
  const args = ['--require', './announce.cjs', CLI, 'verify', 'hard.v', '--spec', ENDLESS.spec, '--timeout', '600'];
  const job = spawn('sh', underLimit(FARM, args), { cwd: scratch(t, FILES) });
  let printed = '';
  const announced = () => [...printed.matchAll(/started (\d+)\n/g)].map(([, id]) => id);
  while (announced().length < 2) printed += await once(job.stderr, 'data');
  job.kill('SIGTERM');
  assert.deepEqual(await once(job, 'exit'), [null, 'SIGTERM']);
  assert.throws(() => readFileSync(join('/proc', announced()[1], 'stat')), { code: 'ENOENT' });
});

for (const [name, preload, advice] of [
  ['a Node without the flag', 'older-node', /8000000 kB.* Raise the limit to \d+ kB, or use Node 20\.15/],
  ['a limit at which V8 gives up', 'refused-memory', /8000000 kB of address space\. Raise that limit\.$/],
]) {
  test(`${name} is told what to do`, options, async (t) => {
    const { code, stdout } = await run(t, ['verify', 'right.v', '--json'], { preload });
    const [diagnostic] = JSON.parse(stdout).diagnostics;
    assert.deepEqual([code, diagnostic.code], [3, 'address-space']);
    assert.match(diagnostic.message, advice);
  });
}

test('a run that is short of memory names the limit', options, async (t) => {
  // `unreachable`, by which a failed allocation ends.
  const cli = join(packageWithFault(t, [0x00]), 'cli.cjs');
  const { code, stdout } = await execute('sh', underLimit(FARM, [cli, 'verify', '-', '--json']), { input: RIGHT });
  const { reason, advice } = JSON.parse(stdout).unknown;
  assert.deepEqual([code, reason], [2, 'memory']);
  assert.match(advice[0], /^ulimit -v .* Raise that limit/);
});

test('the limit that an older Node is advised to set is enough', options, async (t) => {
  const { text } = await run(t, ['verify', 'right.v'], { preload: 'older-node' });
  const [, limit] = /Raise the limit to (\d+) kB/.exec(text);
  assert.equal((await run(t, ['verify', 'right.v'], { preload: 'older-node', limit })).code, 0);
});

test('the API says which flag its process needs, and works with it', options, async () => {
  const source = `
    import { verify } from 'sumcarry';
    const files = [{ name: 'mul.v', content: ${JSON.stringify(RIGHT)} }];
    console.log(await verify({ files }).then(({ verdict }) => verdict, ({ message }) => message));`;
  const call = (env) => outputOf('sh', underLimit(FARM, ['--input-type=module', '-e', source]), { cwd: root, env });
  const advice = await call({});
  assert.match(advice, /^The engine could not be loaded: ulimit -v /);
  assert.equal(await call({ NODE_OPTIONS: /NODE_OPTIONS=([\w-]+)/.exec(advice)[1] }), 'proved\n');
});
