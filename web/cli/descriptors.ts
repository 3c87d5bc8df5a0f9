/**
 * Whole reads and writes. A descriptor that is handed down may be non-blocking, and then says EAGAIN where it would
 * wait. Node cannot change that mode, nor wait for a descriptor in a synchronous call, so these pause and try again.
 */

import { fstatSync, readFileSync, readSync, writeSync } from 'node:fs';

const CHUNK_BYTES = 1 << 16;
const LONGEST_PAUSE_MILLISECONDS = 50;

function patiently(transfer: () => number): number {
  // The first pauses are short, so that a quick partner is not held to one pipe's worth for each long one.
  for (let pause = 0.1; ; pause = Math.min(pause * 2, LONGEST_PAUSE_MILLISECONDS)) {
    try {
      return transfer();
    } catch (thrown) {
      const { code } = thrown as NodeJS.ErrnoException;
      // Windows reports the end of a pipe as an error.
      if (code === 'EOF') return 0;
      if (code !== 'EAGAIN' && code !== 'EINTR') throw thrown;
    }
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, pause);
  }
}

export function readAll(descriptor: number): Buffer {
  if (fstatSync(descriptor).isFile()) return readFileSync(descriptor);
  const buffer = Buffer.allocUnsafe(CHUNK_BYTES);
  const chunks: Buffer[] = [];
  for (;;) {
    const length = patiently(() => readSync(descriptor, buffer));
    if (length === 0) return Buffer.concat(chunks);
    chunks.push(Buffer.from(buffer.subarray(0, length)));
  }
}

export function writeAll(descriptor: number, text: string): void {
  const bytes = Buffer.from(text);
  for (let done = 0; done < bytes.length;) done += patiently(() => writeSync(descriptor, bytes, done));
}
