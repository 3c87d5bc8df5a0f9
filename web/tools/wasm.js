/** Builds a Rust crate into `build/wasm/NAME/glue.js` and `glue_bg.wasm`. */

import { copyFileSync, existsSync, mkdirSync, readFileSync, realpathSync, renameSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join, sep } from 'node:path';
import { crateNotices } from './licenses.js';
import {
  CACHE,
  digest,
  digestOfFiles,
  Failure,
  filesUnder,
  outputOf,
  root,
  run,
  say,
  unlessDone,
  write,
} from './shell.js';
import { nativeCargo, WASM_TARGET, wasmToolchain } from './toolchain.js';

/**
 * @typedef {object} WasmCrate
 * @property {string} name The folder under build/wasm and target/.
 * @property {string} manifest
 * @property {string} lock
 * @property {string} library The name of the crate's `cdylib`.
 * @property {string} profile
 * @property {string[]} sources Every file that the result depends on.
 */

export { CACHE };

const HELPER = join(root, 'crate/bindgen');
const CODE_FLAGS = [
  '-Ctarget-feature=+simd128,+bulk-memory',
  `-Clink-arg=-zstack-size=${8 * 2 ** 20}`,
  `-Clink-arg=--max-memory=${4 * 2 ** 30}`,
];

/** @returns {WasmCrate} */
export function engineCrate() {
  const apart = ['bindgen', 'grammar'].map((name) => join(root, 'crate', name) + sep);
  const crates = filesUnder(join(root, 'crate')).filter((file) => !apart.some((folder) => file.startsWith(folder)));
  return {
    name: 'engine',
    manifest: join(root, 'crate/wasm/Cargo.toml'),
    lock: join(root, 'Cargo.lock'),
    library: 'sumcarry_wasm',
    profile: process.env.SUMCARRY_PROFILE || 'wasm',
    sources: [join(root, 'Cargo.toml'), ...crates],
  };
}

/** @param {string} name */
export function wasmOutput(name) {
  const folder = join(root, 'build/wasm', name);
  return {
    folder,
    glue: join(folder, 'glue.js'),
    wasm: join(folder, 'glue_bg.wasm'),
    notices: join(folder, 'licenses.txt'),
  };
}

/** @param {WasmCrate} crate */
export async function buildWasm(crate) {
  const { folder, notices } = wasmOutput(crate.name);
  // Profilers need the names of functions, which the shipped module does without.
  const nameFlags = crate.profile === 'quick' || process.env.SUMCARRY_NAMES ? ['--keep-names'] : [];
  const key = digest(
    digestOfFiles([crate.lock, ...crate.sources, ...filesUnder(HELPER)]),
    crate.profile,
    ...CODE_FLAGS,
    ...nameFlags,
  );
  await unlessDone(join(folder, 'stamp'), key, async () => {
    checkBindgenVersion(crate.lock);
    await wasmToolchain();
    say(`building the ${crate.name} for wasm (profile ${crate.profile})`);
    const [helper, module] = await Promise.all([buildHelper(), compile(crate)]);
    await run(helper, [module, folder, ...nameFlags]);
    write(notices, crateNotices(dirname(module)));
  });
}

/** @param {WasmCrate} crate */
export async function compile(crate) {
  const { cargo, rustc, args, env } = await wasmToolchain();
  const target = join(root, 'target', crate.name);
  const flags = [...CODE_FLAGS, ...pathFlags(rustc)].join('\x1f');
  const build = ['build', '--manifest-path', crate.manifest, '--lib', '--profile', crate.profile];
  await run(cargo, [...build, '--target', WASM_TARGET, '--target-dir', target, ...args], {
    env: { ...env, CARGO_ENCODED_RUSTFLAGS: flags },
  });
  return join(target, WASM_TARGET, crate.profile, `${crate.library}.wasm`);
}

/**
 * Panic messages hold paths. These flags keep the builder's own out of the module.
 * @param {string} rustc
 */
function pathFlags(rustc) {
  const registry = join(process.env.CARGO_HOME ?? join(homedir(), '.cargo'), 'registry/src');
  const library = join(outputOf(rustc, ['--print', 'sysroot']) ?? '', 'lib/rustlib/src/rust');
  const libraries = existsSync(library) ? [library, realpathSync(library)] : [];
  const renamed = [`${root}=.`, `${registry}=crates`, ...libraries.map((path) => `${path}=rust`)];
  return renamed.map((pair) => `--remap-path-prefix=${pair}`);
}

/** The helper is kept in the user's cache, since it changes only with wasm-bindgen and takes a minute to build. */
async function buildHelper() {
  const suffix = process.platform === 'win32' ? '.exe' : '';
  const kept = join(CACHE, `bindgen-${digestOfFiles(filesUnder(HELPER))}${suffix}`);
  if (existsSync(kept)) return kept;
  say(`building the wasm-bindgen helper, to be kept in ${CACHE}`);
  const target = join(root, 'target/bindgen');
  await run(await nativeCargo(), [
    'build',
    '--quiet',
    '--locked',
    '--manifest-path',
    join(HELPER, 'Cargo.toml'),
    '--target-dir',
    target,
  ]);
  const built = join(target, `debug/sumcarry-bindgen${suffix}`);
  try {
    mkdirSync(dirname(kept), { recursive: true });
    copyFileSync(built, `${kept}.${process.pid}`);
    renameSync(`${kept}.${process.pid}`, kept);
  } catch {
    say('the cache cannot be written, so the helper stays in target/');
  }
  return built;
}

/** @param {string} lock */
function checkBindgenVersion(lock) {
  const [used, known] = [lock, join(HELPER, 'Cargo.lock')].map(
    (file) => readFileSync(file, 'utf8').match(/name = "wasm-bindgen-shared"\s+version = "(.*)"/)?.[1],
  );
  if (used && used !== known) {
    throw new Failure(`${lock} has wasm-bindgen ${used}, but crate/bindgen has ${known}. Give both the same version.`);
  }
}
