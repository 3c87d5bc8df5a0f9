/** sv-parser's two jobs: a second opinion on rejected text, and an independent reader. They need `npm run build:grammar`. */

import assert from 'node:assert/strict';
import { execFileSync, spawnSync } from 'node:child_process';
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { after, test } from 'node:test';
import { gunzipSync } from 'node:zlib';
import { bundle } from '../web/tools/bundle.js';
import { grammarFiles, hasGrammar } from '../web/tools/grammar.js';
import { filesUnder, root } from '../web/tools/shell.js';
import { nativeCargo } from '../web/tools/toolchain.js';
import { useSite } from './support/browser.js';

const options = { skip: !hasGrammar() && 'the grammar is not built: run `npm run build:grammar`' };
const folder = mkdtempSync(join(tmpdir(), 'sumcarry-grammar-'));
after(() => rmSync(folder, { recursive: true }));
const site = useSite();

const design = (item) => `module top(input a, b, output y);\n${item}\nendmodule\n`;
const LEGAL = design('assign y = (a:b:a);');
const ILLEGAL = design('assign y = (a & b;');

function cli(library, args, input) {
  return spawnSync(process.execPath, [join(library, 'cli.cjs'), ...args], { input, encoding: 'utf8' }).stdout;
}

function firstDiagnostic(library, text) {
  return JSON.parse(cli(library, ['verify', '-', '--json'], text)).diagnostics[0];
}

/** A busy machine may miss the grammar's time limit, which by design leaves the diagnostic as it was. */
async function judged(read) {
  for (let attempt = 0; ; attempt++) {
    const diagnostic = await read();
    if (!diagnostic.message.startsWith('expected') || attempt === 10) return diagnostic;
  }
}

test('the command line and the API tell legal text from a syntax error', options, async () => {
  const { verify } = await import('../build/lib/node.js');
  const readers = [
    (text) => firstDiagnostic(join(root, 'build/lib'), text),
    async (content) => (await verify({ files: [{ name: 'top.sv', content }] })).diagnostics[0],
  ];
  for (const read of readers) {
    const [legal, illegal] = [await judged(() => read(LEGAL)), await judged(() => read(ILLEGAL))];
    assert.deepEqual([legal.code, legal.line, illegal.code, illegal.line], ['unsupported', 2, 'syntax', 2]);
    assert.match(legal.message, /^this is legal SystemVerilog, but not supported/);
    assert.match(illegal.message, /^syntax error: expected `\)`/);
  }
});

test('without the grammar, the error still comes', () => {
  const library = join(folder, 'lib');
  cpSync(join(root, 'build/lib'), library, { recursive: true, filter: (path) => !path.endsWith('.bin') });
  const { code, line, message } = firstDiagnostic(library, LEGAL);
  assert.deepEqual({ code, line, message }, { code: 'syntax', line: 2, message: 'expected `)`, found `:`' });
});

test('the page asks the grammar only after a rejection', options, async (t) => {
  const page = await site.open(t);
  const fetches = () => site.server.requests.filter(({ url }) => url.includes('grammar')).length;
  await page.getByText('Proved').first().waitFor();
  assert.equal(fetches(), 0);
  await judged(async () => {
    await page.locator('.cm-content').first().fill(LEGAL);
    await page.keyboard.press('Control+Enter');
    const shown = page.getByText('found `:`').or(page.getByText('found :')).first();
    return { message: await shown.innerText() };
  });
  await page.getByText('legal SystemVerilog, but not supported').first().waitFor();
  assert.equal(fetches(), 1);
});

test('both readers find the same modules, ports and instances', options, async () => {
  const texts = [
    ...filesUnder(join(root, 'static/examples')).map((file) => readFileSync(file, 'utf8')),
    ...readFileSync(join(root, 'crate/fuzz/seeds/designs.sv'), 'utf8').split('// ----\n').slice(0, 6),
    ...['array', 'wallace', 'dadda', 'compressor'].map((tree) =>
      cli(join(root, 'build/lib'), ['generate', '--width', '6', '--products', 'booth4', '--tree', tree]),
    ),
  ];
  const files = texts.map((_, index) => join(folder, `${index}.sv`));
  files.forEach((file, index) => writeFileSync(file, texts[index]));
  const example = ['run', '--quiet', '-p', 'sumcarry-verilog', '--example', 'outline', '--', ...files];
  const printed = execFileSync(await nativeCargo(), example, { cwd: root, encoding: 'utf8', maxBuffer: 1 << 26 });
  const found = printed.trim().split('\n').map(JSON.parse);

  const script = await bundle('web/worker/grammar.ts', {});
  const { askGrammar } = await import(`data:text/javascript,${encodeURIComponent(script)}`);
  const module = new WebAssembly.Module(gunzipSync(Object.values(grammarFiles())[0]));
  // Ours are elaborated, so an instance has its generate scopes and its index, and may be there many times.
  const written = (instances) =>
    [...new Set(instances.map(([kind, name]) => `${kind} ${name.replace(/^.*\.|\[\d+\]$/g, '')}`))].sort();
  const outline = ({ name, ports, instances }) => ({ name, ports, instances: written(instances) });
  files.forEach((file, index) => {
    const { legal, modules } = askGrammar(module, [texts[index]]).value;
    assert.equal(legal, true, texts[index]);
    assert.deepEqual(found.filter((ours) => ours.file === file).map(outline), modules.map(outline));
  });
});
