/** The sentences that the API, the command line and the printed report share. */

import type { ClaimResult, Conditions, Diagnostic, Report } from './types';

export const SPEC_ORIGINS: Record<NonNullable<Report['chosen']>['spec'], string> = {
  given: '',
  comment: 'from a comment in the design',
  guessed: 'worked out by simulation',
  nearest: 'the nearest guess, which the design does not meet',
};

export function warningsOf({ diagnostics }: Pick<Report, 'diagnostics'>): Diagnostic[] {
  return diagnostics.filter(({ severity }) => severity === 'warning');
}

/** What follows "Proved" or "Accepted": nothing, or such as ", with 2 warnings". */
export function withWarnings(report: Pick<Report, 'diagnostics'>): string {
  const count = warningsOf(report).length;
  return count === 0 ? '' : `, with ${count === 1 ? 'a warning' : `${count} warnings`}`;
}

/** Each kind of condition that there is: its name, a label of at most seven letters, and its items. */
export function listConditions(conditions: Conditions | undefined): { name: string; label: string; items: string[] }[] {
  if (!conditions) return [];
  const { parameters, macros, clocks, held, unclaimedOutputs, unclaimedModes } = conditions;
  const clock = ({ name, edges }: Conditions['clocks'][number]): string =>
    `${name} (${edges.join(' and ') || 'no'} edge)`;
  const kinds: [string, string, string[]][] = [
    ['Parameters', 'params', Object.entries(parameters).map(([name, value]) => `${name} = ${value}`)],
    ['Macros', 'macros', Object.entries(macros).map(([name, is]) => `${name} ${is ? 'defined' : 'undefined'}`)],
    ['Clocks', 'clocks', clocks.map(clock)],
    ['Held', 'held', held],
    [
      'Not covered',
      'omits',
      [
        ...unclaimedOutputs.map((name) => `output ${name}`),
        ...Object.entries(unclaimedModes).map(([name, values]) => `${name} = ${values.join(' or ')}`),
      ],
    ],
  ];
  return kinds.filter(([, , items]) => items.length > 0).map(([name, label, items]) => ({ name, label, items }));
}

export function headlineOf({ verdict, unknown, spec = '' }: Report): string {
  switch (verdict) {
    case 'proved':
      return `The specification holds for every input${/\bassume\b/.test(spec) ? ' that meets its assumptions' : ''}.`;
    case 'refuted':
      return 'The specification fails on the input below.';
    case 'unknown':
      return unknown?.message ?? 'Neither a proof nor a failing input was found.';
    case 'error':
      return 'Nothing was verified.';
  }
}

export function durationOf(milliseconds: number): string {
  return milliseconds < 1000
    ? `${milliseconds.toFixed(milliseconds < 10 ? 1 : 0)} ms`
    : `${(milliseconds / 1000).toFixed(2)} s`;
}

export function provedBitsOf({ label, width, provedBits }: ClaimResult): string {
  const ranges = provedBits.map(([low, high]) => (low === high ? `${low}` : `${low} to ${high}`));
  return `${label}: ${ranges.join(', ') || 'none'} (of ${width})`;
}

export function messageOf(thrown: unknown): string {
  return thrown instanceof Error ? thrown.message : String(thrown);
}
