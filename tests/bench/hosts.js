/** The places where the engine is timed. Each measurement starts a new process, on what a checkout last built. */

import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { checksum } from '../../web/api/host/checksum.js';
import { launchChromium, PATIENCE, root, serve } from '../support/browser.js';

function jobOf({ paths, top, spec, params, check }, timeout) {
  return { names: paths.map((path) => basename(path)), top, spec, params, check, timeout };
}

async function withPage(folder, files, use) {
  const [browser, server] = await Promise.all([launchChromium(), serve(folder, { files })]);
  try {
    return await use(await browser.newPage(), server.url);
  } finally {
    await Promise.all([browser.close(), server.close()]);
  }
}

/** @type {Record<string, Record<string, string | Uint8Array>>} */
const engines = {};

/**
 * The API and the whole engine for a page, made by the checkout's own tools.
 * @param {string} checkout
 */
async function engineFiles(checkout) {
  const { bundle, engineBytes } = await import(pathToFileURL(join(checkout, 'web/tools/bundle.js')).href);
  const engine = engineBytes();
  const define = { SUMCARRY_CHECKSUMS: JSON.stringify({ 'sumcarry.wasm': checksum(engine) }) };
  return { 'api.js': await bundle('web/api/index.ts', { host: 'site', define }), 'sumcarry.wasm': engine };
}

export const HOSTS = {
  node(row, timeout, checkout) {
    const api = pathToFileURL(join(checkout, 'build/lib/node.js'));
    const argument = JSON.stringify({ job: jobOf(row, timeout), paths: row.paths, api });
    return JSON.parse(execFileSync(process.execPath, [join(root, 'tests/bench/in-node.js'), argument]));
  },

  async chromium(row, timeout, checkout) {
    const files = {
      'index.html': '<!doctype html><title>Benchmark</title>',
      'measure.js': readFileSync(join(root, 'tests/bench/measure.js')),
      ...(engines[checkout] ??= await engineFiles(checkout)),
      ...Object.fromEntries(row.paths.map((path, index) => [`file${index}`, readFileSync(path)])),
    };
    return withPage(null, files, async (page, url) => {
      await page.goto(url);
      const inPage = async (job) => {
        const [{ Verifier }, { measure }] = await Promise.all([import('/api.js'), import('/measure.js')]);
        return measure(
          Verifier,
          job,
          async (index) => new Uint8Array(await (await fetch(`file${index}`)).arrayBuffer()),
        );
      };
      return page.evaluate(inPage, jobOf(row, timeout));
    });
  },
};

/** Milliseconds from the start of navigation, in a browser with an empty cache, until the page's status says proved. */
export async function firstVisit(checkout) {
  const watchForVerdict = () => {
    globalThis.verdictAt = new Promise((shown) => {
      const isProved = (status) => /^\W*proved/i.test(status.textContent);
      const look = () => [...document.querySelectorAll('[role=status]')].some(isProved) && shown(performance.now());
      new MutationObserver(look).observe(document, { subtree: true, childList: true, characterData: true });
    });
  };
  return withPage(join(checkout, 'dist'), {}, async (page, url) => {
    await page.addInitScript(watchForVerdict);
    await page.goto(url, { waitUntil: 'commit' });
    const wait = (limit) => Promise.race([globalThis.verdictAt, new Promise((late) => setTimeout(late, limit))]);
    return page.evaluate(wait, PATIENCE);
  });
}

export async function chromiumVersion() {
  return withPage(null, {}, (page) => page.context().browser().version());
}
