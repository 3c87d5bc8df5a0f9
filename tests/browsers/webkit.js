/** WebKitGTK through its WebDriver server, on a screen of its own, since it has no headless mode. */

import { PATIENCE } from '../support/browser.js';
import { driverOf, freePort, startProgram, until, WINDOW } from './webdriver.js';

const PATHS = {
  resize: 'window/rect',
  navigate: 'url',
  execute: 'execute/sync',
  actions: 'actions',
  screenshot: 'screenshot',
};

async function request(url, body) {
  const method = body ? 'POST' : 'GET';
  const signal = AbortSignal.timeout(PATIENCE);
  const response = await fetch(url, { method, body: JSON.stringify(body), signal }).catch(({ message }) => {
    throw new Error(`${url}: ${message}`);
  });
  const { value } = await response.json();
  if (!response.ok) throw new Error(`${url}: ${value.error}: ${value.message}`);
  return value;
}

/** Runs in the page. A screenshot waits for the next paint, which a page at rest never makes. */
function keepPainting() {
  const dot = document.body.appendChild(document.createElement('div'));
  dot.style.cssText = 'position: fixed; top: 0; left: 0; width: 1px; height: 1px';
  dot.animate({ backgroundColor: ['black', 'white'] }, { duration: 500, iterations: Infinity });
}

export async function launch() {
  const port = await freePort();
  const screen = `--server-args=-screen 0 ${WINDOW.width}x${WINDOW.height}x24`;
  const args = ['--auto-servernum', screen, 'WebKitWebDriver', `--port=${port}`];
  // The screen has no GPU, and imitating one is slow.
  const close = startProgram('xvfb-run', () => args, { GDK_BACKEND: 'x11', WEBKIT_DISABLE_COMPOSITING_MODE: '1' });
  try {
    const server = `http://127.0.0.1:${port}`;
    await until('WebKitWebDriver', () => request(`${server}/status`));
    const { sessionId, capabilities } = await request(`${server}/session`, { capabilities: {} });
    const send = (command, body) => request(`${server}/session/${sessionId}/${PATHS[command]}`, body);
    await send('resize', WINDOW);
    const driver = driverOf(send, close);
    const screenshot = () => driver.evaluate(keepPainting).then(driver.screenshot);
    return { version: capabilities.browserVersion, ...driver, screenshot };
  } catch (error) {
    await close();
    throw error;
  }
}
