/** What a user does and sees, by real clicks, keys and clipboard, in any browser that has a driver here. */

import { until } from './webdriver.js';

const EDITOR = '[aria-label="Verilog source"]';

/** Runs in the page: the first visible match, in any shadow root. With `aim`, only if a click would hit it. */
function look({ selector, pattern, aim }) {
  const matchesIn = (root) =>
    [...root.querySelectorAll('*')].flatMap((each) => [
      ...(each.matches(selector) ? [each] : []),
      ...(each.shadowRoot ? matchesIn(each.shadowRoot) : []),
    ]);
  const nameOf = (node) => (node.matches('button') && node.getAttribute('aria-label')) || node.innerText;
  const node = matchesIn(document).find(
    (each) => each.getClientRects().length > 0 && new RegExp(pattern, 's').test(nameOf(each)),
  );
  if (!node || !aim) return node ? { text: node.innerText } : null;
  const box = node.closest('.cm-editor') ?? node;
  box.scrollIntoView({ block: 'nearest' });
  const { left, top, width, height } = box.getBoundingClientRect();
  const [x, y] = [Math.round(left + width / 2), Math.round(top + height / 2)];
  return !node.disabled && box.contains(box.getRootNode().elementFromPoint(x, y)) ? { x, y } : null;
}

/** Runs in the page: selects a text outside the editor, as in another window, until it has been copied. */
function offerText(text) {
  const area = document.body.appendChild(document.createElement('textarea'));
  area.style.position = 'fixed';
  area.style.top = '0';
  area.value = text;
  area.focus();
  area.select();
  area.addEventListener('copy', () => setTimeout(() => area.remove()));
}

export class Tab {
  constructor(driver) {
    this.driver = driver;
  }

  /** Waits for an element whose text matches, and gives that text. */
  async see(selector, pattern = /(?:)/) {
    const query = { selector, pattern: pattern.source };
    try {
      return (await until(`${selector} with ${pattern}`, () => this.driver.evaluate(look, query))).text;
    } catch (error) {
      error.message += `; it shows ${JSON.stringify(await this.driver.evaluate(look, { selector, pattern: '' }))}`;
      throw error;
    }
  }

  verdict(word) {
    return this.see('.verdict [role=status]', new RegExp(`^\\s*${word}`));
  }

  source(pattern) {
    return this.see(EDITOR, pattern);
  }

  /** Waits until the element has stopped moving. */
  async click(selector, pattern = /(?:)/) {
    let last;
    const { x, y } = await until(`${selector} with ${pattern} to take a click`, async () => {
      const before = last;
      last = await this.driver.evaluate(look, { selector, pattern: pattern.source, aim: true });
      return last && before?.x === last.x && before?.y === last.y && last;
    });
    await this.driver.clickAt(x, y);
  }

  press(name) {
    return this.click('button', new RegExp(`^\\s*${name}\\s*$`));
  }

  /** Replaces the design through the clipboard. */
  async paste(text) {
    await this.click(EDITOR);
    await this.driver.evaluate(offerText, text);
    await this.driver.shortcut('c');
    await until('the copy', () => this.driver.evaluate(() => !document.querySelector('body > textarea')));
    await this.click(EDITOR);
    await this.driver.shortcut('a');
    await this.driver.shortcut('v');
  }

  /** Waits for a step of the reduction, or else for any, and gives its text. */
  step(index) {
    const which = index === undefined ? '' : `[data-step="${index}"]`;
    return this.see(`.reduction-body:not([inert]) .step[aria-busy=false]${which}`);
  }
}
