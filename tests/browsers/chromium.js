/** Chromium through Playwright, behind the few calls that the other drivers have. */

import { launchChromium, PATIENCE } from '../support/browser.js';
import { WINDOW } from './webdriver.js';

export async function launch() {
  const browser = await launchChromium();
  const page = await browser.newPage({ viewport: WINDOW });
  page.setDefaultTimeout(PATIENCE);
  return {
    version: browser.version(),
    goto: (url) => page.goto(url),
    reload: () => page.reload(),
    evaluate: (run, argument) => page.evaluate(run, argument),
    clickAt: (x, y) => page.mouse.click(x, y),
    type: (text) => page.keyboard.type(text),
    shortcut: (key) => page.keyboard.press(`ControlOrMeta+${key}`),
    screenshot: () => page.screenshot(),
    close: () => browser.close(),
  };
}
