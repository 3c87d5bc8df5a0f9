/** A demo that the host page keeps from running says what must change. */

import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { dist, serve, useSite } from '../support/browser.js';
import { editor, verdict } from '../support/page.js';
import { hostPage, POLICIES } from './policies.js';

const site = useSite();
const BODY = 'sumcarry-demo-body.js';

async function open(t, host, options) {
  const server = await serve(dist, options);
  t.after(server.close);
  server.files['host.html'] = hostPage(server.origin, host);
  const page = await site.newPage(t);
  await page.goto(`${server.url}host.html`);
  return { server, page };
}

const TRUSTED_TYPES = { policy: "require-trusted-types-for 'script'", says: /blocks.*require-trusted-types-for/ };

for (const [name, host] of Object.entries({ ...POLICIES, 'Trusted Types': TRUSTED_TYPES })) {
  test(`a policy with ${name}`, async (t) => {
    const { page } = await open(t, host);
    await page.getByRole('status').filter({ hasText: host.says }).waitFor();
    assert.equal(await page.getByText(/fault in Sumcarry|engine failed/).count(), 0);
  });
}

test('a policy that allows no styles leaves the demo styled', async (t) => {
  const { page } = await open(t, POLICIES['no styles']);
  await verdict(page, 'Proved');
  const displayOf = (selector) =>
    page
      .locator(selector)
      .first()
      .evaluate((node) => getComputedStyle(node).display);
  assert.deepEqual([await displayOf('.demo'), await displayOf('.cm-editor')], ['grid', 'flex']);
  assert.ok(await editor(page).isVisible());
});

test('a short second script is explained, and not taken from the HTTP cache once it is whole', async (t) => {
  const files = { [BODY]: readFileSync(join(dist, BODY)).subarray(0, 100_000) };
  const headers = (name) => (name === BODY ? { 'cache-control': 'max-age=31536000, immutable' } : {});
  const { page } = await open(t, POLICIES['no styles'], { files, headers });
  await page.getByRole('status').filter({ hasText: 'did not arrive whole' }).waitFor();
  delete files[BODY];
  await page.reload();
  await verdict(page, 'Proved');
});
