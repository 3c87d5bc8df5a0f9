import assert from 'node:assert/strict';
import { test } from 'node:test';
import { useSite } from '../support/browser.js';
import { ENDLESS, RACING } from '../support/designs.js';
import { editor, verdict } from '../support/page.js';
import { CLI, execute, outputOf, scratch } from '../support/process.js';
import { choose, downloaded, example, openProved, paste, press, shownStep, specification } from './actions.js';

const site = useSite();

test('a broken adder gets a counterexample, a marked line and a testbench that fails in Icarus', async (t) => {
  const page = await openProved(site, t);
  const right = example('array');
  const wrong = right.replace('f5 (u[2],  r3[1], j[1],', "f5 (u[2],  r3[1], 1'b0,");
  await paste(page, wrong);
  await verdict(page, 'Refuted');

  const rows = await page
    .getByRole('region', { name: 'Counterexample' })
    .locator('tbody tr')
    .evaluateAll((rows) =>
      rows.map((row) => {
        const [hex, decimal, binary] = [...row.querySelectorAll('td')].map((cell) => cell.textContent);
        const marked = [...row.querySelectorAll('.binary mark')].map((mark) => mark.textContent).join('');
        return { values: [Number(hex), Number(decimal), parseInt(binary.replaceAll(' ', ''), 2)], marked };
      }),
    );
  for (const { values } of rows) assert.equal(new Set(values).size, 1);
  const [a, b, actual, expected] = rows.map(({ values }) => values[0]);
  assert.equal(expected, a * b);
  assert.notEqual(actual, expected);
  assert.equal(rows[2].marked.length, (actual ^ expected).toString(2).replaceAll('0', '').length);
  await page.locator('.line-suspect', { hasText: 'full_adder f5' }).waitFor();
  assert.match(await page.getByRole('region', { name: 'Where the fault is' }).textContent(), /bits 0–3 proved.*bit 4:/);
  assert.match(await downloaded(page, 'Download VCD'), /\$enddefinitions/);

  const cwd = scratch(t, {
    'bench.sv': await downloaded(page, 'Download Testbench'),
    'right.v': right,
    'wrong.v': wrong,
  });
  for (const [design, passes] of [
    ['wrong.v', false],
    ['right.v', true],
  ]) {
    await outputOf('iverilog', ['-g2012', 'bench.sv', design], { cwd });
    assert.equal((await execute('vvp', ['a.out'], { cwd })).code === 0, passes);
  }
});

test('a proof is independently checked, and its certificate passes on the command line', async (t) => {
  const page = await openProved(site, t);
  await page.getByText('Independently checked').waitFor();
  const cwd = scratch(t, { 'array.v': example('array'), proof: await downloaded(page, 'Download certificate') });
  await outputOf(process.execPath, [CLI, 'check', 'array.v', '--certificate', 'proof'], { cwd });
  await paste(page, example('faulty_wire'));
  await verdict(page, 'Refuted');
  assert.equal(await page.getByText('Independently checked').count(), 0);
});

test('an error is marked in place as the user types, and goes when it is mended', async (t) => {
  const page = await openProved(site, t);
  await editor(page).getByText('assign p[0]').click();
  await page.keyboard.press('End');
  await page.keyboard.type(' )');
  await verdict(page, 'Error');
  assert.equal(await page.locator('.cm-lintRange-error').first().textContent(), ')');
  await page
    .getByRole('button', { name: /^array\.v:\d+:\d+/ })
    .first()
    .click();
  await page.keyboard.press('Delete');
  await verdict(page, 'Proved');
  assert.equal(await page.locator('.cm-lintRange-error').count(), 0);
  assert.ok((await page.locator('.cm-content .keyword').allTextContents()).includes('module'));
});

async function startEndless(t) {
  const page = await openProved(site, t);
  await paste(page, ENDLESS.verilog);
  await paste(page, ENDLESS.spec, specification(page));
  await page.locator('.verdict-stage', { hasText: /Rewriting|Solving with SAT/ }).waitFor();
  return page;
}

test('Cancel ends a run that would never end, and the next one works', async (t) => {
  const page = await startEndless(t);
  assert.ok(await page.getByRole('progressbar').isVisible());
  await press(page, 'Cancel');
  await verdict(page, 'Cancelled');
  await paste(page, 'y = y', specification(page));
  await verdict(page, 'Proved');
});

test('an unknown verdict says why, what is left, what was tried and what to try', async (t) => {
  const page = await startEndless(t);
  await page.getByText('Parameters and time limit').click();
  await choose(page, 'Time limit', '5 seconds');
  await verdict(page, 'Unknown');
  assert.match(await page.getByRole('status').textContent(), /time/i);
  assert.match(await page.getByRole('region', { name: 'What is known' }).textContent(), /What to try\w+/);
  await page.getByText(/^The open goal has \d+ input bits/).waitFor();
  await page.getByText(/^\d+ tactics ran$/).click();
  assert.match(await page.getByRole('row', { name: /^forward rewriting \d/ }).textContent(), /\d m?s/);
  await page.getByRole('cell', { name: 'ran out of time' }).first().waitFor();
});

for (const [fault, trap, says] of [
  ['a panic', 'divide by zero', /engine failed/],
  ['exhausted memory', 'unreachable', /out of memory/],
]) {
  test(`after ${fault} the worker restarts, the page says so, and the text is kept`, async (t) => {
    const page = await openProved(site, t);
    // The opening half of the engine cannot refute. A trap in that half is silently retried on the whole.
    await paste(page, example('faulty_wire'));
    await verdict(page, 'Refuted');
    await shownStep(page);
    // The engine reads this clock, so the trap goes through its frames as a real one does.
    const breakClock = (trap) => {
      performance.now = () => {
        throw new WebAssembly.RuntimeError(trap);
      };
    };
    await Promise.all(page.workers().map((worker) => worker.evaluate(breakClock, trap)));
    await paste(page, `// still here\n${example('dadda')}`);
    await verdict(page, 'Unknown');
    assert.match(await page.getByRole('status').textContent(), says);
    assert.match(await page.getByRole('status').textContent(), /restarts.*text is kept/);
    await press(page, 'Verify again');
    await page
      .getByRole('status')
      .filter({ hasText: /^Proved.*dadda6/ })
      .waitFor();
    await page.keyboard.press('Escape');
    await editor(page).press('ControlOrMeta+Home');
    await editor(page).getByText('// still here').waitFor();
  });
}

test('a proof with a warning does not look like a clean one, on the page or on paper', async (t) => {
  const page = await openProved(site, t);
  const colour = () => page.locator('main .verdict').evaluate((node) => getComputedStyle(node).backgroundColor);
  const clean = await colour();
  await paste(page, RACING);
  await verdict(page, 'Proved, with a warning');
  assert.notEqual(await colour(), clean);
  const conditions = await page.getByRole('region', { name: 'What the verdict rests on' }).textContent();
  assert.match(conditions, /N = 4.*clk \(rising edge\).*output busy/);
  await page.getByRole('status').getByRole('button', { name: /:5:/ }).click();
  await page.locator('.cm-focused .cm-activeLineGutter', { hasText: '5' }).waitFor();

  await press(page, 'Report');
  assert.match(await page.locator('.report .verdict').textContent(), /^Proved, with a warning.*is assigned with/);
  await page.keyboard.press('Escape');

  await paste(page, RACING.replace('product = ', 'product <= '));
  await verdict(page, 'Proved by');
  assert.equal(await colour(), clean);
});
