import { closeSync, openSync, type Stats, statSync } from 'node:fs';
import type { SourceFile } from '../api/types';
import { CallError } from './command';
import { readAll, writeAll } from './descriptors';

const REASONS: Partial<Record<string, string>> = {
  ENOENT: 'there is no such file or folder',
  EISDIR: 'it is a folder',
  EACCES: 'permission is denied',
};

function reasonOf(thrown: unknown): string {
  const { code, message } = thrown as NodeJS.ErrnoException;
  return REASONS[code ?? ''] ?? message;
}

function withFile<Value>(path: string, mode: 'r' | 'w', use: (descriptor: number) => Value): Value {
  const descriptor = openSync(path, mode);
  try {
    return use(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

/** `-` stands for standard input. */
export function readSource(path: string): SourceFile & { content: Buffer } {
  try {
    if (path === '-') return { name: '<stdin>', content: readAll(0) };
    return { name: path, content: withFile(path, 'r', readAll) };
  } catch (thrown) {
    throw new CallError(`cannot read ${path}: ${reasonOf(thrown)}`, 'file-read');
  }
}

export function writeOutput(path: string, text: string): void {
  try {
    withFile(path, 'w', (descriptor) => writeAll(descriptor, text));
  } catch (thrown) {
    throw new CallError(`cannot write ${path}: ${reasonOf(thrown)}`, 'file-write');
  }
}

export function statOf(path: string): Stats | undefined {
  try {
    return statSync(path);
  } catch {
    return undefined;
  }
}

/** A slip of the hand such as `--testbench mul.v` must not cost the user a design. */
export function refuseToOverwrite(output: string, inputs: SourceFile[]): void {
  const target = statOf(output);
  if (
    target?.isFile() &&
    inputs.map(({ name }) => statOf(name)).some((input) => input?.ino === target.ino && input.dev === target.dev)
  ) {
    throw new CallError(`${output} is part of the design, and would be overwritten`);
  }
}
