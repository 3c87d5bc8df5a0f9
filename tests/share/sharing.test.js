import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { drop, press, proved } from '../page/actions.js';
import { serve, useSite } from '../support/browser.js';
import { RIGHT, SPEC, WRONG } from '../support/designs.js';
import { editor, nextStep, replaceDesign, shared, verdict } from '../support/page.js';
import { scratch } from '../support/process.js';
import { importSource } from '../support/source.js';

const site = useSite();
const { fragmentOf, workspaceOfLink } = await importSource('web/share/link.ts');
const linkTo = (content, rest) =>
  fragmentOf({ files: [{ name: 'mul.v', content }], top: '', spec: SPEC, params: {}, step: 0, ...rest });

const MARKUP =
  '"\'><img src=x onerror=window.attacked=1></pre></script></textarea></title><script>window.attacked=1</script>';
const NAME = '<img/src=x/onerror=window.attacked=1>';
const HOSTILE = `// ${MARKUP}\n${WRONG.replace('module mul', `module \\${NAME} `).replace('second', `\\${NAME} `)}`;

async function assertInert(page) {
  assert.equal(await page.locator('[onerror]').count(), 0);
  assert.equal(await page.evaluate(() => window.attacked), undefined);
}

/** Saves the printable report and opens the file. */
async function savedReport(t, page, author) {
  await page.getByRole('button', { name: 'Report' }).click();
  await page.getByLabel('Your name').fill(author);
  const [download] = await Promise.all([
    page.waitForEvent('download'),
    page.getByRole('button', { name: 'Save as HTML' }).click(),
  ]);
  const path = join(scratch(t), download.suggestedFilename());
  await download.saveAs(path);
  const saved = await site.newPage(t);
  await saved.goto(pathToFileURL(path).href);
  return saved;
}

test('a link brings the design and the step to another browser', async (t) => {
  const teacher = await site.open(t, await linkTo(RIGHT), { permissions: ['clipboard-read', 'clipboard-write'] });
  await teacher.getByText('Opened from a link.').waitFor();
  await verdict(teacher, 'Proved');
  await nextStep(teacher);
  const step = await nextStep(teacher);
  await teacher.getByRole('button', { name: 'Share' }).click();
  await teacher.getByRole('button', { name: 'Copy link' }).click();
  await teacher.getByText('Copied').waitFor();
  const link = await teacher.evaluate(() => navigator.clipboard.readText());
  assert.equal((await workspaceOfLink(link)).files[0].content, RIGHT);

  const student = await site.newPage(t);
  await student.goto(link);
  await student.getByText('Opened from a link.').waitFor();
  await verdict(student, 'Proved');
  assert.equal(await nextStep(student), step + 1);
  assert.deepEqual([...teacher.errors, ...student.errors], []);
});

test('opening a link, and editing what it holds, leaves saved work as it was', async (t) => {
  const page = await site.open(t);
  await replaceDesign(page, `// my own work\n${WRONG}`);
  await verdict(page, 'Refuted');
  await page.goto(site.server.url + (await linkTo(RIGHT)));
  await verdict(page, 'Proved');
  await replaceDesign(page, 'module broken');
  await verdict(page, 'Error');
  await page.reload();
  await editor(page).getByText('broken').waitFor();
  await page.goto(site.server.url);
  await editor(page).getByText('my own work').waitFor();
});

test('a damaged link is explained, and the page still works', async (t) => {
  const page = await site.open(t, (await linkTo(WRONG)).slice(0, -30));
  await page.getByRole('alert').filter({ hasText: 'This link is damaged' }).waitFor();
  await verdict(page, 'Proved');
});

test('a link from another copy is opened by pasting it', async (t) => {
  const page = await site.open(t);
  await page.getByRole('button', { name: 'Share' }).click();
  await page.getByLabel('Link to open').fill(`sumcarry.html${await linkTo(WRONG)}`);
  await page.keyboard.press('Enter');
  await verdict(page, 'Refuted');
});

test('the report holds the verdict, the input and the source, and is all that is printed', async (t) => {
  const page = await site.open(t, await linkTo(WRONG));
  await verdict(page, 'Refuted');
  const text = await (await savedReport(t, page, 'Group 4')).locator('body').innerText();
  for (const part of ['Refuted', 'Group 4', SPEC, '0x9', "half second (a[1] & b[1], 1'b0", 'SHA-256'])
    assert.ok(text.includes(part), part);
  await page.emulateMedia({ media: 'print' });
  assert.ok(await page.getByRole('heading', { name: 'Verification report' }).isVisible());
  assert.equal(await page.locator('button:visible').count(), 0);
});

test('the dialogs have no accessibility violations', async (t) => {
  const page = await site.open(t, await linkTo(WRONG));
  await verdict(page, 'Refuted');
  await page.evaluate(readFileSync(new URL(import.meta.resolve('axe-core/axe.min.js')), 'utf8'));
  for (const name of ['Share', 'Report']) {
    await page.getByRole('button', { name }).click();
    await page.getByRole('dialog', { name }).waitFor();
    const { violations } = await page.evaluate(() => window.axe.run());
    assert.deepEqual(
      violations.map(({ id, nodes }) => `${id}: ${nodes[0].html}`),
      [],
    );
    await page.keyboard.press('Escape');
  }
});

test("markup stays text in the page, the report and the embed code, even without the policy's help", async (t) => {
  const fragment = await linkTo('', {
    files: [{ name: `${MARKUP}.v`, content: HOSTILE }],
    spec: `${SPEC} // ${MARKUP}`,
  });
  const page = await site.open(t, fragment, { bypassCSP: true });
  await verdict(page, 'Refuted');
  assert.ok((await page.getByRole('status').innerText()).includes(NAME));
  await assertInert(page);

  const codes = [await shared(page, 'Embed code'), await shared(page, 'Iframe code')];
  const host = await serve(null, {
    files: { 'index.html': `<!doctype html><meta charset="utf-8">${codes.join('\n')}` },
  });
  t.after(host.close);
  const guest = await site.newPage(t, { bypassCSP: true, viewport: { width: 1000, height: 3000 } });
  await guest.goto(host.url);
  await verdict(guest, 'Refuted');
  await verdict(guest.frameLocator('iframe'), 'Refuted');
  assert.equal(await guest.locator('sumcarry-demo > pre').textContent(), HOSTILE);

  const report = await savedReport(t, page, MARKUP);
  assert.ok((await report.locator('body').innerText()).includes(MARKUP));
  for (const each of [page, report, ...guest.frames()]) await assertInert(each);
});

test('markup in errors stays text', async (t) => {
  const page = await site.open(
    t,
    await linkTo(`module m; \\${NAME}  u (); ${MARKUP}`, { top: MARKUP, params: { [MARKUP]: MARKUP } }),
    { bypassCSP: true },
  );
  await verdict(page, 'Error');
  await assertInert(page);
});

test("a design is in no request, and every request is for one of the site's own files", async (t) => {
  const server = await serve();
  t.after(server.close);
  const page = await site.newPage(t);
  const asked = [];
  page.context().on('request', (request) => asked.push(request.url()));
  page.on('websocket', (socket) => asked.push(socket.url()));
  const fragment = await linkTo(`// secret_of_the_link\n${WRONG}`);
  await page.goto(server.url + fragment);
  await verdict(page, 'Refuted');
  await replaceDesign(page, RIGHT.replaceAll('half', 'secret_of_the_editor'));
  await verdict(page, 'Proved');
  await nextStep(page);
  await shared(page, 'Link');
  await savedReport(t, page, 'secret_of_the_report');
  await page.evaluate(() => navigator.serviceWorker.ready.then(() => {}));

  assert.deepEqual(
    asked.filter((url) => !url.replace(/^blob:/, '').startsWith(server.url)),
    [],
  );
  assert.ok(server.requests.length >= 4);
  for (const { method, url, body } of server.requests) {
    assert.match(`${method} ${url}${body}`, /^GET \/(index\.html|service-worker\.js|[a-z\d-]+-[\da-f]{12}\.\w+)?$/);
  }
  const sent = JSON.stringify(server.requests);
  assert.ok(!sent.includes('secret') && !sent.includes(fragment.slice(10, 60)));
});

test('the policy stops requests to another origin, inline scripts and eval', async (t) => {
  const other = await serve();
  t.after(other.close);
  const page = await site.open(t);
  const policy = await page.locator('meta[http-equiv="Content-Security-Policy"]').getAttribute('content');
  assert.match(policy, /^default-src 'none';/);
  assert.doesNotMatch(policy, /'unsafe-|\*|https?:/);
  const outcomes = await page.evaluate(async (url) => {
    document.head.append(Object.assign(document.createElement('script'), { textContent: 'window.attacked = 1' }));
    const source = `fetch('${url}', { mode: 'no-cors' }).then(() => postMessage('sent'), () => postMessage('stopped'))`;
    const worker = new Worker(URL.createObjectURL(new Blob([source])));
    return Promise.all([
      new Promise((answered) => (worker.onmessage = ({ data }) => answered(data))),
      fetch(url, { mode: 'no-cors' }).then(
        () => 'sent',
        () => 'stopped',
      ),
    ]);
  }, other.url);
  assert.deepEqual([outcomes, other.requests], [['stopped', 'stopped'], []]);
  await assertInert(page);
});

test('the report has the SHA-256 of a CRLF file as it is on disk, also over plain HTTP and after a reload', async (t) => {
  const digest = (text) => createHash('sha256').update(text).digest('hex');
  const onDisk = RIGHT.replaceAll('\n', '\r\n');
  const page = await site.newPage(t);
  // A name other than localhost makes the page an insecure context. Its requests are answered from the test's server.
  await page.route('http://classroom.test/**', async (route) => {
    const url = site.server.url + new URL(route.request().url()).pathname.slice(1);
    await route.fulfill({ response: await route.fetch({ url }) });
  });
  await page.goto('http://classroom.test/');
  await verdict(page, 'Proved');
  assert.equal(await page.evaluate(() => crypto.subtle), undefined);
  await drop(page, [join(scratch(t, { 'mul.v': onDisk }), 'mul.v')]);
  await proved(page, 'mul');
  await page.reload();
  await proved(page, 'mul');
  await press(page, 'Report');
  await page.getByText(new RegExp(`SHA-256 ${digest(onDisk)}$`)).waitFor();
  await page.keyboard.press('Escape');

  await replaceDesign(page, WRONG);
  await verdict(page, 'Refuted');
  await press(page, 'Report');
  await page.getByText(`SHA-256 ${digest(WRONG)} (of the editor's text`).waitFor();
});
