import type { Counterexample } from '../api/types';
import { runOf } from '../api/wording';
import { inert, type Paint } from './terminal';

const BITS_IN_A_ROW = 64;
/** A wider input is shown in hex and decimal alone. */
const WIDEST_BINARY_INPUT = 32;

type Format = Counterexample['formats'][string];

function hexOf(value: string, { width }: Format): string {
  return `0x${BigInt(value)
    .toString(16)
    .padStart(Math.ceil(width / 4), '0')}`;
}

function decimalOf(value: string, { width, signed }: Format): string {
  return String(signed ? BigInt.asIntN(width, BigInt(value)) : BigInt(value));
}

function bitsOf(value: string, { width }: Format): string[] {
  return [...BigInt(value).toString(2).padStart(width, '0')];
}

/** In fours from the right, as hex digits are. */
function grouped(bits: string[]): string {
  return bits.map((bit, index) => (index > 0 && (bits.length - index) % 4 === 0 ? ` ${bit}` : bit)).join('');
}

function aligned(rows: string[][], indent: string): string[] {
  const widths = rows[0].map((_, column) => rows.reduce((widest, row) => Math.max(widest, row[column].length), 0));
  const pad = (cell: string, column: number) => (column === 0 ? cell.padEnd(widths[0]) : cell.padStart(widths[column]));
  return rows.map((row) => indent + row.map(pad).join('  ').trimEnd());
}

/** The two words, one above the other, with a caret under each bit that differs. Rows that agree are left out. */
function renderBits(actual: string[], expected: string[], paint: Paint): string[] {
  const lines: string[] = [];
  const width = actual.length;
  for (let low = Math.floor((width - 1) / BITS_IN_A_ROW) * BITS_IN_A_ROW; low >= 0; low -= BITS_IN_A_ROW) {
    const end = Math.min(low + BITS_IN_A_ROW, width);
    const [got, wanted] = [actual, expected].map((bits) => bits.slice(width - end, width - low));
    if (got.join('') === wanted.join('')) continue;
    if (width > BITS_IN_A_ROW) lines.push(paint('dim', `    bits ${end - 1} to ${low}`));
    lines.push(`    actual    ${grouped(got.map((bit, index) => (bit === wanted[index] ? bit : paint('red', bit))))}`);
    lines.push(`    expected  ${grouped(wanted)}`);
    lines.push(
      `              ${paint('red', grouped(got.map((bit, index) => (bit === wanted[index] ? ' ' : '^'))).trimEnd())}`,
    );
  }
  return lines;
}

export function renderCounterexample(example: Counterexample, paint: Paint): string[] {
  const formatOf = (name: string, value: string): Format =>
    example.formats[name] ?? { width: BigInt(value).toString(2).length, signed: false };
  const run = runOf(example);
  const lines: string[] = [];
  if (run) {
    const table = aligned(
      run.rows.map((row) => row.map(inert)),
      '  ',
    );
    if (run.start > 0) table[run.start] += paint('dim', '  <- cycle 0 of the specification');
    lines.push('', paint('bold', 'Run'), `  ${run.sentence}`, ...table);
  }
  for (const [title, values] of [
    ['Inputs', (run ?? example).inputs],
    ['Registers at the start', example.state ?? {}],
    ['Values', example.values ?? {}],
  ] as const) {
    const rows = Object.entries(values).map(([name, value]) => {
      const format = formatOf(name, value);
      const binary = format.width <= WIDEST_BINARY_INPUT ? grouped(bitsOf(value, format)) : '';
      return [inert(name), hexOf(value, format), decimalOf(value, format), binary];
    });
    if (rows.length > 0) lines.push('', paint('bold', title), ...aligned(rows, '  '));
  }
  lines.push('', paint('bold', 'Outputs'));
  for (const [name, actual] of Object.entries(example.actual)) {
    const expected = example.expected[name] ?? actual;
    const format = formatOf(name, BigInt(actual) > BigInt(expected) ? actual : expected);
    const rows = Object.entries({ actual, expected }).map(([label, value]) => [
      label,
      hexOf(value, format),
      decimalOf(value, format),
    ]);
    lines.push(
      `  ${inert(name)}`,
      ...aligned(rows, '    '),
      ...renderBits(bitsOf(actual, format), bitsOf(expected, format), paint),
    );
  }
  return lines;
}
