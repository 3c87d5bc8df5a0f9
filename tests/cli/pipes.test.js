/** Standard streams that are non-blocking pipes, with a slow partner at the other end. */

import assert from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, constants, openSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { join } from 'node:path';
import { test } from 'node:test';
import { setTimeout as pause } from 'node:timers/promises';
import { RIGHT } from '../support/designs.js';
import { CLI, execute, scratch } from '../support/process.js';

const options = { skip: process.platform === 'win32' && 'it has no named pipes of this kind' };
const PIPE_BYTES = 1 << 16;

/**
 * Starts the command line with a non-blocking pipe as one of its streams, and gives the pipe's other end. Node would
 * make a child's standard streams blocking, so the pipe goes in as descriptor 3, and a shell moves it.
 */
async function start(t, args, stream) {
  const path = join(scratch(t), 'pipe');
  execFileSync('mkfifo', [path]);
  // With this open, neither end waits for the other to be opened.
  const both = openSync(path, constants.O_RDWR);
  const theirs = openSync(path, (stream === 0 ? constants.O_RDONLY : constants.O_WRONLY) | constants.O_NONBLOCK);
  const ours = await open(path, stream === 0 ? 'w' : 'r');
  t.after(() => ours.close());
  const shell = ['-c', `exec "$@" ${stream}${stream === 0 ? '<' : '>'}&3 3>&-`, 'sh', process.execPath, CLI, ...args];
  const env = { ...process.env, FORCE_COLOR: undefined };
  const child = spawn('sh', shell, { stdio: ['ignore', 'pipe', 'ignore', theirs], env });
  for (const descriptor of [both, theirs]) closeSync(descriptor);
  const ended = Promise.all([once(child, 'close'), child.stdout.toArray()]);
  return { pipe: ours, result: ended.then(([[code], chunks]) => ({ code, stdout: chunks.join('') })) };
}

async function readSlowly(pipe) {
  const chunks = [];
  for (;;) {
    const { buffer, bytesRead } = await pipe.read(Buffer.alloc(PIPE_BYTES / 4));
    if (bytesRead === 0) return Buffer.concat(chunks).toString();
    chunks.push(buffer.subarray(0, bytesRead));
    await pause(20);
  }
}

test('verify - waits for a slow writer', options, async (t) => {
  const { pipe, result } = await start(t, ['verify', '-'], 0);
  // This is more than the pipe holds, so the pauses begin only once the command is reading.
  await pipe.writeFile('// a comment\n'.repeat(PIPE_BYTES / 4));
  for (const line of RIGHT.split('\n')) {
    await pause(20);
    await pipe.write(`${line}\n`);
  }
  await pipe.close();
  const { code, stdout } = await result;
  assert.match(stdout, /^PROVED/);
  assert.equal(code, 0);
});

/** Its one diagnostic quotes a name that is longer than a pipe holds. */
const LONG_COMPLAINT = ['verify', `--${'x'.repeat(PIPE_BYTES * 1.9)}`];

for (const [name, args, stream] of [
  ['stdout', ['generate', '--width', '48', '--flat'], 1],
  ['stderr', LONG_COMPLAINT, 2],
]) {
  test(`a slow reader gets the whole of ${name}`, options, async (t) => {
    const whole = await execute(process.execPath, [CLI, ...args]);
    assert.ok(whole[name].length > PIPE_BYTES);
    const { pipe, result } = await start(t, args, stream);
    const text = await readSlowly(pipe);
    assert.ok(text === whole[name], `${text.length} of ${whole[name].length} characters came`);
    assert.equal((await result).code, whole.code);
  });

  test(`a reader of ${name} that leaves early does not change the exit code`, options, async (t) => {
    const { pipe, result } = await start(t, args, stream);
    await pipe.read(Buffer.alloc(1));
    await pipe.close();
    assert.equal((await result).code, name === 'stdout' ? 0 : 3);
  });
}
