/**
 * The main path, in the browser that SUMCARRY_BROWSER names. `npm test` runs it in Chromium, and
 * `npm run test:browsers` in Firefox and WebKit. Each test leaves a picture in build/screenshots/.
 */

import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { after, before, describe, test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { write } from '../../web/tools/shell.js';
import { hostPage, POLICIES } from '../embed/policies.js';
import { dist, root, serve } from '../support/browser.js';
import { RIGHT, SPEC, WRONG } from '../support/designs.js';
import { scratch } from '../support/process.js';
import { importSource } from '../support/source.js';
import { Tab } from './tab.js';
import { until } from './webdriver.js';

const browser = process.env.SUMCARRY_BROWSER ?? 'chromium';
const specified = (design) => `// spec: ${SPEC}\n${design}`;

describe(browser, () => {
  let driver;
  let tab;
  before(async () => {
    driver = await (await import(`./${browser}.js`)).launch();
    tab = new Tab(driver);
  });
  after(() => driver?.close());

  /** Each test has a server, and so an origin and a storage, of its own. */
  function walk(name, steps) {
    test(name, async (t) => {
      const server = await serve();
      try {
        await steps(server, t);
      } finally {
        await server.close();
        const file = join(root, `build/screenshots/${browser}-${name.replace(/\W+/g, '-')}.png`);
        await driver.screenshot().then(
          (picture) => write(file, picture),
          (error) => t.diagnostic(`no picture: ${error.message}`),
        );
      }
    });
  }

  async function stepThrough() {
    const first = await tab.step(0);
    await tab.press('Next step');
    assert.notEqual(await tab.step(1), first);
    await tab.press('Last step');
    await tab.see('.ending', /The forms are the same/);
  }

  async function refuteAndRepair() {
    await tab.paste(specified(WRONG));
    assert.match(await tab.verdict('Refuted'), /mul does not meet p = a \* b/);
    // The one input on which it fails, and the output that it gives there.
    await tab.see('.findings', /\b3\b.*\b3\b.*\b5\b/);
    await tab.paste(specified(RIGHT));
    assert.match(await tab.verdict('Proved'), /mul meets p = a \* b/);
  }

  walk('the first example', async ({ url }, t) => {
    t.diagnostic(`${browser} ${driver.version}`);
    await driver.goto(url);
    await tab.verdict('Proved');
    await stepThrough();
  });

  walk('a pasted design', async ({ url }) => {
    await driver.goto(url);
    await tab.verdict('Proved');
    await refuteAndRepair();
    await tab.see('main', /Independently checked/);
  });

  walk('a reload', async ({ url, close }) => {
    await driver.goto(url);
    await tab.verdict('Proved');
    await tab.paste(specified(WRONG));
    await driver.type('// mine');
    await tab.source(/endmodule\s+\/\/ mine/);
    await tab.verdict('Refuted');
    await driver.reload();
    await tab.source(/1'b0.*\/\/ mine/);
    await tab.verdict('Refuted');
    const isKept = () => navigator.serviceWorker.controller?.state === 'activated';
    await until('the offline copy', () => driver.evaluate(isKept));
    await close();
    await driver.reload();
    await tab.source(/1'b0.*\/\/ mine/);
    await tab.verdict('Refuted');
  });

  walk('the single file', async (_, t) => {
    const folder = scratch(t, { 'sumcarry.html': readFileSync(join(dist, 'sumcarry.html')) });
    await driver.goto(pathToFileURL(join(folder, 'sumcarry.html')).href);
    await tab.verdict('Proved');
    await stepThrough();
    await refuteAndRepair();
  });

  walk('the element', async ({ url, origin, files }) => {
    files['host.html'] = hostPage(origin, POLICIES['no styles']);
    await driver.goto(`${url}host.html`);
    await tab.verdict('Proved');
    await stepThrough();
    await refuteAndRepair();
  });

  walk('the frame', async ({ url }) => {
    const { fragmentOf } = await importSource('web/share/link.ts');
    const design = { files: [{ name: 'mul.v', content: WRONG }], top: '', spec: SPEC, params: {}, step: 0 };
    await driver.goto(`${url}embed.html${await fragmentOf(design)}`);
    await tab.verdict('Refuted');
  });

  walk('policies that block the element', async ({ url, origin, files }) => {
    for (const [index, host] of Object.values(POLICIES).entries()) {
      files[`${index}.html`] = hostPage(origin, host);
      await driver.goto(`${url}${index}.html`);
      await tab.see('[role=status]', host.says);
    }
  });

  walk('an engine that is half uploaded', async ({ url, files }) => {
    const rest = readdirSync(dist).find((name) => name.startsWith('engine-rest-'));
    const headers = { 'content-type': 'application/wasm', 'cache-control': 'max-age=31536000, immutable' };
    const short = readFileSync(join(dist, rest)).subarray(0, 100_000);
    files[rest] = (response) => response.writeHead(200, headers).end(short);
    await driver.goto(url);
    await tab.verdict('Proved');
    await tab.paste(specified(WRONG));
    await tab.verdict('Not verified.*did not arrive whole');
    delete files[rest];
    await tab.press('Verify again');
    await tab.verdict('Refuted');
  });

  walk('a script served as text', async ({ url, files }) => {
    const [script] = /page-\w+\.js/.exec(readFileSync(join(dist, 'index.html'), 'utf8'));
    const content = readFileSync(join(dist, script));
    files[script] = (response) => response.writeHead(200, { 'content-type': 'text/plain' }).end(content);
    await driver.goto(url);
    await tab.see('[role=alert]', /serve \.js as text\/javascript/);
  });
});
