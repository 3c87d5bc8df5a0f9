/**
 * A made-up Debian system in a scratch folder. Its apt is the real one, which reads a local archive of tiny packages
 * with the conflicts of the real ones, and only ever simulates an install.
 */

import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { findOnPath, quoted, write } from '../../web/tools/shell.js';
import { scratch } from '../support/process.js';
import { standIns, writeScripts } from './stand-ins.js';

export const lacksApt = !findOnPath('apt-get') && 'there is no apt-get';

const RUSTC = 'case "$*" in --version) echo rustc 1.96.0;; *sysroot) echo "${0%/bin/rustc}";; *) exit 1;; esac';
const ARCHIVE = {
  'rustc-web': { fields: 'Conflicts: rustc\nDepends: libllvm, libc\n', files: { 'usr/bin/rustc': RUSTC } },
  'cargo-web': {
    fields: 'Conflicts: cargo\nDepends: rustc-web\n',
    files: { 'usr/bin/cargo': '"$RUSTC" --version; echo "$LD_LIBRARY_PATH"' },
  },
  'rust-web-src': { fields: 'Conflicts: rust-src\n', files: { 'usr/lib/rustlib/src/rust/library/lib.rs': '' } },
  'lld-19': { files: { 'usr/bin/wasm-ld-19': 'echo linker' } },
  libllvm: { files: { 'usr/lib/any-linux-gnu/libllvm.so': '' } },
  libc: { files: { 'usr/lib/any-linux-gnu/libc.so': '' } },
};

function control(name, version) {
  return `Package: ${name}\nVersion: ${version}\nArchitecture: all\nMaintainer: none\nDescription: none\n`;
}

/** Gives the package's entry in the archive's index. */
function buildPackage(folder, name) {
  const { fields = '', files } = ARCHIVE[name];
  const [tree, file] = [join(folder, name), join(folder, `${name}.deb`)];
  writeScripts(tree, files);
  write(join(tree, 'DEBIAN/control'), control(name, 2) + fields);
  execFileSync('dpkg-deb', ['--nocheck', '--build', tree, file], { stdio: 'ignore' });
  const bytes = readFileSync(file);
  const hash = createHash('sha256').update(bytes).digest('hex');
  return `${control(name, 2)}${fields}Filename: ./${name}.deb\nSize: ${bytes.length}\nSHA256: ${hash}\n`;
}

/** The `installed` packages have an older version than the archive's. `programs` are scripts on the PATH. */
export function debian(t, { installed = [], offered = Object.keys(ARCHIVE), programs = {} }) {
  const folder = scratch(t);
  const at = (path) => join(folder, path);
  write(at('archive/Packages'), offered.map((name) => buildPackage(at('archive'), name)).join('\n'));
  const status = ['libc', ...installed].map((name) => `${control(name, 1)}Status: install ok installed\n`);
  write(at('dpkg/status'), status.join('\n'));
  write(at('etc/apt/sources.list'), `deb [trusted=yes] copy:${at('archive')} ./\n`);
  for (const path of ['etc/apt/apt.conf.d', 'etc/apt/preferences.d', 'var/lib/apt/lists/partial', 'var/cache/apt']) {
    mkdirSync(at(path), { recursive: true });
  }
  const settings = { Dir: folder, 'Dir::State::status': at('dpkg/status'), 'APT::Sandbox::User': 'root' };
  write(
    at('apt.conf'),
    Object.entries(settings)
      .map(([name, value]) => `${name} "${value}";\n`)
      .join(''),
  );
  const real = (name) => `PATH=${quoted(process.env.PATH)} exec ${name}`;
  const system = standIns(at('usr/bin'), {
    'apt-get': `if [ "$1" = install ]; then echo ran apt-get "$@"; set -- -s "$@"; fi; ${real('apt-get')} "$@"`,
    'dpkg-query': `${real('dpkg-query')} --admindir=${quoted(at('dpkg'))} "$@"`,
    'dpkg-deb': `${real('dpkg-deb')} "$@"`,
    sudo: 'echo ran sudo; shift; [ "$1" = true ] || exec "$@"',
    cc: '',
    ...programs,
  });
  const cache = at("ann's cache");
  const env = { PATH: system, APT_CONFIG: at('apt.conf'), XDG_CACHE_HOME: cache, CARGO_HOME: at('cargo'), LC_ALL: 'C' };
  return { system, cache: join(cache, 'sumcarry'), env };
}
