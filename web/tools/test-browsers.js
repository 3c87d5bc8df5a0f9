/** `npm run test:browsers -- [--no-build] [BROWSER]...` walks the main path in Firefox and WebKit, or in one. */

import { BROWSERS, installBrowsers } from './browsers.js';
import { buildProduct } from './product.js';
import { Failure, main, run } from './shell.js';

main(async () => {
  const known = Object.keys(BROWSERS);
  const named = process.argv.slice(2).filter((word) => word !== '--no-build');
  const stranger = named.find((word) => !known.includes(word));
  if (stranger) throw new Failure(`${stranger} is not one of ${known.join(', ')} and --no-build`);
  const browsers = named.length > 0 ? named : known;
  await installBrowsers(browsers);
  if (!process.argv.includes('--no-build')) await buildProduct();
  const args = ['--test', '--test-reporter=spec', 'tests/browsers/main-path.test.js'];
  /** @type {string[]} */
  const failed = [];
  for (const browser of browsers) {
    await run(process.execPath, args, { env: { SUMCARRY_BROWSER: browser } }).catch(() => failed.push(browser));
  }
  if (failed.length > 0) throw new Failure(`the main path failed in ${failed.join(' and ')}: see build/screenshots/`);
});
