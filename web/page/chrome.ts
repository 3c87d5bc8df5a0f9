/** The page's furniture: notices, the theme switch and the divider between the panes. */

import { button, element, show } from '../view/dom';
import { icon } from '../view/icons';
import { preference } from './preference';

export interface Action {
  label: string;
  run: () => void;
}

/** A line under the header with a message and what can be done about it. */
export class Notice {
  readonly element: HTMLElement;

  constructor(private readonly dismissible: boolean) {
    this.element = element('div', {
      class: 'notice',
      role: dismissible ? 'alert' : undefined,
    });
  }

  say(message: string, ...actions: Action[]): void {
    const act = ({ label, run }: Action): HTMLElement =>
      button(
        {},
        () => {
          this.clear();
          run();
        },
        label,
      );
    const dismiss = button(
      { class: 'button quiet square', 'aria-label': 'Dismiss' },
      () => this.clear(),
      icon('cross'),
    );
    show(this.element, element('p', {}, message), ...actions.map(act), this.dismissible && dismiss);
  }

  clear(): void {
    show(this.element);
  }
}

/** The page follows the system's theme until this is pressed, and again once the two agree. */
export function themeSwitch(): HTMLElement {
  const system = matchMedia('(prefers-color-scheme: dark)');
  const { dataset } = document.documentElement;
  const isDark = (): boolean => dataset.theme === 'dark' || (dataset.theme !== 'light' && system.matches);
  const apply = (theme: string | undefined): void => {
    dataset.theme = theme ?? 'auto';
    node.setAttribute('aria-pressed', String(isDark()));
  };
  const toggle = (): void =>
    apply(preference('theme', isDark() !== system.matches ? 'auto' : isDark() ? 'light' : 'dark'));
  const node = button(
    { class: 'button quiet square', 'aria-label': 'Dark theme', title: 'Dark theme' },
    toggle,
    icon('theme'),
  );
  system.addEventListener('change', () => apply(dataset.theme));
  apply(preference('theme'));
  return node;
}

/** The share of the width that the source takes, in percent. */
const SPLIT = { least: 20, usual: 40, most: 70, step: 2 };

export function divider(panes: HTMLElement): HTMLElement {
  const node = element('div', {
    class: 'divider',
    role: 'separator',
    tabindex: 0,
    'aria-label': 'Width of the source',
    'aria-orientation': 'vertical',
    'aria-valuemin': SPLIT.least,
    'aria-valuemax': SPLIT.most,
  });
  let split = 0;
  const set = (percent: number): void => {
    split = Math.max(SPLIT.least, Math.min(percent, SPLIT.most));
    panes.style.setProperty('--split', `${split}%`);
    node.setAttribute('aria-valuenow', String(Math.round(split)));
  };
  set(Number(preference('split')) || SPLIT.usual);
  node.addEventListener('pointerdown', (event) => {
    event.preventDefault();
    node.setPointerCapture(event.pointerId);
  });
  node.addEventListener(
    'pointermove',
    (event) => node.hasPointerCapture(event.pointerId) && set((100 * event.clientX) / innerWidth),
  );
  node.addEventListener('keydown', ({ key }) =>
    set(split + (key === 'ArrowLeft' ? -SPLIT.step : key === 'ArrowRight' ? SPLIT.step : 0)),
  );
  for (const done of ['pointerup', 'keyup']) node.addEventListener(done, () => preference('split', String(split)));
  return node;
}
