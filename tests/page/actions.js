/** What a user does on the page, beyond `support/page.js`. */

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { root } from '../support/browser.js';
import { editor, verdict } from '../support/page.js';

export const DESKTOP = { viewport: { width: 1440, height: 900 } };

export const example = (name) => readFileSync(join(root, `static/examples/${name}.v`), 'utf8');
export const reduction = (page) => page.getByRole('region', { name: 'Reduction' });
export const press = (scope, name) => scope.getByRole('button', { name, exact: true }).click();
export const choose = (scope, name, label) => scope.getByRole('combobox', { name }).selectOption({ label });
export const specification = (page) => page.getByRole('textbox', { name: 'Specification' });

export const tabs = (page) => page.locator('.tab-name').allTextContents();
export const proved = (page, top) =>
  page
    .getByRole('status')
    .filter({ hasText: new RegExp(`^Proved.*${top} meets`) })
    .waitFor();

/** The page with its first example proved, and that example's reduction on show. */
export async function openProved(site, t, options = {}) {
  const page = await site.open(t, '', { ...DESKTOP, permissions: ['clipboard-read', 'clipboard-write'], ...options });
  await verdict(page, 'Proved');
  await shownStep(page);
  return page;
}

export async function openExample(page, title) {
  await press(page, 'Examples');
  await page.getByRole('dialog').getByRole('button', { name: title }).click();
  await page.getByRole('dialog').waitFor({ state: 'detached' });
}

/** Replaces the text of an editor through the clipboard. */
export async function paste(page, text, into = editor(page)) {
  await into.click();
  await page.evaluate((text) => navigator.clipboard.writeText(text), text);
  await page.keyboard.press('ControlOrMeta+a');
  await page.keyboard.press('ControlOrMeta+v');
}

/** Drops files from the disk on the page, as the browser does it for a user. */
export async function drop(page, paths) {
  const session = await page.context().newCDPSession(page);
  const data = { items: [], files: paths, dragOperationsMask: 1 };
  for (const type of ['dragEnter', 'dragOver', 'drop']) {
    await session.send('Input.dispatchDragEvent', { type, x: 300, y: 300, data });
  }
}

export async function downloaded(page, name) {
  const [download] = await Promise.all([page.waitForEvent('download'), press(page, name)]);
  return readFileSync(await download.path(), 'utf8');
}

/** Waits until the step on show is the one that the controls are at, and reads it. */
export async function shownStep(page) {
  const card = reduction(page).locator('.reduction-body:not([inert]) .step[aria-busy=false]');
  await card.waitFor();
  return card.evaluate((node) => {
    const text = (selector) => node.querySelector(selector)?.textContent.replaceAll('\u00a0', ' ');
    return {
      index: Number(node.dataset.step),
      title: text('h3'),
      rule: text('.rule-name'),
      before: text('.before .math, .side .math'),
      after: text('.after .math, .side:last-child .math'),
      ending: text('.ending'),
    };
  });
}

export async function stepTo(page, button) {
  await press(reduction(page), button);
  return shownStep(page);
}
