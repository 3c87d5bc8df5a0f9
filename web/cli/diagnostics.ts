import type { Diagnostic } from '../api/types';
import { cells, inert, type Paint, print, type Style } from './terminal';

const SEVERITY_STYLES: Record<Diagnostic['severity'], Style> = { error: 'red', warning: 'yellow', note: 'cyan' };

export function placeOf({ file, line, column }: Pick<Diagnostic, 'file' | 'line' | 'column'>): string {
  return inert([file, line, column].filter((part) => part !== undefined).join(':'));
}

/** The first line has the form that editors and CI logs turn into a link. */
export function renderDiagnostic(diagnostic: Diagnostic, paint: Paint): string[] {
  const { severity, code, message, help, excerpt, line } = diagnostic;
  const style = SEVERITY_STYLES[severity];
  const place = paint('bold', `${placeOf(diagnostic) || 'sumcarry'}:`);
  const lines = [`${place} ${paint(style, `${severity}:`)} ${inert(message)} ${paint('dim', `[${code}]`)}`];
  if (excerpt) {
    const number = String(line ?? '').padStart(5);
    const before = inert([...excerpt.text].slice(0, excerpt.column - 1).join(''));
    lines.push(`${paint('dim', `${number} |`)} ${inert(excerpt.text)}`);
    lines.push(`${paint('dim', `${' '.repeat(number.length)} |`)} ${' '.repeat(cells(before))}${paint(style, '^')}`);
  }
  if (help) lines.push(`  ${paint('cyan', 'help:')} ${inert(help)}`);
  return lines;
}

export async function printDiagnostics(diagnostics: Diagnostic[], paint: Paint): Promise<void> {
  const lines = diagnostics.flatMap((diagnostic) => renderDiagnostic(diagnostic, paint));
  if (lines.length > 0) await print(process.stderr, `${lines.join('\n')}\n`);
}
