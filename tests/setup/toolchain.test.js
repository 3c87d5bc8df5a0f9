/** Which route to a Rust toolchain each kind of machine takes, and that none costs it a package. */

import assert from 'node:assert/strict';
import { readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'node:test';
import { outputOf } from '../support/process.js';
import { debian, lacksApt } from './debian.js';
import { runSetUp } from './stand-ins.js';

const options = { skip: lacksApt };
const OLD_RUST = {
  installed: ['rustc', 'cargo'],
  programs: { rustc: '[ "$1" = --version ] && echo rustc 1.63.0', cargo: '' },
};

async function choose({ system, env }, user) {
  const call = `console.log(JSON.stringify(await chooseToolchain(${JSON.stringify(system)})))`;
  const { code, printed } = await runSetUp(call, { user, env });
  return { code, printed, toolchain: JSON.parse(/^\{.*\}$/m.exec(printed)?.[0] ?? 'null') };
}

for (const [name, kind, user] of [
  ["a user with sudo and Debian's older Rust", OLD_RUST, 1000],
  ["root with Debian's older Rust", OLD_RUST, 0],
  ['a user with no Rust', {}, 1000],
]) {
  test(`${name} gets a toolchain in the cache, and the system is left alone`, options, async (t) => {
    const machine = debian(t, kind);
    const { code, printed, toolchain } = await choose(machine, user);
    assert.equal(code, 0, printed);
    assert.doesNotMatch(printed, /ran (sudo|apt-get install)/);
    assert.deepEqual(readdirSync(machine.cache), ['rust']);
    const libraries = join(machine.cache, 'rust/usr/lib/any-linux-gnu');
    assert.deepEqual(readdirSync(libraries), ['libllvm.so'], 'only the libraries that the system lacks');
    const env = { ...machine.env, LD_LIBRARY_PATH: undefined };
    assert.equal(await outputOf(toolchain.cargo, [], { env }), `rustc 1.96.0\n${libraries}\n`);
    assert.equal(await outputOf(toolchain.env.CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_LINKER, []), 'linker\n');
    const again = await choose(machine, user);
    assert.equal(again.printed, `${JSON.stringify(toolchain)}\n`, 'a second build fetches nothing');
  });
}

test('root on a system with no Rust installs the packages', options, async (t) => {
  const { printed } = await choose(debian(t, {}), 0);
  assert.match(printed, /ran apt-get install .* rustc-web cargo-web rust-web-src lld-19\n[^]*^Inst rustc-web /m);
});

test('a conflict that only apt can see leads to the cache too', options, async (t) => {
  const machine = debian(t, { installed: ['rust-src'] });
  const { printed, toolchain } = await choose(machine, 0);
  assert.match(printed, /remove is disabled/);
  assert.doesNotMatch(printed, /^(Remv|Inst) /m);
  assert.equal(dirname(toolchain.cargo), join(machine.cache, 'rust/bin'));
});

test('a recent Rust from rustup gets its wasm target, and apt is not called', options, async (t) => {
  const programs = {
    rustc: 'case "$1" in --version) echo rustc 1.95.0;; *) echo "$0-target";; esac',
    rustup: 'echo ran rustup "$@"; : > "${0%/*}/rustc-target"',
    'apt-get': 'echo ran apt-get',
  };
  const { printed, toolchain } = await choose(debian(t, { programs }), 0);
  assert.deepEqual(printed.match(/^ran .*/gm), ['ran rustup target add wasm32-unknown-unknown']);
  assert.deepEqual(toolchain, { cargo: 'cargo', rustc: 'rustc', args: [], env: {} });
});

test('where the packages are not offered, rustup is advised and nothing is left behind', options, async (t) => {
  const machine = debian(t, { ...OLD_RUST, offered: ['libc'] });
  const { code, printed } = await choose(machine, 1000);
  assert.equal(code, 1);
  assert.match(printed, /do not offer rustc-web[^]*rustup default stable/);
  assert.deepEqual(readdirSync(machine.cache), []);
});

test('an install that would remove a package is refused', options, async (t) => {
  const { env } = debian(t, OLD_RUST);
  const { code, printed } = await runSetUp(`installSystemPackages(['cargo-web'], 'a test')`, { user: 1000, env });
  assert.equal(code, 1);
  assert.match(printed, /remove is disabled[^]*does not let apt-get remove a package/);
  assert.doesNotMatch(printed, /^(Remv|Inst) /m);
});

test('an install upgrades nothing that it need not', options, async (t) => {
  const { env } = debian(t, {});
  const { code, printed } = await runSetUp(`installSystemPackages(['libc', 'lld-19'], 'a test')`, { user: 0, env });
  assert.equal(code, 0, printed);
  assert.deepEqual(printed.match(/^Inst \S+/gm), ['Inst lld-19']);
});
