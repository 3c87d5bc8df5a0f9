/** Whole processes, from start to exit: our command line, and the three steps of AMulet 2. */

import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { Failure } from '../../web/tools/shell.js';
import { inTurns } from './against.js';
import { median } from './measure.js';

const RUNS = 3;

/** Runs the steps in turn. Each is a command, its arguments, and what its output must match. */
function timeSteps(steps, cwd, timeout) {
  const began = performance.now();
  for (const [command, args, success] of steps) {
    const result = spawnSync(command, args, { cwd, encoding: 'utf8', timeout: 1000 * timeout, maxBuffer: 1 << 30 });
    if (result.error?.code === 'ETIMEDOUT') return { failure: `no answer in ${timeout} s` };
    if (result.error) throw new Failure(`${command} could not be run: ${result.error.message}`);
    if (!success.test(result.stdout)) return { failure: 'not proved' };
  }
  return { milliseconds: performance.now() - began };
}

/** Gives the runs of each checkout, and last those of the peer, if there is one. They take turns. */
export function timeProcesses(row, { checkouts, rounds, peer, solver, timeout }, scratch) {
  const [design] = row.paths;
  const spec = row.spec ? ['--spec', row.spec] : [];
  const sign = /\bsigned\b/.test(row.spec ?? '') ? ['-signed'] : [];
  const verify = ['verify', design, ...spec, '--timeout', `${timeout}`, '--json'];
  const flows = checkouts.map((checkout) => [
    [process.execPath, [join(checkout, 'build/lib/cli.cjs'), ...verify], /"verdict":\s*"proved"/],
  ]);
  if (peer) {
    flows.push([
      [peer, ['-substitute', design, 'miter.cnf', 'rewritten.aig', ...sign], /writing/],
      [solver, ['miter.cnf'], /^s UNSATISFIABLE/m],
      [peer, ['-verify', 'rewritten.aig', ...sign], /\bCORRECT MULTIPLIER/],
    ]);
  }
  const failures = new Map();
  return inTurns(flows, RUNS * rounds, (steps) => {
    const result = failures.get(steps) ?? timeSteps(steps, scratch, timeout);
    if (result.failure) failures.set(steps, result);
    return result;
  });
}

/** The first failure, or else the median run. */
export function typicalRun(runs) {
  return runs.find((run) => run.failure) ?? median(runs, (run) => run.milliseconds);
}
