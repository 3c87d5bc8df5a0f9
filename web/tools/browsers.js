/** Firefox and WebKit, in which `npm run test:browsers` walks the main path. */

import { installSystemPackages } from './install.js';
import { findOnPath } from './shell.js';

export function findFirefox() {
  return process.env.SUMCARRY_FIREFOX ?? ['firefox-esr', 'firefox'].map(findOnPath).find(Boolean);
}

/**
 * The programs that each browser's driver runs, by the Debian package that holds each.
 * @type {Record<string, Record<string, () => string | undefined>>}
 */
export const BROWSERS = {
  firefox: { 'firefox-esr': findFirefox },
  webkit: {
    'webkit2gtk-driver': () => findOnPath('WebKitWebDriver'),
    xvfb: () => findOnPath('xvfb-run'),
    xauth: () => findOnPath('xauth'),
  },
};

/** @param {string[]} browsers */
export async function installBrowsers(browsers) {
  const missing = browsers.flatMap((browser) => Object.entries(BROWSERS[browser])).filter(([, find]) => !find());
  await installSystemPackages(
    missing.map(([name]) => name),
    `testing in ${browsers.join(' and ')}`,
  );
}
