/** Firefox through Marionette, its own form of WebDriver, since Debian has no geckodriver. */

import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { findFirefox } from '../../web/tools/browsers.js';
import { driverOf, freePort, startProgram, until, WINDOW } from './webdriver.js';

const COMMANDS = {
  session: 'NewSession',
  resize: 'SetWindowRect',
  navigate: 'Navigate',
  execute: 'ExecuteScript',
  actions: 'PerformActions',
  screenshot: 'TakeScreenshot',
};

/** Each message is its length in bytes, a colon, and JSON. */
async function* messagesOf(socket) {
  let held = Buffer.alloc(0);
  for await (const chunk of socket) {
    held = Buffer.concat([held, chunk]);
    for (let colon = held.indexOf(':'); colon >= 0; colon = held.indexOf(':')) {
      const end = colon + 1 + Number(held.subarray(0, colon));
      if (end > held.length) break;
      yield JSON.parse(held.subarray(colon + 1, end));
      held = held.subarray(end);
    }
  }
}

/** Gives a function that sends one command, and that must have answered before it is called again. */
async function connectTo(port) {
  const socket = connect(port, '127.0.0.1');
  await once(socket, 'connect');
  const messages = messagesOf(socket);
  if ((await messages.next()).done) throw new Error('Firefox sent no greeting');
  let id = 0;
  return async (command, parameters = { full: false }) => {
    const text = JSON.stringify([0, ++id, `WebDriver:${COMMANDS[command]}`, parameters]);
    socket.write(`${Buffer.byteLength(text)}:${text}`);
    const [, , error, result] = (await messages.next()).value ?? [1, id, { message: 'Firefox has ended' }];
    if (error) throw new Error(`${command}: ${error.message}`);
    return result && 'value' in result ? result.value : result;
  };
}

export async function launch() {
  const port = await freePort();
  const close = startProgram(findFirefox() ?? 'firefox', (profile) => {
    writeFileSync(join(profile, 'user.js'), `user_pref("marionette.port", ${port});\n`);
    return ['--headless', '--marionette', '--no-remote', '--profile', profile];
  });
  try {
    const send = await until('Firefox', () => connectTo(port));
    const { capabilities } = await send('session', {});
    await send('resize', WINDOW);
    return { version: capabilities.browserVersion, ...driverOf(send, close) };
  } catch (error) {
    await close();
    throw error;
  }
}
