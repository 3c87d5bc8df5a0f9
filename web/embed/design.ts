/** The design that an element's attributes and content describe. */

import type { SourceFile } from '../api/types';
import { sourceFile } from '../page/intake';
import { type Workspace, workspaceOf } from '../page/workspace';
import type { SumcarryDemoElement } from './element';
import { parseParams } from './params';

/** Without the indentation that the HTML around it gave it. */
function unindented(text: string): string {
  const lines = text
    .replace(/^\s*\n/, '')
    .trimEnd()
    .split('\n');
  const indent = lines.reduce(
    (least, line) => (/\S/.test(line) ? Math.min(least, line.search(/\S/)) : least),
    Infinity,
  );
  return `${lines.map((line) => line.slice(indent)).join('\n')}\n`;
}

/** Highlighters add line numbers and buttons to a block of code. */
function textOf(block: Element): string {
  const copy = (block.querySelector('code') ?? block).cloneNode(true) as Element;
  for (const extra of copy.querySelectorAll('.linenos, button')) extra.remove();
  return copy.textContent ?? '';
}

function inlineFiles(host: HTMLElement): SourceFile[] {
  const found = [...host.querySelectorAll<HTMLElement>('script[type], pre, textarea')].filter(
    (block) => !block.closest('.linenos'),
  );
  const blocks = (found.length > 0 ? found : [host]).filter((block) => /\S/.test(textOf(block)));
  return blocks.map((block, index) => ({
    name: block.dataset.name || (index === 0 ? 'design.v' : `design${index + 1}.v`),
    content: unindented(textOf(block)),
  }));
}

async function fetchFile(address: string): Promise<SourceFile> {
  const response = await fetch(address).catch(() => undefined);
  if (!response?.ok) {
    const why = response
      ? `the server answered ${response.status}`
      : "it is out of reach, or its origin or this site's security policy (connect-src) does not allow it";
    throw new Error(`${address} could not be read: ${why}.`);
  }
  const name = address.split(/[?#]/)[0].split('/').at(-1) || 'design.v';
  return sourceFile(name, new Uint8Array(await response.arrayBuffer()));
}

/** The editor and the diagnostics know a file by its name. */
function withDistinctNames(files: SourceFile[]): SourceFile[] {
  return files.map((file, index) =>
    files.findIndex(({ name }) => name === file.name) < index ? { ...file, name: `${index + 1}-${file.name}` } : file,
  );
}

export async function designOf(host: SumcarryDemoElement): Promise<Workspace> {
  const text = (name: string): string => host.getAttribute(name) ?? '';
  const addresses = text('src').split(/\s+/).filter(Boolean);
  const files = host.files ?? [...inlineFiles(host), ...(await Promise.all(addresses.map(fetchFile)))];
  if (files.length === 0) throw new Error('This demo has no design: give it a src attribute, or Verilog inside it.');
  const step = Math.max(0, Math.floor(Number(text('step'))) || 0);
  return workspaceOf(withDistinctNames(files), {
    top: text('top'),
    spec: text('spec'),
    params: parseParams(text('params')),
    step,
  });
}
