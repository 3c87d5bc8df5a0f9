/** The examples, and the user's own earlier work. */

import { element } from '../view/dom';
import type { Desk } from './desk';
import { openDialog } from './dialog';
import { type Example, EXAMPLES } from './examples';
import { drawWorkList, tile, type WorkActions } from './work-list';

export function openGallery(desk: Desk, choose: (example: Example) => void, actions: WorkActions): void {
  const closing =
    <Args extends unknown[]>(run: (...args: Args) => void) =>
    (...args: Args): void => {
      dialog.close();
      run(...args);
    };
  const examples = Object.values(EXAMPLES);
  const groups = [...new Set(examples.map((example) => example.group))].flatMap((name) => {
    const members = examples.filter((example) => example.group === name);
    const tiles = members.map((example) => tile(example.title, example.shows, () => closing(choose)(example)));
    return [element('h3', {}, name), element('ul', { class: 'tiles' }, ...tiles)];
  });
  const work = drawWorkList(desk, {
    restore: closing(actions.restore),
    exportAll: actions.exportAll,
    receive: closing(actions.receive),
    clear: closing(actions.clear),
  });
  const dialog = openDialog('Examples', 'gallery', work, ...groups);
}
