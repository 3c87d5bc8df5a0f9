/** Long work that falls into independent cases, such as trying every input, is shared among several workers. */

import { host } from 'sumcarry:host';
import type { CaseAnswer } from '../worker/case-answer';
import type { Divided } from '../worker/protocol';
import { type CallOptions, Connection } from './connection';
import { DEFAULT_TIMEOUT, EngineCrash, watchdogMilliseconds } from './failure';
import type { Report, Request } from './types';

const MAX_DEFAULT_WORKERS = 8;

/** Hands the answers to the engine that divided the run. Only that engine says what they add up to. */
export type Join = (answers: CaseAnswer[]) => Report | Promise<Report>;

export function withWorkers(request: Request): Request {
  return { ...request, workers: request?.workers ?? Math.min(host.processors(), MAX_DEFAULT_WORKERS) };
}

/** Returns `first` unless it lists cases. Then each runs in a worker of its own, until all end or one finds a fault. */
export async function decideCases(request: Request, first: Divided, join: Join, options: CallOptions): Promise<Report> {
  const { cases, milliseconds: before } = first;
  if (!cases) return first;
  const began = performance.now();
  const part = { ...request, timeout: Math.max((request.timeout ?? DEFAULT_TIMEOUT) - before.total / 1000, 0.001) };
  const connections = cases.map(() => new Connection());
  const fractions = cases.map(() => 0);
  const runs = cases.map((literals, index) => {
    const onProgress: CallOptions['onProgress'] = ({ stage, fraction }) => {
      fractions[index] = fraction;
      options.onProgress?.({ stage, fraction: fractions.reduce((a, b) => a + b) / cases.length });
    };
    const run = connections[index].call(
      'solveCase',
      [part, literals],
      { ...options, onProgress },
      watchdogMilliseconds(part),
    );
    return (run as Promise<CaseAnswer>).catch(asAnswer);
  });
  const isFault = ({ outcome }: CaseAnswer): boolean => typeof outcome === 'object' && 'violated' in outcome;
  const faults = runs.map((run) => run.then((answer) => (isFault(answer) ? [answer] : never())));
  const answers = await Promise.race([Promise.all(runs), ...faults]).finally(() => {
    for (const connection of connections) connection.close();
  });
  const report = await join(answers);
  const spent = performance.now() - began;
  return { ...report, milliseconds: { ...before, cases: spent, total: before.total + spent } };
}

/** A worker that was stopped at a limit leaves its case open, and the others may still find a fault. */
function asAnswer(thrown: unknown): CaseAnswer {
  if (!(thrown instanceof EngineCrash) || thrown.crash.reason === 'internal') throw thrown;
  return { outcome: thrown.crash.reason === 'time' ? 'outOfTime' : 'outOfMemory', tactics: [] };
}

function never(): Promise<never> {
  return new Promise(() => {});
}
