/** A page that cannot start says why, and what to do. */

import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { gzipSync } from 'node:zlib';
import { Linter } from 'eslint';
import { sha256 } from '../../web/tools/html.js';
import { dist, root } from '../support/browser.js';
import { RIGHT } from '../support/designs.js';
import { editor, verdict } from '../support/page.js';
import { built, half, SCRIPT, useHosts } from './hosting.js';

const site = useHosts();
const HOST_PAGE = `<!doctype html><script src="sumcarry-demo.js" defer></script><sumcarry-demo><pre>${RIGHT}</pre>`;
const checkOf = (name) => /<script>(.*?)<\/script>/s.exec(built(name))[1];

async function told(page, advice) {
  const note = page.getByRole('alert').or(page.getByRole('status'));
  await note.filter({ hasText: advice }).waitFor();
  assert.doesNotMatch(await note.innerText(), /fault|Error|compile|undefined/);
  assert.equal(await editor(page).count(), 0);
}

/** Each takes from Chromium what an older or a locked-down browser lacks. */
const BROWSERS = {
  'no WebAssembly': [() => delete window.WebAssembly, /WebAssembly is turned off.*Allow it/],
  'no SIMD': [
    () => {
      const { validate } = WebAssembly;
      const V128 = 0x7b;
      WebAssembly.validate = (bytes) => validate(bytes) && !bytes.includes(V128);
    },
    /cannot run WebAssembly SIMD.*another browser/,
  ],
  'no light-dark()': [
    () => {
      const { supports } = CSS;
      CSS.supports = (...test) => !test.join().includes('light-dark') && supports(...test);
    },
    /too old.*Chrome or Edge \d+, Firefox \d+, Safari \d+/,
  ],
  'nothing since 2015': [
    () => {
      for (const name of ['CSS', 'WebAssembly', 'customElements', 'IntersectionObserver']) delete window[name];
      delete Document.prototype.adoptedStyleSheets;
      delete Element.prototype.replaceChildren;
    },
    /too old/,
  ],
};
for (const [lack, [strip, advice]] of Object.entries(BROWSERS)) {
  test(`a browser with ${lack} is told so by the page, the single file, the frame and the element`, async (t) => {
    const { page, url } = await site.host(t, { files: { 'host.html': HOST_PAGE } });
    await page.addInitScript(strip);
    for (const name of ['index.html', 'sumcarry.html', 'embed.html', 'host.html']) {
      await page.goto(url + name);
      await told(page, advice);
    }
    assert.ok(await page.getByText('module half').isVisible());
  });
}

test('a script that is served as text/plain', async (t) => {
  let type = 'text/plain';
  const headers = (name) => (name.endsWith('.js') ? { 'content-type': type, 'x-content-type-options': 'nosniff' } : {});
  const { page, url } = await site.host(t, { headers });
  for (const name of ['embed.html', 'index.html']) {
    await page.goto(url + name);
    await told(page, /serve \.js as text\/javascript/);
  }
  type = 'application/javascript';
  await page.reload();
  await verdict(page, 'Proved');
});

test('a script that the browser cannot parse', async (t) => {
  const script = `${built(SCRIPT)}\nsyntax of the future`;
  const html = String(built('index.html')).replace(sha256(built(SCRIPT)), sha256(script));
  const { page, url } = await site.host(t, { files: { [SCRIPT]: script, 'index.html': html } });
  await page.goto(url);
  await told(page, /cannot run the page's script\. Update it/);
});

test('a missing script, and a page or a single file that is cut short', async (t) => {
  const files = { [SCRIPT]: '', 'short.html': half('index.html'), 'sumcarry.html': half('sumcarry.html') };
  const { page, url } = await site.host(t, { files });
  for (const name of ['index.html', 'short.html', 'sumcarry.html']) {
    await page.goto(url + name);
    await told(page, /did not arrive whole/);
  }
});

test('index.html that is opened from the disk points to the single file', async (t) => {
  const page = await site.newPage(t);
  await page.goto(pathToFileURL(join(dist, 'index.html')).href);
  await told(page, /Open sumcarry\.html/);
});

test("the page starts under a server's own policy that blocks the check", async (t) => {
  const policy = "script-src 'self' 'wasm-unsafe-eval'; worker-src 'self' blob:";
  const headers = () => ({ 'content-security-policy': policy });
  const { page, url } = await site.host(t, { headers });
  await page.goto(url);
  await verdict(page, 'Proved');
});

test("the check is ES5 and under 1.5 kB, and the element's script is ES2015", () => {
  const faults = (text, ecmaVersion) =>
    new Linter().verify(text, { languageOptions: { ecmaVersion, sourceType: 'script' } });
  for (const name of ['index.html', 'sumcarry.html', 'embed.html']) assert.deepEqual(faults(checkOf(name), 5), []);
  assert.deepEqual(faults(String(built('sumcarry-demo.js')), 2015), []);
  assert.ok(gzipSync(checkOf('index.html')).length < 1500);
});

test('the manual names the browsers that the message does', () => {
  const [oldest] = /Chrome or Edge .*? or later/.exec(checkOf('index.html'));
  assert.ok(readFileSync(join(root, 'docs/browsers.md'), 'utf8').replaceAll('\n', ' ').includes(oldest));
});
