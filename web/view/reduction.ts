/**
 * The reduction view: a player for a design's real steps, or a word on why there are none. It needs the styles of
 * `styles.ts` in its root, which may be a shadow root, and uses no ids, so a page may hold several.
 */

import type { Report } from '../api/types';
import { breathe, element, show, type Child } from './dom';
import { icon } from './icons';
import { Player, type PlayerEvents } from './player';
import type { Ask, Outline, Untraced } from './protocol';
import { counted } from './words';

const UNTRACED: Record<Untraced['untraced'], string> = {
  size: 'This design is too large to show step by step. A narrower one of the same architecture is proved by the same steps.',
  time: 'Rewriting this design takes too long to show step by step.',
  undefined: 'There is no arithmetic here for the rewriter to work on.',
};

const OTHER_METHODS: Partial<Record<NonNullable<Report['method']>, string>> = {
  exhaustive: 'simulating every input',
  sat: 'a SAT solver',
  'rewriting+sat': 'rewriting for the arithmetic and a SAT solver for the rest',
};

export class ReductionView {
  readonly element: HTMLElement;
  /** None while there are no steps to show. */
  player?: Player;
  private readonly body = element('div', { class: 'reduction-body' });
  private turn = 0;

  constructor(private readonly events: PlayerEvents = {}) {
    this.element = element(
      'section',
      { class: 'reduction', 'aria-label': 'Reduction' },
      element('h2', {}, 'Reduction'),
      this.body,
    );
    this.say('The steps of the proof will appear here.');
  }

  /** Dims what is on show, since it is about an older text. */
  markStale(): void {
    this.turn++;
    this.player?.close();
    this.body.inert = this.player !== undefined;
  }

  say(message: string, ...more: Child[]): void {
    this.markStale();
    this.player = undefined;
    this.body.inert = false;
    show(this.body, element('div', { class: 'blank' }, element('p', {}, message), ...more));
  }

  /** Shows the reduction behind a report. `ask` must be answered from the session that made that report. */
  async load(report: Report, ask: Ask, step = 0): Promise<void> {
    if (report.verdict === 'error')
      return this.say('Once the design and its specification can be read, the steps of the proof appear here.');
    // A run that never reached the prover, or ended its worker, has left nothing to ask.
    if (!report.adders) return this.say('The run ended before it came to rewriting, so there are no steps to show.');
    if (this.player) this.markStale();
    else this.say('Working out the steps…');
    const turn = this.turn;
    try {
      const outline = await ask('outline', 0);
      await breathe();
      if (turn !== this.turn) return;
      if ('untraced' in outline) return this.say(UNTRACED[outline.untraced], ...drawSummary(report));
      const player = new Player(outline, ask, drawEnding(report, outline), this.events, this.player);
      await player.open(step);
      if (turn !== this.turn) return;
      this.player = player;
      this.body.inert = false;
      show(this.body, player.element);
    } catch {
      if (turn === this.turn)
        this.say('The steps could not be worked out. That has no bearing on the verdict.', ...drawSummary(report));
    }
  }
}

/** What is known about the proof without its steps. */
function drawSummary({ adders, verdict, method }: Report): Child[] {
  const found =
    adders?.modules.map(({ name, kind, instances }) => [
      element('code', {}, name),
      `: ${kind}, used ${instances === 1 ? 'once' : counted(instances, 'time')}`,
    ]) ?? [];
  if (adders?.recovered) found.push([`${counted(adders.recovered, 'adder')} found in plain logic`]);
  const technique = verdict === 'proved' && method && OTHER_METHODS[method];
  return [
    technique && element('p', {}, `The proof is by ${technique}.`),
    found.length > 0 &&
      element(
        'ul',
        { class: 'found', 'aria-label': 'Adders found and proved' },
        ...found.slice(0, 12).map((parts) => element('li', {}, icon('check'), element('span', {}, ...parts))),
      ),
  ];
}

function drawEnding({ verdict, method }: Report, { outputs, inner, case: shownCase }: Outline): HTMLElement {
  const parting = outputs.find((output) => !output.meets)?.name;
  const ending = (tone: string, text: string): HTMLElement => element('p', { class: `ending ${tone}` }, text);
  const technique =
    (method && OTHER_METHODS[method]) ??
    'further steps that are not shown here, such as case splits or backward rewriting';
  if (parting === undefined) {
    if (verdict !== 'proved' && inner)
      return ending(
        'unknown',
        'These inner signals meet the specification’s arithmetic, so look at the logic around them.',
      );
    if (verdict !== 'proved')
      return ending('unknown', 'The forms meet on every bit, but that is not the whole claim here: see the verdict.');
    if (shownCase)
      return ending('proved', `The forms are the same where ${shownCase}. Each other case is proved in its own turn.`);
    if (inner || method !== 'rewriting')
      return ending('proved', `The arithmetic meets the specification’s, bit by bit. The whole proof is by ${technique}.`);
    return ending(
      'proved',
      `The forms are the same for ${outputs.length === 1 ? 'the output' : `all ${outputs.length} output bits`}, so design and specification agree on every input.`,
    );
  }
  if (verdict === 'refuted')
    return ending('refuted', `The forms first part at ${parting}. The marked terms are on one side only.`);
  if (verdict !== 'proved')
    return ending(
      'unknown',
      `The forms first part at ${parting}. Forms that differ may still be equal, so this alone shows no fault.`,
    );
  return ending(
    'proved',
    `One pass of rewriting leaves the forms of ${parting} different, though their values are equal. The proof is by ${technique}.`,
  );
}
