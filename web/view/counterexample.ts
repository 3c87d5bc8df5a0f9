/** The failing input, and the actual and expected values with the bits that differ marked. */

import type { Counterexample } from '../api/types';
import { type Run, runOf } from '../api/wording';
import { button, type Child, download, element } from './dom';
import { icon } from './icons';

/** The digits of a value, with those marked that differ from `other`'s. Binary digits come in fours. */
function drawDigits(value: bigint, other: bigint, width: number, bitsADigit: 1 | 4): Child[] {
  const digits = (number: bigint): string =>
    number.toString(2 ** bitsADigit).padStart(Math.ceil(width / bitsADigit), '0');
  const [own, theirs] = [digits(value), digits(other)];
  const runs: { text: string; differs: boolean }[] = [];
  const add = (text: string, differs: boolean): void => {
    const last = runs.at(-1);
    if (last?.differs === differs) last.text += text;
    else runs.push({ text, differs });
  };
  [...own].forEach((digit, index) => {
    if (bitsADigit === 1 && index > 0 && (own.length - index) % 4 === 0) add(' ', false);
    add(digit, digit !== theirs[index]);
  });
  return runs.map(({ text, differs }) => (differs ? element('mark', {}, text) : text));
}

function drawRow(example: Counterexample, name: string, role: string, hex: string, otherHex = hex): HTMLElement {
  const header = element('th', { scope: 'row' }, element('code', {}, name), ' ', element('span', {}, role));
  const row = element('tr', { class: role.replace(' ', '-') }, header);
  const isNumber = (text: string): boolean => /^0x[\da-f]+$/i.test(text);
  if (!isNumber(hex)) {
    row.append(element('td', { colspan: 3 }, element('mark', {}, hex)));
    return row;
  }
  const value = BigInt(hex);
  const other = isNumber(otherHex) ? BigInt(otherHex) : value;
  const { width, signed } = example.formats[name] ?? { width: (value | other).toString(2).length, signed: false };
  row.append(
    element('td', {}, '0x', ...drawDigits(value, other, width, 4)),
    element('td', {}, String(signed ? BigInt.asIntN(width, value) : value).replace('-', '−')),
    element('td', { class: 'binary' }, ...drawDigits(value, other, width, 1)),
  );
  return row;
}

function drawRun({ sentence, rows: [heading, ...rows], start }: Run): Child[] {
  const drawCycle = ([cycle, ...cells]: string[], index: number): HTMLElement =>
    element(
      'tr',
      { class: index + 1 === start ? 'start' : '' },
      element(
        'th',
        { scope: 'row' },
        cycle,
        ' ',
        index + 1 === start && element('span', {}, 'cycle 0 of the specification'),
      ),
      ...cells.map((text) => element('td', {}, text.replace('-', '−'))),
    );
  const head = element('tr', {}, ...heading.map((text) => element('th', { scope: 'col' }, text)));
  return [
    element('p', {}, sentence),
    element(
      'div',
      { class: 'scroller', tabindex: 0, role: 'group', 'aria-label': 'Inputs in each cycle' },
      element('table', { class: 'values' }, element('thead', {}, head), element('tbody', {}, ...rows.map(drawCycle))),
    ),
  ];
}

export function drawCounterexample(example: Counterexample, top: string): HTMLElement {
  const { state = {}, values = {}, actual, expected, formats } = example;
  const run = runOf(example);
  const { inputs } = run ?? example;
  const rows = [
    ...Object.entries(state).map(([name, hex]) => drawRow(example, name, 'at first', hex)),
    ...Object.entries(inputs).map(([name, hex]) => drawRow(example, name, 'input', hex)),
    ...Object.entries(values).map(([name, hex]) => drawRow(example, name, 'value', hex)),
    ...Object.entries(actual).flatMap(([name, hex]) => [
      drawRow(example, name, 'actual', hex, expected[name]),
      ...(name in expected ? [drawRow(example, name, 'expected', expected[name], hex)] : []),
    ]),
  ];
  const heading = ['Signal', 'Hex', 'Decimal', 'Binary'].map((text) => element('th', { scope: 'col' }, text));
  const wide = Object.values(formats).some(({ width }) => width > 32);
  const stem = top.replace(/[^\w-]+/g, '_');
  const saver = (label: string, name: string, text: string): Child =>
    text !== '' && button({ 'aria-label': `Download ${label}` }, () => download(name, text), icon('download'), label);
  return element(
    'section',
    { class: 'card', 'aria-label': 'Counterexample' },
    element(
      'div',
      { class: 'card-head' },
      element('h2', {}, 'Counterexample'),
      saver('Testbench', `${stem}_tb.sv`, example.testbench),
      saver('VCD', `${stem}.vcd`, example.vcd),
    ),
    element(
      'div',
      { class: 'scroller', tabindex: 0, role: 'group', 'aria-label': 'Values' },
      element(
        'table',
        { class: `values ${wide ? 'wide' : ''}` },
        element('thead', {}, element('tr', {}, ...heading)),
        element('tbody', {}, ...rows),
      ),
    ),
    ...(run ? drawRun(run) : []),
  );
}
