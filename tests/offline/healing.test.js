/** Files that arrive or are kept damaged: none is used, and the page works again as soon as the server's are whole. */

import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { WRONG } from '../support/designs.js';
import { replaceDesign, verdict } from '../support/page.js';
import {
  built,
  eventually,
  half,
  HOSTS,
  keptWhole,
  OPENING,
  RELEASE,
  REST,
  SCRIPT,
  updateWorker,
  useHosts,
  visitAndKeep,
} from './hosting.js';

const site = useHosts();
const toldOfDamage = (page) => page.getByText('did not arrive whole').waitFor();

/** A refutation needs both halves of the engine. */
async function refute(page) {
  await replaceDesign(page, WRONG);
  await verdict(page, 'Refuted');
}

async function refuteOffline(server, page) {
  await server.close();
  await (await page.context().newCDPSession(page)).send('Network.clearBrowserCache');
  await page.reload();
  await refute(page);
}

/** The site as an earlier release with the same engine, and with the service worker given. */
function earlierRelease(worker = built('service-worker.js')) {
  const renamed = (text) => String(text).replaceAll(RELEASE, 'earlier');
  return { 'index.html': renamed(built('index.html')), 'service-worker.js': renamed(worker) };
}

/** It asks more than once, since the browser may answer with a look that it began in mid-upload. */
function leaveEarlierRelease(page) {
  return eventually(page, async () => {
    await (await navigator.serviceWorker.ready).update();
    return !(await caches.keys()).some((name) => name.endsWith('earlier'));
  });
}

function finishUpload({ files }) {
  for (const name of Object.keys(files)) delete files[name];
}

for (const [kind, name] of Object.entries({ script: SCRIPT, 'opening half': OPENING, 'second half': REST })) {
  test(`over plain HTTP, a short ${kind} in the HTTP cache is replaced`, async (t) => {
    const { server, page, url } = await site.host(t, { host: HOSTS.plain, files: { [name]: half(name) } });
    await page.goto(url);
    assert.deepEqual(await page.evaluate(() => [typeof crypto.subtle, typeof caches]), ['undefined', 'undefined']);
    if (name === REST) await replaceDesign(page, WRONG);
    await toldOfDamage(page);
    finishUpload(server);
    await page.goto(`${url}?again`);
    await refute(page);
  });
}

test('an engine of the right length with one wrong byte is not used', async (t) => {
  const engine = built(OPENING);
  engine[engine.length - 1000] ^= 1;
  const { page, url } = await site.host(t, { host: HOSTS.plain, files: { [OPENING]: engine } });
  await page.goto(url);
  await toldOfDamage(page);
});

test('a first visit in mid-upload keeps nothing, and the next keeps the whole', async (t) => {
  const { server, page, url } = await site.host(t, { files: { [REST]: half(REST) } });
  await page.goto(url);
  await verdict(page, 'Proved');
  const state = await page.evaluate(async () => {
    const { installing } = await navigator.serviceWorker.register('service-worker.js');
    while (installing?.state === 'installing') await new Promise((changed) => (installing.onstatechange = changed));
    return installing?.state ?? 'redundant';
  });
  assert.deepEqual([state, await page.evaluate(() => caches.keys())], ['redundant', []]);
  finishUpload(server);
  await visitAndKeep(page, url);
  await refuteOffline(server, page);
});

test("a new release's half-uploaded engine does not replace the copy, and is taken once it is whole", async (t) => {
  // With no HTTP cache, which would supply the engine that the two releases share.
  const { server, page, url } = await site.host(t, { files: earlierRelease(), headers: () => ({}) });
  const releases = async () => (await page.evaluate(() => caches.keys())).map((name) => name.split(' ')[2]);
  await visitAndKeep(page, url);
  finishUpload(server);
  server.files[REST] = half(REST);
  await page.reload();
  assert.deepEqual([await updateWorker(page), await releases()], ['redundant', ['earlier']]);
  finishUpload(server);
  await leaveEarlierRelease(page);
  assert.deepEqual(await releases(), [RELEASE]);
  await refuteOffline(server, page);
});

test('a half-uploaded page gives way to the copy', async (t) => {
  const { server, page, url } = await site.host(t);
  await visitAndKeep(page, url);
  const empty = (response) => response.writeHead(200, { 'content-type': 'text/html' }).end();
  for (const content of [half('index.html'), empty]) {
    server.files['index.html'] = content;
    await page.reload();
    await verdict(page, 'Proved');
  }
});

test('damaged entries of the copy are not used, and are mended', async (t) => {
  const { server, page, url } = await site.host(t);
  const names = ['index.html', SCRIPT, OPENING, REST];
  await visitAndKeep(page, url);
  await page.evaluate(async (names) => {
    const cache = await caches.open((await caches.keys())[0]);
    for (const name of names) {
      const whole = await cache.match(name);
      await cache.put(name, new Response((await whole.blob()).slice(0, 9000), whole));
    }
  }, names);
  await page.reload();
  await refute(page);
  for (const name of names) await keptWhole(page, name);
  await refuteOffline(server, page);
});

test('the short file that the service worker of 0.1.0 has kept is replaced', async (t) => {
  const release = { id: RELEASE, files: [OPENING, REST, SCRIPT], optional: [] };
  const released = readFileSync(new URL('service-worker-0.1.0.txt', import.meta.url), 'utf8');
  const worker = released.replace('SUMCARRY_RELEASE', JSON.stringify(release));
  const files = { ...earlierRelease(worker), [REST]: half(REST) };
  const { server, page, url } = await site.host(t, { files });
  await visitAndKeep(page, url);
  assert.equal(await page.evaluate(async (name) => (await (await fetch(name)).blob()).size, REST), half(REST).length);
  // The old worker is still in charge: the page must get past it by itself.
  delete files[REST];
  await page.reload();
  await refute(page);
  finishUpload(server);
  await leaveEarlierRelease(page);
  await refuteOffline(server, page);
});

test('a host that adds to the HTML still gets an offline copy', async (t) => {
  const added = String(built('index.html')).replace('</body>', '<script src="count-visits.js"></script>$&');
  const { server, page, url } = await site.host(t, { files: { 'index.html': added } });
  await visitAndKeep(page, url);
  await refuteOffline(server, page);
});
