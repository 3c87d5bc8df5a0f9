/** The engine opens no files, so the command line fetches the includes that it says it lacks. */

import { dirname, isAbsolute, join, resolve } from 'node:path';
import { watchdogMilliseconds } from '../api/failure';
import type { Diagnostic, Request } from '../api/types';
import { callEngine } from './engine';
import { readSource, statOf } from './files';

/**
 * The files that an include may mean, if none of the given ones is surely it. Some simulators look beside the including
 * file first and some in the working folder, so both are fetched, and the engine warns if they differ.
 */
function includedPaths({ code, file, excerpt }: Diagnostic): string[] {
  const rest = excerpt && [...excerpt.text].slice(excerpt.column - 1).join('');
  const name = ['missing-include', 'include-path'].includes(code) && /^`?include\s*["<]([^">]+)/.exec(rest ?? '')?.[1];
  if (!name) return [];
  return [isAbsolute(name) ? name : join(dirname(file ?? ''), name), name].filter((path) => statOf(path)?.isFile());
}

/**
 * Adds the included files that can be found to `request.files`. Asking the engine, rather than searching the text, leaves
 * out those in comments and in branches of `ifdef` that are not taken. `menu` reads a design and proves nothing.
 */
export function addIncludes(request: Request): void {
  if (!request.files.some(({ content }) => Buffer.isBuffer(content) && content.includes('`include'))) return;
  for (;;) {
    const { diagnostics } = callEngine('menu', [request], watchdogMilliseconds(request));
    const known = new Set(request.files.map(({ name }) => resolve(name)));
    const count = known.size;
    for (const path of diagnostics.flatMap(includedPaths)) {
      if (!known.has(resolve(path))) request.files.push(readSource(path));
      known.add(resolve(path));
    }
    if (known.size === count) return;
  }
}
