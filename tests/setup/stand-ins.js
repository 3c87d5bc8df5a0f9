/** Runs the set-up with stand-ins for the system's programs, so that it can change nothing. */

import { chmodSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { findOnPath, quoted, root, write } from '../../web/tools/shell.js';
import { execute } from '../support/process.js';

export function writeScripts(folder, scripts) {
  for (const [name, body] of Object.entries(scripts)) {
    write(join(folder, name), `#!/bin/sh\n${body}\n`);
    chmodSync(join(folder, name), 0o755);
  }
}

/** Makes the folder fit to be the whole PATH: it holds these shell scripts and `sh`. */
export function standIns(folder, scripts) {
  writeScripts(folder, scripts);
  symlinkSync(findOnPath('sh'), join(folder, 'sh'));
  return folder;
}

/** Awaits a call of the set-up as the given user. With `typed`, it runs at a terminal where that is the answer. */
export async function runSetUp(call, { user, env, typed }) {
  const source = `
    import { installSystemPackages, installTestTools } from './web/tools/install.js';
    import { main } from './web/tools/shell.js';
    import { chooseToolchain } from './web/tools/toolchain.js';
    process.getuid = () => ${user};
    main(async () => ${call});`;
  const node = [process.execPath, '--input-type=module', '-e', source];
  const atTerminal = () => [findOnPath('script'), '-qec', node.map(quoted).join(' '), '/dev/null'];
  const [command, ...args] = typed === undefined ? node : atTerminal();
  const cleared = { SUMCARRY_CHROMIUM: undefined, SUMCARRY_NO_SUDO: undefined, CI: undefined, SHELL: '/bin/sh' };
  const options = { cwd: root, input: typed, env: { ...cleared, ...env } };
  const { stdout, stderr, code } = await execute(command, args, options);
  return { code, printed: (stderr + stdout).replaceAll('\r', '') };
}
