import assert from 'node:assert/strict';
import { test } from 'node:test';
import { useSite } from '../support/browser.js';
import { verdict } from '../support/page.js';
import { choose, example, openExample, openProved, paste, press, specification } from './actions.js';

const site = useSite();
const says = (page, pattern) => page.getByRole('status').filter({ hasText: pattern }).waitFor();

const SIGNED = `module mul #(parameter N = 6) (input [N-1:0] left, right, output [2*N-1:0] product);
  assign product = $signed(left) * $signed(right);
endmodule
`;

test('a guess is shown as a guess, until the user makes it their own', async (t) => {
  const page = await openProved(site, t);
  await paste(page, SIGNED);
  await says(page, /^Proved.*meets the guess product = signed\(left\) \* signed\(right\)/);
  await page.getByText('A guess: is it what you mean?').waitFor();
  await press(page, 'Edit the specification');
  await says(page, /^Proved.*mul meets product =/);
  assert.equal(await page.locator('.guess').count(), 0);
});

test('the menu writes out a specification by kind and signedness', async (t) => {
  const page = await openProved(site, t);
  await paste(page, SIGNED);
  await page
    .getByRole('combobox', { name: 'Signedness' })
    .locator('option:checked', { hasText: /^Signed$/ })
    .waitFor({ state: 'attached' });
  await choose(page, 'Signedness', 'Unsigned');
  await verdict(page, 'Refuted');
  assert.equal(await specification(page).textContent(), 'product = left * right');
  await press(page, 'Verify against that');
  await verdict(page, 'Proved');
});

test('the menu offers latencies for a clocked design', async (t) => {
  const page = await openProved(site, t);
  assert.equal(await page.getByRole('combobox', { name: 'Latency' }).count(), 0);
  await openExample(page, 'Pipeline');
  await choose(page, 'Latency', '1 cycle');
  await verdict(page, 'Refuted');
  await page.getByRole('rowheader', { name: 'a@0' }).waitFor();
  await choose(page, 'Latency', '2 cycles');
  await says(page, /^Proved.*p@2/);
});

test('a handshake is guessed or chosen from the menu, and the verdict says how far it reaches', async (t) => {
  const page = await openProved(site, t);
  const bare = (name) => example(name).replace(/^\/\/.*\n/gm, '');
  await paste(page, bare('handshake'));
  await says(page, /^Proved.*meets the guess initially rst == 1;.*when done@.*, for all time/);
  await choose(page, 'Kind', 'Handshake');
  await choose(page, 'Latency', '≤ 24 cycles');
  await says(page, /^Proved.*handshake meets initially.*when done@1\.\.24: p = a@0 \* b@0.*, for all time/);
  await paste(page, bare('faulty_restart'));
  await verdict(page, 'Refuted');
  await page.getByText(/specification’s cycle 0 is its cycle \d+/).waitFor();
  await page.getByRole('rowheader', { name: /^\d+ cycle 0 of the specification/ }).waitFor();
  await specification(page).fill('');
  await specification(page).pressSequentially('initi');
  await page.getByRole('option', { name: /^initially/ }).waitFor();
});

test('port names are completed, and an error is marked in place', async (t) => {
  const page = await openProved(site, t);
  await paste(page, SIGNED);
  await says(page, /^Proved.*mul/);
  await specification(page).pressSequentially('prod');
  await page.getByRole('option', { name: /product.*output, 12 bits/ }).click();
  await specification(page).pressSequentially(' = left * rihgt ');
  await page.locator('.spec-editor .cm-lintRange-error', { hasText: /^rihgt$/ }).waitFor();
  assert.equal(await specification(page).textContent(), 'product = left * rihgt ');
  await verdict(page, 'Error');
});

test('the top module and its parameters can be chosen', async (t) => {
  const page = await openProved(site, t);
  await paste(page, `${SIGNED}module add (input [3:0] a, b, output [4:0] y);\n  assign y = a + b;\nendmodule\n`);
  await choose(page, 'Top module', 'add');
  await says(page, /^Proved.*add meets the guess y = a \+ b/);
  await choose(page, 'Top module', 'mul');
  await page.getByText('Parameters and time limit').click();
  await page.getByRole('textbox', { name: 'Parameters' }).fill('N=9');
  await page.keyboard.press('Enter');
  await page.getByRole('option', { name: 'product[17]' }).waitFor({ state: 'attached' });
  await verdict(page, 'Proved');
});
