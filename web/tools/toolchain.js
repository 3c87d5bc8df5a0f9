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

/** @param {string} system The folder of the system's programs. */
function findLinker(system) {
  const libraries = ['rustc', join(RUSTUP_FOLDER, 'rustc'), join(system, 'rustc')].flatMap(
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
 * @param {string} system
 * @returns {Toolchain | undefined}
 */
function withLibraryFromSource(programs, system = programs) {
  const [rustc, cargo] = [join(programs, 'rustc'), join(programs, 'cargo')];
  if (!isRecent(rustc) || !existsSync(cargo)) return undefined;
  const source = join(outputOf(rustc, ['--print', 'sysroot']) ?? '', 'lib/rustlib/src/rust/library');
  const linker = findLinker(system);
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

/** @param {string} system */
function debianPackages(system) {
  return ['rustc-web', 'cargo-web', 'rust-web-src', ...(findLinker(system) ? [] : [`lld-${DEBIAN_LLD}`])];
}

/** @param {unknown} error */
function sayWhyNot(error) {
  if (!(error instanceof Failure)) throw error;
  say(error.message);
}

/**
 * These packages take the place of any other Rust from Debian, so they are only for a system that has none.
 * @param {string} system
 */
async function throughInstalling(system) {
  const hasRust = ['rustc', 'cargo'].some((name) => existsSync(join(system, name)));
  if (!findOnPath('apt-get') || !isRoot() || hasRust) return undefined;
  await installSystemPackages(debianPackages(system), 'the wasm build').catch(sayWhyNot);
  return withLibraryFromSource(system);
}

/** @param {string} system */
async function throughUnpacking(system) {
  if (!findOnPath('apt-get')) return undefined;
  // Rust links its build scripts with the C compiler, which works only where Debian installs it.
  if (!findOnPath('cc')) await installSystemPackages(['gcc', 'libc6-dev'], 'the wasm build');
  await unpackRust(debianPackages(system), ['rustc', 'rustdoc', 'cargo', DEBIAN_LINKER]).catch(sayWhyNot);
  return withLibraryFromSource(UNPACKED_PROGRAMS, system);
}

/**
 * What is already installed comes first, so that a second build asks nothing of the network.
 * @param {string} system The folder of the system's programs.
 * @returns {Promise<Toolchain>}
 */
export async function chooseToolchain(system) {
  const toolchain =
    withPrebuiltTarget() ??
    withLibraryFromSource(system) ??
    withLibraryFromSource(UNPACKED_PROGRAMS, system) ??
    (await throughRustup()) ??
    (await throughInstalling(system)) ??
    (await throughUnpacking(system));
  if (toolchain) return toolchain;
  const command = `rustup default stable && rustup update stable && rustup target add ${WASM_TARGET}`;
  throw new Failure(`the build needs Rust 1.${OLDEST_RUST} or later. With rustup installed, run:\n\n  ${command}\n`);
}

/** @type {Promise<Toolchain> | undefined} */
let chosen;

export function wasmToolchain() {
  return (chosen ??= chooseToolchain('/usr/bin'));
}

/** The cargo for code that runs on this machine. */
export async function nativeCargo() {
  return isRecent('rustc') ? 'cargo' : (await wasmToolchain()).cargo;
}
