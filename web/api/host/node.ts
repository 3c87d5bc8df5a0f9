import { readFileSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';
import workerSource from 'sumcarry:worker';
import type { Host } from './host';

const GIGABYTE = 2 ** 30;
/** V8 reserves this much address space for a wasm memory of any size, so that a stray access faults by itself. */
const GUARDED_MEMORY_BYTES = 10 * GIGABYTE;
/** With this flag V8 checks each access instead, and reserves no more than the memory may grow to. */
export const SMALL_RESERVATIONS = '--disable-wasm-trap-handler';
/** About what Node reserves for itself. */
const NODE_BYTES = GIGABYTE;
/** What a worker reserves beside its wasm memory. */
export const THREAD_BYTES = GIGABYTE / 4;
/** Work is not divided if that would leave a worker less than this. */
const WORKER_MEMORY_BYTES = GIGABYTE;
const LARGEST_MEMORY_BYTES = 4 * GIGABYTE;
/** A worker runs little JavaScript, and by default would reserve many times this for it. */
const WORKER_CODE_MEGABYTES = 32;

/** A figure that Linux keeps about this process. */
function figureIn(file: string, pattern: RegExp): number | undefined {
  try {
    const digits = pattern.exec(readFileSync(`/proc/self/${file}`, 'utf8'))?.[1];
    return digits === undefined ? undefined : Number(digits);
  } catch {
    return undefined;
  }
}

let limit: number | undefined;

/** What `ulimit -v` allows, in bytes. */
export function addressSpaceLimit(): number {
  return (limit ??= figureIn('limits', /^Max address space +(\d+)/m) ?? Infinity);
}

export function freeAddressSpace(): number {
  if (addressSpaceLimit() === Infinity) return Infinity;
  return addressSpaceLimit() - (figureIn('status', /^VmSize:\s+(\d+) kB/m) ?? 0) * 1024;
}

function hasGuards(): boolean {
  const flags = [...process.execArgv, ...(process.env.NODE_OPTIONS ?? '').split(/\s+/)];
  return !flags.some((flag) => flag.replaceAll('_', '-') === SMALL_RESERVATIONS);
}

export function canDropGuards(): boolean {
  return hasGuards() && process.allowedNodeEnvironmentFlags.has(SMALL_RESERVATIONS);
}

export function guardedEnginesThatFit(): number {
  return Math.floor(freeAddressSpace() / (GUARDED_MEMORY_BYTES + THREAD_BYTES));
}

/** How many workers fit beside the engine that divides the work. */
function workersThatFit(): number {
  const room = addressSpaceLimit() - NODE_BYTES;
  if (hasGuards()) return Math.floor(room / (GUARDED_MEMORY_BYTES + THREAD_BYTES)) - 1;
  return Math.floor((room - LARGEST_MEMORY_BYTES) / (WORKER_MEMORY_BYTES + THREAD_BYTES));
}

/** What to do when the limit leaves too little room. */
export function addressSpaceAdvice(guarded = hasGuards()): string {
  const cause = `ulimit -v allows this process only ${Math.round(addressSpaceLimit() / 1024)} kB of address space`;
  if (!guarded) return `${cause}. Raise that limit.`;
  const flag = `set NODE_OPTIONS=${SMALL_RESERVATIONS}`;
  const cure = canDropGuards() ? flag : `use Node 20.15, 22.2 or later and ${flag}`;
  return `${cause}, and Node reserves 10 GB for each wasm memory. Raise the limit to 16000000 kB, or ${cure}.`;
}

/** On some processors V8 has no guard regions, so only a trial shows that the limit is too low. */
function refuseIfNoRoom(): void {
  if (guardedEnginesThatFit() > 0) return;
  try {
    new WebAssembly.Memory({ initial: 1, maximum: 1 });
  } catch (cause) {
    throw new Error(addressSpaceAdvice(), { cause });
  }
}

export const host: Host = {
  processors: () => Math.max(1, Math.min(availableParallelism(), workersThatFit())),

  async compileEngine() {
    refuseIfNoRoom();
    return WebAssembly.compile(await readFile(new URL(SUMCARRY_ENGINE_FILE, import.meta.url)));
  },

  loadGrammar: () => readFile(new URL(SUMCARRY_GRAMMAR_FILE, import.meta.url)),

  spawn(onMessage, onFailure) {
    const source = `${workerSource};SumcarryWorker.serve(require('node:worker_threads').parentPort)`;
    const resourceLimits = addressSpaceLimit() === Infinity ? {} : { codeRangeSizeMb: WORKER_CODE_MEGABYTES };
    // The caller's flags, such as --input-type, must not change how this text is read.
    const worker = new Worker(source, { eval: true, execArgv: [], resourceLimits });
    worker.on('message', onMessage);
    worker.on('error', (error) => onFailure(error.message));
    worker.on('exit', () => onFailure('the worker ended'));
    worker.unref();
    return {
      post: (message) => worker.postMessage(message),
      setBusy: (busy) => (busy ? worker.ref() : worker.unref()),
      terminate: () => void worker.terminate(),
    };
  },
};
