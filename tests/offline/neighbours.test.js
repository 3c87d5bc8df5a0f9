/** What a visit shows when the address answers with something other than Sumcarry. */

import assert from 'node:assert/strict';
import { readdirSync } from 'node:fs';
import { test } from 'node:test';
import { setTimeout as pause } from 'node:timers/promises';
import { dist } from '../support/browser.js';
import { WRONG } from '../support/designs.js';
import { replaceDesign, verdict } from '../support/page.js';
import { eventually, HOSTS, useHosts, visitAndKeep } from './hosting.js';

const site = useHosts();
const OTHER = '<title>Another program</title><p>Hello';
const answer = (status) => (response) => response.writeHead(status, { 'content-type': 'text/html' }).end(OTHER);
/** Longer than the service worker waits for a real host. */
const slowly = (response) => pause(4000).then(() => answer(200)(response));
const MISSING = '';

/** Another program takes the port. `others` is its answer to every path of Sumcarry's but the page. */
function takeOver(server, page, others = MISSING) {
  for (const name of readdirSync(dist)) server.files[name] = others;
  server.files['index.html'] = page;
}

function retired(page) {
  return eventually(page, async () => {
    const traces = [...(await navigator.serviceWorker.getRegistrations()), ...(await caches.keys())];
    return traces.length === 0;
  });
}

const PROGRAMS = {
  'answers 500': [answer(500), answer(500)],
  'takes over 3 s': [slowly],
  'answers 404': [answer(404)],
  'answers every path with its page': [answer(200), answer(200)],
};
for (const [does, answers] of Object.entries(PROGRAMS)) {
  test(`another program on a local port, which ${does}, is shown, and the worker retires`, async (t) => {
    const { server, page, url } = await site.host(t);
    await visitAndKeep(page, url);
    takeOver(server, ...answers);
    await page.goto(url);
    assert.equal(await page.title(), 'Another program');
    await retired(page);
  });
}

test('when Sumcarry comes back to the port, so do the work and the offline copy', async (t) => {
  const { server, page, url } = await site.host(t, { host: 'localhost' });
  await visitAndKeep(page, url);
  await replaceDesign(page, WRONG);
  await verdict(page, 'Refuted');
  takeOver(server, answer(500));
  await page.goto(url);
  await retired(page);
  for (const name of readdirSync(dist)) delete server.files[name];
  await page.goto(url);
  await page.waitForFunction(() => navigator.serviceWorker.controller?.state === 'activated');
  await server.close();
  await page.reload();
  await verdict(page, 'Refuted');
});

test('a real host that fails or hangs is stood in for, and neither a login nor a notice costs the copy', async (t) => {
  const { server, page, url } = await site.host(t, { host: HOSTS.secure });
  await visitAndKeep(page, url);
  for (const status of [401, 404, 200]) {
    server.files['index.html'] = answer(status);
    await page.goto(url);
    assert.equal(await page.title(), 'Another program');
  }
  for (const outage of [answer(503), () => {}]) {
    takeOver(server, outage, outage);
    await page.goto(url);
    await verdict(page, 'Proved');
  }
});

test('the worker retires from a real host on which something else lives, however slow', async (t) => {
  const { server, page, url } = await site.host(t, { host: HOSTS.secure });
  await visitAndKeep(page, url);
  takeOver(server, slowly);
  await page.goto(url);
  await retired(page);
  await page.goto(url);
  assert.equal(await page.title(), 'Another program');
});
