/** One worker at a time, and the calls that it answers in turn. */

import { host } from 'sumcarry:host';
import type { CallName, FromWorker } from '../worker/protocol';
import { type Compiled, compileEngine, hasLeftOpening, leaveOpening } from './compile';
import { EngineCrash, Refusal } from './failure';
import type { Thread } from './host/host';
import type { Progress } from './types';

export interface CallOptions {
  /** Aborting ends the work at once, and the call rejects with the signal's reason. */
  signal?: AbortSignal;
  onProgress?: (progress: Progress) => void;
}

/** The opening half of the engine was not enough for a call, which is to be made again. */
export class MissingCode extends Error {}

/** Settles as `work` does, or rejects as soon as the signal is aborted. */
export function unlessAborted<Value>(work: Promise<Value>, signal: AbortSignal | undefined): Promise<Value> {
  if (!signal) return work;
  return new Promise((resolve, reject) => {
    const abort = () => reject(signal.reason);
    signal.addEventListener('abort', abort, { once: true });
    work.then(resolve, reject).finally(() => signal.removeEventListener('abort', abort));
    if (signal.aborted) abort();
  });
}

export class Connection {
  /** The size of the engine's memory after its last answer. It never shrinks. */
  memoryBytes = 0;
  closed = false;
  private engine: Compiled | undefined;
  private listener: ((message: FromWorker) => void) | undefined;
  private refuse: ((error: Error) => void) | undefined;
  private failure: string | Error | undefined;
  private readonly thread: Thread = host.spawn(
    (message) => this.listener?.(message),
    (detail) => this.fail(detail),
  );

  /** Whether it runs the opening half of the engine, though the whole is to be had. */
  get outgrown(): boolean {
    return this.engine?.whole === false && hasLeftOpening();
  }

  /** The caller waits for one call to settle before it makes the next. */
  async call(name: CallName, args: unknown[], options: CallOptions, watchdog?: number): Promise<unknown> {
    const { signal, onProgress } = options;
    const engine = this.engine ?? (await unlessAborted(compileEngine(), signal));
    signal?.throwIfAborted();
    let timer: ReturnType<typeof setTimeout> | undefined;
    const answer = new Promise((resolve, reject) => {
      this.refuse = reject;
      this.listener = (message) => {
        if (message.kind === 'progress') onProgress?.(message.progress);
        else if (message.kind === 'crash') reject(new EngineCrash(message.crash));
        else if (message.kind === 'refusal') reject(new Refusal(message.message));
        else {
          this.memoryBytes = message.memoryBytes;
          resolve(message.value);
        }
      };
      if (this.failure !== undefined) return this.fail(this.failure);
      if (watchdog) timer = setTimeout(() => reject(new EngineCrash({ reason: 'time', detail: '' })), watchdog);
      if (!this.engine) this.thread.post({ kind: 'start', module: engine.module });
      this.engine = engine;
      this.thread.setBusy(true);
      this.thread.post({ kind: 'call', name, args });
    });
    try {
      return await unlessAborted(answer, signal);
    } catch (thrown) {
      if (!(thrown instanceof Refusal)) this.close();
      if (engine.whole || !(thrown instanceof EngineCrash) || thrown.crash.reason === 'time') throw thrown;
      leaveOpening();
      throw new MissingCode();
    } finally {
      clearTimeout(timer);
      this.listener = this.refuse = undefined;
      this.thread.setBusy(false);
    }
  }

  close(): void {
    this.closed = true;
    this.fail('the verifier was closed');
    this.thread.terminate();
  }

  private fail(detail: string | Error): void {
    this.failure ??= detail;
    if (typeof detail !== 'string') return this.refuse?.(detail);
    this.listener?.({
      kind: 'crash',
      crash: { reason: /out of memory|memory limit/i.test(detail) ? 'memory' : 'internal', detail },
    });
  }
}
