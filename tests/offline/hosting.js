/** The site as different hosts serve it, and what a browser keeps of it. */

import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { dist, PATIENCE, serve, useSite } from '../support/browser.js';
import { verdict } from '../support/page.js';

export const built = (name) => readFileSync(join(dist, name));
export const half = (name) => built(name).subarray(0, built(name).length >> 1);
const named = (pattern) => readdirSync(dist).find((name) => pattern.test(name));

export const SCRIPT = named(/^page-/);
export const OPENING = named(/^engine-\w+\.wasm/);
export const REST = named(/^engine-rest-/);
export const RELEASE = /name="sumcarry-release" content="(\w+)"/.exec(built('index.html'))[1];

/** All three are the test's own server. Chromium treats the second like HTTPS, and the third as plain HTTP. */
export const HOSTS = { loopback: '127.0.0.1', secure: 'www.secure.test', plain: 'plain.test' };

/** As a host is usually set up: what has a hash in its name may be cached for a year. */
const cacheForLong = (name) => (/-\w{12}\./.test(name) ? { 'cache-control': 'max-age=31536000, immutable' } : {});

/** `useSite`, with `await site.host(t, { host, files, headers })`, which gives a new server and a blank page. */
export function useHosts() {
  const site = useSite({
    args: [
      '--no-proxy-server',
      '--host-resolver-rules=MAP *.test 127.0.0.1',
      '--unsafely-treat-insecure-origin-as-secure=*.secure.test',
    ],
  });
  site.host = async (t, { host = HOSTS.loopback, files, headers = cacheForLong, ...options } = {}) => {
    const server = await serve(dist, { files, headers });
    t.after(server.close);
    return { server, url: server.url.replace('127.0.0.1', host), page: await site.newPage(t, options) };
  };
  return site;
}

/** A visit that lasts until the service worker has taken over. */
export async function visitAndKeep(page, url) {
  await page.goto(url);
  await verdict(page, 'Proved');
  await page.waitForFunction(() => navigator.serviceWorker.controller?.state === 'activated');
}

/** As `page.waitForFunction`, for an asynchronous function. */
export async function eventually(page, holds, argument) {
  for (const end = Date.now() + PATIENCE; !(await page.evaluate(holds, argument)); await page.waitForTimeout(50)) {
    if (Date.now() > end) throw new Error(`gave up waiting for ${holds}`);
  }
}

/** Waits until some cache holds a file at its full length. */
export function keptWhole(page, name) {
  const isKept = async ([name, size]) => (await (await caches.match(name))?.blob())?.size === size;
  return eventually(page, isKept, [name, built(name).length]);
}

/** Has the browser look for a new service worker, and gives the state in which that one ends. */
export function updateWorker(page) {
  return page.evaluate(async () => {
    const { installing } = await (await navigator.serviceWorker.ready).update();
    while (installing && !['activated', 'redundant'].includes(installing.state))
      await new Promise((changed) => (installing.onstatechange = changed));
    return installing?.state ?? 'redundant';
  });
}
