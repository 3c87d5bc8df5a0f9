/** Which tactics ran, for how long and with what end. It is folded away, since few readers need it. */

import type { Report } from '../api/types';
import { cellsOfTactic } from '../api/wording';
import { type Child, element } from './dom';
import { counted } from './words';

const TITLES = ['Tactic', 'Runs', 'Time', 'End'];

export function drawTactics({ tactics = [] }: Report): Child {
  const rows = tactics
    .map(cellsOfTactic)
    .map(([name, ...cells]) =>
      element('tr', {}, element('th', { scope: 'row' }, name), ...cells.map((cell) => element('td', {}, cell))),
    );
  const head = element('tr', {}, ...TITLES.map((title) => element('th', { scope: 'col' }, title)));
  return (
    rows.length > 0 &&
    element(
      'details',
      { class: 'tactics' },
      element('summary', {}, `${counted(rows.length, 'tactic')} ran`),
      element('table', {}, element('thead', {}, head), element('tbody', {}, ...rows)),
    )
  );
}
