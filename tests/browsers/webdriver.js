/** What Firefox's and WebKit's drivers share: the commands of WebDriver, and a program that listens on a port. */

import { spawn } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { PATIENCE } from '../support/browser.js';

export const WINDOW = { width: 1440, height: 900 };
const CONTROL = '\uE009';

/** Tries until `attempt` gives something. If it never does, the error has what it last threw. */
export async function until(what, attempt) {
  let cause;
  for (const end = Date.now() + PATIENCE; Date.now() < end; await pause(50)) {
    const value = await attempt().catch((error) => void (cause = error));
    if (value) return value;
  }
  throw new Error(`gave up waiting for ${what}`, { cause });
}

export async function freePort() {
  const server = createServer();
  await new Promise((listening) => server.listen(0, '127.0.0.1', listening));
  const { port } = server.address();
  await new Promise((closed) => server.close(closed));
  return port;
}

/** Starts a program with an empty home folder, for which `argsFor` gives its arguments. The result ends it. */
export function startProgram(command, argsFor, env = {}) {
  const home = mkdtempSync(join(tmpdir(), 'sumcarry-browser-'));
  const folders = ['HOME', 'XDG_CACHE_HOME', 'XDG_CONFIG_HOME', 'XDG_DATA_HOME', 'TMPDIR'].map((name) => [name, home]);
  // In a process group of its own, so that its children end with it.
  const child = spawn(command, argsFor(home), {
    detached: true,
    stdio: 'ignore',
    env: { ...process.env, ...Object.fromEntries(folders), ...env },
  });
  const ended = new Promise((done) => child.on('close', done).on('error', done));
  const kill = () => {
    try {
      process.kill(-child.pid, 'SIGTERM');
    } catch {
      // It has ended already.
    }
  };
  process.once('exit', kill);
  for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => process.exit(1));
  return async () => {
    kill();
    await ended;
    rmSync(home, { recursive: true, force: true, maxRetries: 10 });
  };
}

/** The driver that `tab.js` expects, on top of `send(command, parameters)`. */
export function driverOf(send, close) {
  const perform = (source) => send('actions', { actions: [source] });
  const keys = (actions) => perform({ type: 'key', id: 'keyboard', actions });
  const stroke = (value, ...held) => [{ type: 'keyDown', value }, ...held, { type: 'keyUp', value }];
  const evaluate = (run, argument = null) =>
    send('execute', { script: `return (${run})(arguments[0])`, args: [argument] });
  // Firefox's own command is a forced reload, which goes past the service worker as the user's button does not.
  const reload = async () => {
    await evaluate(() => {
      document.documentElement.dataset.left = 'soon';
      setTimeout(() => location.reload());
    });
    const isBack = () => document.readyState === 'complete' && !document.documentElement.dataset.left;
    await until('the reload', () => evaluate(isBack));
  };
  return {
    goto: (url) => send('navigate', { url }),
    reload,
    evaluate,
    clickAt: (x, y) =>
      perform({
        type: 'pointer',
        id: 'mouse',
        parameters: { pointerType: 'mouse' },
        actions: [
          { type: 'pointerMove', x, y },
          { type: 'pointerDown', button: 0 },
          { type: 'pointerUp', button: 0 },
        ],
      }),
    type: (text) => keys([...text].flatMap((key) => stroke(key))),
    shortcut: (key) => keys(stroke(CONTROL, ...stroke(key))),
    screenshot: async () => Buffer.from(await send('screenshot'), 'base64'),
    close,
  };
}
