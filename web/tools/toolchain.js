/** Finds or installs a Rust toolchain that can build for wasm. */

import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { delimiter, dirname, join } from 'node:path';
import { installSystemPackages, isRoot } from './install.js';
import { Failure, findOnPath, outputOf, run, say } from './shell.js';
import { UNPACKED_PROGRAMS, unpackRust } from './unpack.js';

export const WASM_TARGET = 'wasm32-unknown-unknown';
/** The minor version of the first Rust with `if let` chains. */
const OLDEST_RUST = 88;
const RUSTUP_PATIENCE_MILLISECONDS = 60_000;
const SYSTEM_PROGRAMS = '/usr/bin';
/** Debian's plain `lld` is years older than its Rust. */
const DEBIAN_LLD = 19;
const DEBIAN_LINKER = `wasm-ld-${DEBIAN_LLD}`;

// rustup's folder joins the PATH only in shells that were started after it was installed.
const RUSTUP_FOLDER = join(process.env.CARGO_HOME ?? join(homedir(), '.cargo'), 'bin');
if (!findOnPath('cargo') && existsSync(RUSTUP_FOLDER)) process.env.PATH += delimiter + RUSTUP_FOLDER;

/** @typedef {{ cargo: string, rustc: string, args: string[], env: Record<string, string> }} Toolchain */

/** @param {string} rustc */
function isRecent(rustc) {
  return Number(outputOf(rustc, ['--version'])?.match(/^rustc 1\.(\d+)/)?.[1]) >= OLDEST_RUST;
}

/** @returns {Toolchain | undefined} */
function withPrebuiltTarget() {
  const library = isRecent('rustc') && outputOf('rustc', ['--print', 'target-libdir', '--target', WASM_TARGET]);
  return library && existsSync(library) ? { cargo: 'cargo', rustc: 'rustc', args: [], env: {} } : undefined;
}

function findLinker() {
  const libraries = ['rustc', join(RUSTUP_FOLDER, 'rustc'), join(SYSTEM_PROGRAMS, 'rustc')].flatMap(
    (rustc) => outputOf(rustc, ['--print', 'target-libdir']) ?? [],
  );
  return (
    libraries.map((library) => join(dirname(library), 'bin/rust-lld')).find(existsSync) ??
    findOnPath(DEBIAN_LINKER) ??
    [join(UNPACKED_PROGRAMS, DEBIAN_LINKER)].find(existsSync)
  );
}

/**
 * Debian ships the standard library's source but no wasm build of it, so cargo builds it.
 * @param {string} programs The folder of `rustc` and `cargo`.
 * @returns {Toolchain | undefined}
 */
function withLibraryFromSource(programs) {
  const [rustc, cargo] = [join(programs, 'rustc'), join(programs, 'cargo')];
  if (!isRecent(rustc) || !existsSync(cargo)) return undefined;
  const source = join(outputOf(rustc, ['--print', 'sysroot']) ?? '', 'lib/rustlib/src/rust/library');
  const linker = findLinker();
  if (!existsSync(source) || !linker) return undefined;
  const env = { RUSTC_BOOTSTRAP: '1', RUSTC: rustc, CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_LINKER: linker };
  return { cargo, rustc, args: ['-Zbuild-std=std,panic_abort'], env };
}

async function throughRustup() {
  if (!findOnPath('rustup') || !isRecent('rustc')) return undefined;
  say(`installing the ${WASM_TARGET} target with rustup`);
  const options = { timeout: RUSTUP_PATIENCE_MILLISECONDS, env: { RUST_BACKTRACE: '0' } };
  await run('rustup', ['target', 'add', WASM_TARGET], options).catch(() => say('rustup could not add the target'));
  return withPrebuiltTarget();
}

function debianPackages() {
  return ['rustc-web', 'cargo-web', 'rust-web-src', ...(findLinker() ? [] : [`lld-${DEBIAN_LLD}`])];
}

/** @param {unknown} error */
function sayWhyNot(error) {
  if (!(error instanceof Failure)) throw error;
  say(error.message);
}

/** These packages take the place of any other Rust from Debian, so they are only for a system that has none. */
async function throughInstalling() {
  const hasRust = ['rustc', 'cargo'].some((name) => existsSync(join(SYSTEM_PROGRAMS, name)));
  if (!findOnPath('apt-get') || !isRoot() || hasRust) return undefined;
  await installSystemPackages(debianPackages(), 'the wasm build').catch(sayWhyNot);
  return withLibraryFromSource(SYSTEM_PROGRAMS);
}

async function throughUnpacking() {
  if (!findOnPath('apt-get')) return undefined;
  // Rust links its build scripts with the C compiler, which works only where Debian installs it.
  if (!findOnPath('cc')) await installSystemPackages(['gcc', 'libc6-dev'], 'the wasm build');
  await unpackRust(debianPackages(), ['rustc', 'rustdoc', 'cargo', DEBIAN_LINKER]).catch(sayWhyNot);
  return withLibraryFromSource(UNPACKED_PROGRAMS);
}

/** @type {Promise<Toolchain> | undefined} */
let chosen;

/** What is already installed comes first, so that a second build asks nothing of the network. */
export function wasmToolchain() {
  return (chosen ??= (async () => {
    const toolchain =
      withPrebuiltTarget() ??
      withLibraryFromSource(SYSTEM_PROGRAMS) ??
      withLibraryFromSource(UNPACKED_PROGRAMS) ??
      (await throughRustup()) ??
      (await throughInstalling()) ??
      (await throughUnpacking());
    if (toolchain) return toolchain;
    throw new Failure(
      `the build needs Rust 1.${OLDEST_RUST} or later. With rustup installed, run:\n\n  rustup default stable && rustup update stable && rustup target add ${WASM_TARGET}\n`,
    );
  })());
}

/** The cargo for code that runs on this machine. */
export async function nativeCargo() {
  return isRecent('rustc') ? 'cargo' : (await wasmToolchain()).cargo;
}
