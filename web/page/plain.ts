/** A workspace as plain JSON, as links and exported work hold it. */

import { fromBase64, toBase64 } from '../api/packing';
import type { Workspace, WorkspaceFile } from './workspace';

export function plainOf({ files, top, spec, params, step }: Workspace): object {
  const plain = files.map(({ name, content }) =>
    typeof content === 'string' ? { name, text: content } : { name, bytes: toBase64(content) },
  );
  return { files: plain, top, spec, params, step };
}

export function expect(condition: boolean): asserts condition {
  if (!condition) throw new TypeError('it is damaged');
}

function text(value: unknown): string {
  expect(typeof value === 'string');
  return value;
}

export function record(value: unknown): Record<string, unknown> {
  expect(typeof value === 'object' && value !== null && !Array.isArray(value));
  return value as Record<string, unknown>;
}

function readFile(value: unknown): WorkspaceFile {
  const file = record(value);
  return { name: text(file.name), content: 'bytes' in file ? fromBase64(text(file.bytes)) : text(file.text) };
}

/** Anyone can write one, so every field is checked and nothing else is kept. */
export function workspaceOfPlain(value: unknown): Workspace {
  const { files, top = '', spec = '', params = {}, step = 0 } = record(value);
  expect(Array.isArray(files) && files.length > 0);
  expect(typeof step === 'number' && Number.isSafeInteger(step) && step >= 0);
  const pairs = Object.entries(record(params)).map(([name, setting]) => [name, text(setting)]);
  return { files: files.map(readFile), top: text(top), spec: text(spec), params: Object.fromEntries(pairs), step };
}
