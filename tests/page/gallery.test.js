import assert from 'node:assert/strict';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { root, useSite } from '../support/browser.js';
import { editor, verdict } from '../support/page.js';
import { choose, example, openExample, openProved, paste, press, shownStep, stepTo } from './actions.js';

const site = useSite();

/** The title in the gallery, the file, and for a faulty design the repair. */
const GALLERY = [
  ['Full adder', 'full_adder'],
  ['4×4 array', 'array'],
  ['5×5 Wallace tree', 'wallace'],
  ['Dadda tree', 'dadda'],
  ['Booth radix-4', 'booth'],
  ['Multiply-add', 'multiply_add'],
  ['Dot product', 'dot_product'],
  ['Saturation', 'saturation'],
  ['Pipeline', 'pipeline'],
  ['Start and done', 'handshake'],
  ['A wrong wire', 'faulty_wire', ['f2 (t[2],  r2[2]', 'f2 (t[2],  r2[1]']],
  ['Nearly an adder', 'faulty_adder', ['(y & z)', '(y & z) | (x & z)']],
  ['A lost sign', 'faulty_sign', ["{3'b0, r0}", '{{3{r0[4]}}, r0}']],
  ['Right only once', 'faulty_restart', ['bits <= b;', 'bits <= b; p <= 0;']],
  ['A needle in a haystack', 'faulty_needle', ["{23'b0, rare, 40'b0}", '0']],
];

test('each example has its verdict and a reduction, and each faulty one can be repaired', async (t) => {
  assert.deepEqual(GALLERY.map(([, name]) => `${name}.v`).sort(), readdirSync(join(root, 'static/examples')).sort());
  const page = await openProved(site, t);
  for (const [title, name, repair] of GALLERY) {
    await openExample(page, title);
    await page.getByRole('button', { name: `Close ${name}.v` }).waitFor();
    await verdict(page, repair ? 'Refuted' : 'Proved');
    assert.equal(await page.locator('.diagnostics').count(), 0, name);
    await shownStep(page);
    // Rewriting alone does not follow a latency that depends on the operands.
    const ending = name === 'handshake' ? /are the same|The proof is by/ : /are the same|meets the specification/;
    assert.match((await stepTo(page, 'Last step')).ending, repair ? /first part/ : ending, name);
    if (!repair) continue;
    await paste(page, example(name).replace(...repair));
    await verdict(page, 'Proved');
  }
  assert.deepEqual(page.errors, []);
});

test('the generator form makes a design and proves it', async (t) => {
  const page = await openProved(site, t);
  await press(page, 'Generate');
  await page.getByRole('spinbutton', { name: 'Width in bits' }).fill('11');
  await choose(page, 'Tree', 'Dadda');
  await choose(page, 'Operands', 'Signed');
  await press(page, 'Generate and prove');
  await page.getByRole('button', { name: 'Close booth4_dadda_11.v' }).waitFor();
  await verdict(page, 'Proved');
  await shownStep(page);
  assert.match((await stepTo(page, 'Last step')).ending, /all 22 output bits/);
});

test('the lesson turns the reduction to what each chapter speaks of, and returns to the work at hand', async (t) => {
  const page = await openProved(site, t);
  await paste(page, `// my own\n${example('full_adder')}`);
  await press(page, 'Lesson');
  const lesson = page.getByRole('region', { name: 'Lesson' });
  const shown = ['Adder proved', 'Partial products', 'Lemma 8', 'Lemma 9', 'Cancel', 'are the same', 'first part'];
  for (const [chapter, text] of shown.entries()) {
    await lesson.getByText(`${chapter + 1} of ${shown.length}`).waitFor();
    await page.locator('.step :is(.rule-name, .ending)', { hasText: text }).waitFor();
    await press(lesson, chapter + 1 < shown.length ? 'Continue' : 'Finish');
  }
  await editor(page).getByText('// my own').waitFor();
  assert.ok(await lesson.isHidden());
});
