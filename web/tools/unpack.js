/** Unpacks Debian's Rust into the user's cache. That needs no root, and leaves the system's packages as they are. */

import { existsSync, mkdirSync, mkdtempSync, readdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { CACHE, Failure, outputOf, quoted, run, say } from './shell.js';

const HOME = join(CACHE, 'rust');
/** Holds a launcher for each program. */
export const UNPACKED_PROGRAMS = join(HOME, 'bin');

/**
 * @param {string[]} packages
 * @param {string[]} programs Those that the packages hold get a launcher.
 */
export async function unpackRust(packages, programs) {
  say(`unpacking Debian's ${packages.join(', ')} into ${HOME}; the system's packages stay as they are`);
  mkdirSync(CACHE, { recursive: true });
  const work = mkdtempSync(`${HOME}-`);
  try {
    const tree = join(work, 'tree');
    for (const file of await download(packages, work)) await run('dpkg-deb', ['--extract', file, tree]);
    writeLaunchers(tree, programs);
    // The tree gets its name last, so that one cut short is never taken for a toolchain.
    rmSync(HOME, { recursive: true, force: true });
    renameSync(tree, HOME);
  } finally {
    rmSync(work, { recursive: true, force: true });
  }
}

/**
 * Fetches the packages and those that they need into a folder, and gives their files.
 * @param {string[]} packages
 * @param {string} folder
 */
async function download(packages, folder) {
  const apt = privateApt(folder);
  await run('apt-get', [...apt, 'update']).catch(() => say('apt-get could not read every source of packages'));
  const plan = outputOf('apt-get', [...apt, '--simulate', '--no-install-recommends', 'install', ...packages]);
  if (plan === undefined) throw new Failure(`this system's sources do not offer ${packages.join(', ')}`);
  const installed = installedPackages();
  // rustc looks for its standard library beside itself, so all of Rust is fetched even if the system has a part.
  const wanted = [...plan.matchAll(/^Inst (\S+)/gm)]
    .map(([, name]) => name)
    .filter((name) => packages.includes(name) || name.includes('rust') || !installed.has(name));
  await run('apt-get', [...apt, 'download', ...wanted], { cwd: folder });
  return readdirSync(folder).flatMap((name) => (name.endsWith('.deb') ? join(folder, name) : []));
}

/**
 * The options for an apt that reads the system's sources and keys, and writes only in this folder. It is told that
 * nothing is installed, so that no conflict or hold stands in the way of its plan.
 * @param {string} folder
 */
function privateApt(folder) {
  const [lists, status, settings] = ['lists', 'status', 'apt.conf'].map((name) => join(folder, name));
  mkdirSync(join(lists, 'partial'), { recursive: true });
  writeFileSync(status, '');
  // The system's hooks would refresh the system's caches.
  const hooks = ['Pre-Invoke', 'Post-Invoke', 'Post-Invoke-Success'];
  writeFileSync(settings, hooks.map((hook) => `#clear APT::Update::${hook};\n`).join(''));
  const places = [`Dir::State::Lists=${lists}`, `Dir::State::status=${status}`, `Dir::Cache=${folder}`];
  return ['-q', '-c', settings, ...places.flatMap((place) => ['-o', place])];
}

function installedPackages() {
  const native = outputOf('dpkg', ['--print-architecture']);
  const rows = outputOf('dpkg-query', ['--show', '--showformat=${Package} ${Architecture} ${db:Status-Status}\\n']);
  const usable = (rows ?? '')
    .split('\n')
    .map((row) => row.split(' '))
    .filter(([, architecture, status]) => status === 'installed' && [native, 'all'].includes(architecture));
  return new Set(usable.map(([name]) => name));
}

/**
 * A launcher shows its program the unpacked libraries, and keeps cargo from calling an older rustc on the PATH.
 * @param {string} tree
 * @param {string[]} programs
 */
function writeLaunchers(tree, programs) {
  const libraries = readdirSync(join(tree, 'usr/lib'))
    .filter((name) => name.includes('-linux-'))
    .map((name) => join(HOME, 'usr/lib', name));
  const preamble = [
    '#!/bin/sh',
    `export LD_LIBRARY_PATH=${quoted(libraries.join(':'))}"\${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}"`,
    `export RUSTC=${quoted(join(UNPACKED_PROGRAMS, 'rustc'))} RUSTDOC=${quoted(join(UNPACKED_PROGRAMS, 'rustdoc'))}`,
  ];
  mkdirSync(join(tree, 'bin'), { recursive: true });
  for (const name of programs.filter((program) => existsSync(join(tree, 'usr/bin', program)))) {
    const lines = [...preamble, `exec ${quoted(join(HOME, 'usr/bin', name))} "$@"`];
    writeFileSync(join(tree, 'bin', name), `${lines.join('\n')}\n`, { mode: 0o755 });
  }
}
