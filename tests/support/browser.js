/** A static server on loopback and a real Chromium, for tests of what `npm run build` wrote. */

import { readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import { extname, join, normalize } from 'node:path';
import { after, before } from 'node:test';
import { chromium } from 'playwright-core';
import { findChromium } from '../../web/tools/install.js';
import { root } from '../../web/tools/shell.js';

export { root };
export const dist = join(root, 'dist');
/** Long enough for a loaded machine. No test measures time. */
export const PATIENCE = Number(process.env.SUMCARRY_PATIENCE ?? 120) * 1000;

const TYPES = {
  '.html': 'text/html',
  '.js': 'text/javascript',
  '.css': 'text/css',
  '.svg': 'image/svg+xml',
  '.wasm': 'application/wasm',
};

/**
 * Serves a folder under `base`, with no header but the type. `files` maps paths to contents that stand in front of the
 * folder's, and may be changed later; a function there answers by itself. `headers` gives more headers for a path.
 * `requests` gathers all that the server was sent.
 */
export async function serve(folder = dist, { base = '/', files = {}, headers = () => ({}) } = {}) {
  const requests = [];
  const server = createServer(async (request, response) => {
    const body = Buffer.concat(await request.toArray().catch(() => [])).toString();
    requests.push({ method: request.method, url: request.url, headers: request.headers, body });
    const path = normalize(new URL(request.url, 'http://127.0.0.1').pathname).replace(/\/$/, '/index.html');
    const name = path.startsWith(base) ? path.slice(base.length) : undefined;
    const content = name && (files[name] ?? (folder && (await readFile(join(folder, name)).catch(() => undefined))));
    if (typeof content === 'function') return content(response);
    const type = TYPES[extname(path)] ?? 'application/octet-stream';
    response.writeHead(content ? 200 : 404, { 'content-type': type, ...headers(name ?? '') });
    response.end(content || '');
  });
  await new Promise((listening) => server.listen(0, '127.0.0.1', listening));
  const origin = `http://127.0.0.1:${server.address().port}`;
  const close = () => new Promise((closed) => server.close(closed).closeAllConnections());
  return { origin, url: origin + base, requests, files, close };
}

export function launchChromium(args = []) {
  const executablePath = findChromium();
  if (!executablePath) throw new Error('Chromium was not found: run `npm test`, or set SUMCARRY_CHROMIUM to its path');
  return chromium.launch({ executablePath, args, timeout: PATIENCE });
}

/**
 * Call once at the top of a test file: it keeps one browser, and one server of dist/, for the file's tests.
 * `await site.newPage(t, contextOptions)` gives a blank page with empty storage, which is closed when the test ends, and
 * `site.open(t, path, contextOptions)` also loads the site. `page.errors` gathers uncaught errors and console errors.
 */
export function useSite({ args } = {}) {
  const site = {
    async newPage(t, options = {}) {
      const context = await site.browser.newContext(options);
      t.after(() => context.close());
      context.setDefaultTimeout(PATIENCE);
      const page = await context.newPage();
      page.errors = [];
      page.on('pageerror', (error) => page.errors.push(error.message));
      page.on('console', (message) => message.type() === 'error' && page.errors.push(message.text()));
      return page;
    },
    async open(t, path = '', options = {}) {
      const page = await site.newPage(t, options);
      await page.goto(site.server.url + path);
      return page;
    },
  };
  before(async () => {
    [site.browser, site.server] = await Promise.all([launchChromium(args), serve()]);
  });
  after(() => Promise.all([site.browser?.close(), site.server?.close()]));
  return site;
}
