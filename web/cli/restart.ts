/** Runs the command again in a Node that reserves less address space, which Node can be told only as it starts. */

import { fstatSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { canDropGuards, guardedEnginesThatFit, SMALL_RESERVATIONS } from '../api/host/node';
import { limitError } from './memory';

/** Those by which a person or a batch system ends a job. */
const FORWARDED = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT', 'SIGUSR2'] as const;
/** Those by which V8 ends when it is refused memory. */
const ABORTS = ['SIGABRT', 'SIGTRAP', 'SIGILL', 'SIGSEGV'];

/** There must be room for the engine, the grammar and a worker on each processor. */
export function needsRestart(): boolean {
  const engines = guardedEnginesThatFit();
  return engines !== Infinity && engines < availableParallelism() + 2 && canDropGuards();
}

/** The standard three, and any that an argument names, as a shell's `<(...)` does. */
function sharedDescriptors(): (number | 'ignore')[] {
  const named = process.argv.flatMap((word) => /\/(?:dev|proc\/self)\/fd\/(\d{1,4})$/.exec(word)?.[1] ?? []);
  const shared = [0, 1, 2, ...named.map(Number).filter(isOpen)];
  return Array.from({ length: Math.max(...shared) + 1 }, (_, index) => (shared.includes(index) ? index : 'ignore'));
}

function isOpen(descriptor: number): boolean {
  try {
    return Boolean(fstatSync(descriptor));
  } catch {
    return false;
  }
}

/** Call it before anything is read. This process ends as the new one does, unless that runs out of address space. */
export async function restart(): Promise<never> {
  const { spawn } = await import('node:child_process');
  const child = spawn(process.execPath, [SMALL_RESERVATIONS, ...process.execArgv, ...process.argv.slice(1)], {
    stdio: sharedDescriptors(),
    // Otherwise glibc reserves 64 MB for each thread.
    env: { MALLOC_ARENA_MAX: '2', ...process.env },
  });
  for (const signal of FORWARDED) process.on(signal, () => child.kill(signal));
  return new Promise((_, fail) => {
    child.on('error', () => fail(limitError()));
    child.on('exit', (code, signal) => {
      if (signal === null) process.exit(code);
      if (ABORTS.includes(signal)) return fail(limitError(false));
      process.removeAllListeners(signal).kill(process.pid, signal);
    });
  });
}
