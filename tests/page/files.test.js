import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import { useSite } from '../support/browser.js';
import { editor, verdict } from '../support/page.js';
import { scratch } from '../support/process.js';
import { drop, example, openProved, paste, press, proved, tabs } from './actions.js';

const site = useSite();

const [TREE, CELLS] = example('wallace').split(/(?=module half_adder)/);

test('several files come by drop, picker and new tab, and are verified together', async (t) => {
  const folder = scratch(t, { 'tree.v': TREE, 'cells.v': CELLS });
  const page = await openProved(site, t);
  await drop(page, [join(folder, 'tree.v')]);
  await verdict(page, 'Error');
  const [picker] = await Promise.all([page.waitForEvent('filechooser'), press(page, 'Open files')]);
  await picker.setFiles(join(folder, 'cells.v'));
  await proved(page, 'wallace5');
  assert.deepEqual(await tabs(page), ['tree.v', 'cells.v']);

  await press(page, 'Close cells.v');
  await verdict(page, 'Error');
  await press(page, 'New file');
  await paste(page, CELLS);
  await proved(page, 'wallace5');
  await press(page, 'file2.v');
  await page.getByRole('textbox', { name: 'File name' }).fill('<b>cells</b>.v');
  await page.keyboard.press('Enter');
  assert.deepEqual(await tabs(page), ['tree.v', '<b>cells</b>.v']);
  await press(page, 'tree.v');
  await editor(page).getByText('A 5x5 Wallace tree').waitFor();
});

const SAVED_AS = {
  'UTF-16 with CRLF': ['größe', (text) => Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`, 'utf16le')],
  'Latin-1': ['größe', (text) => Buffer.from(text, 'latin1')],
  GBK: ['乘法', (text) => Buffer.from(text.replace('乘法', '\xb3\xcb\xb7\xa8'), 'latin1')],
};

test('a dropped file is shown as it was saved', async (t) => {
  const page = await openProved(site, t);
  for (const [encoding, [word, encode]] of Object.entries(SAVED_AS)) {
    const folder = scratch(t, { 'design.v': encode(`// ${encoding} ${word}\n${example('full_adder')}`) });
    await drop(page, [join(folder, 'design.v')]);
    await editor(page).getByText(`// ${encoding} ${word}`, { exact: true }).waitFor();
    await proved(page, 'full_adder');
  }
});

test('two files of one name both stay', async (t) => {
  const page = await openProved(site, t);
  const [picker] = await Promise.all([page.waitForEvent('filechooser'), press(page, 'Open files')]);
  await picker.setFiles(
    [TREE, CELLS].map((text) => ({ name: 'part.v', mimeType: 'text/plain', buffer: Buffer.from(text) })),
  );
  await proved(page, 'wallace5');
  assert.deepEqual(await tabs(page), ['part.v', 'part (2).v']);
});
