/**
 * Shares out a limited address space. Even without guard regions, V8 reserves as much as a wasm memory may grow to, and
 * aborts if that leaves nothing for its own heap or for the next thread.
 */

import { setFlagsFromString } from 'node:v8';
import { EngineCrash } from '../api/failure';
import { addressSpaceAdvice, addressSpaceLimit, freeAddressSpace, THREAD_BYTES } from '../api/host/node';
import type { Report } from '../api/types';
import { CallError } from './command';

const PAGE_BYTES = 1 << 16;
const MAX_PAGES = 1 << 16;
/** The rest is for JavaScript's heap and for compiled code. */
const WASM_SHARE = 0.75;

export function limitError(guarded?: boolean): CallError {
  return new CallError(addressSpaceAdvice(guarded), 'address-space');
}

/** The pages that each new memory may have, if these workers or else the main thread are to get one. */
export function pagesEach(workers = 0): number {
  const bytes = ((freeAddressSpace() - workers * THREAD_BYTES) * WASM_SHARE) / Math.max(workers, 1);
  return Math.max(1, Math.min(Math.floor(bytes / PAGE_BYTES), MAX_PAGES));
}

/** It holds for every thread, and for the growth of memories that exist. */
export function capMemories(pages: number): void {
  if (addressSpaceLimit() !== Infinity) setFlagsFromString(`--wasm-max-mem-pages=${pages}`);
}

/** A run that was short of memory may have been so only because of the limit. */
export function withLimitAdvice(report: Report): Report {
  const { unknown } = report;
  if (unknown?.reason !== 'memory' || addressSpaceLimit() === Infinity) return report;
  return { ...report, unknown: { ...unknown, advice: [addressSpaceAdvice(), ...unknown.advice] } };
}

/** The same, for a command that gives no report. */
export function blameLimit(thrown: unknown): unknown {
  const isShort = thrown instanceof EngineCrash && thrown.crash.reason === 'memory';
  return isShort && addressSpaceLimit() !== Infinity ? limitError() : thrown;
}
