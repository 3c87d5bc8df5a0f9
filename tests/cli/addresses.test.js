/** The addresses that `serve` prints. The interfaces are made up, and only loopback is ever connected to. */

import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { isIPv6 } from 'node:net';
import { networkInterfaces } from 'node:os';
import { test } from 'node:test';
import { bundle } from '../../web/tools/bundle.js';
import { CLI, scratch } from '../support/process.js';

const script = await bundle('web/cli/addresses.ts', {});
const { reachableAddresses } = await import(`data:text/javascript,${encodeURIComponent(script)}`);

/** From names to addresses with spaces between them. Loopback is added. */
function interfacesOf(table) {
  const entries = Object.entries({ lo: '127.0.0.1 ::1', ...table }).map(([name, addresses]) => [
    name,
    addresses.split(' ').map((address) => ({ address, internal: name === 'lo' })),
  ]);
  return Object.fromEntries(entries);
}

const DUAL = { eth0: 'fe80::1 2001:db8::5 2001:db8::6 10.0.0.5' };
const CASES = {
  'container bridges give way to a real network': [
    { docker0: '172.17.0.1', 'br-0123456789ab': '172.18.0.1', virbr0: '192.168.122.1', wlp2s0: '10.4.0.9' },
    '10.4.0.9',
  ],
  "so do Windows' and macOS's": [
    { 'vEthernet (WSL)': '172.20.0.1', bridge100: '192.168.64.1', 'Wi-Fi': '203.0.113.7' },
    '203.0.113.7',
  ],
  'a bridge to the real network stays': [{ docker0: '172.17.0.1', br0: '172.17.5.2' }, '172.17.5.2'],
  'a bridge is better than nothing': [{ docker0: '172.17.0.1' }, '172.17.0.1'],
  'private networks come first, and tunnels last': [
    { tun0: '192.168.9.2', eth0: '203.0.113.7', eth1: '10.0.0.5', wlan0: '192.168.1.20' },
    '192.168.1.20 10.0.0.5 203.0.113.7 192.168.9.2',
  ],
  'a self-assigned address gives way': [{ eth0: '169.254.3.4', wlan0: '10.0.0.5' }, '10.0.0.5'],
  'IPv6 is left out for 0.0.0.0': [DUAL, '10.0.0.5'],
  'for ::, one IPv6 address that a browser can open comes after IPv4': [DUAL, '10.0.0.5 2001:db8::5', true],
  'loopback is never offered': [{}, '', true],
};
for (const [name, [table, expected, withIpv6 = false]] of Object.entries(CASES)) {
  test(name, () => {
    const found = reachableAddresses(interfacesOf(table), withIpv6);
    assert.equal(found.map(({ address }) => address).join(' '), expected);
  });
}

/** What `serve` prints, with its port as PORT, once the page has been fetched from it. */
async function announcement(t, host, table) {
  const fake = `require('node:os').networkInterfaces = () => (${JSON.stringify(interfacesOf(table))});`;
  const args = ['--require', './fake.cjs', CLI, 'serve', '--port', '0', '--host', host];
  const server = spawn(process.execPath, args, { cwd: scratch(t, { 'fake.cjs': fake }) });
  t.after(() => server.kill());
  const printed = String(await Promise.race([server.stdout, server.stderr].map((stream) => once(stream, 'data'))));
  const port = /localhost:(\d+)\//.exec(printed)?.[1];
  assert.ok(port, printed);
  assert.equal((await fetch(`http://127.0.0.1:${port}/`, { method: 'HEAD' })).status, 200);
  return printed.replaceAll(`:${port}/`, ':PORT/').trimEnd().split('\n');
}

test('serve --host 0.0.0.0 prints addresses to type', async (t) => {
  assert.deepEqual(await announcement(t, '0.0.0.0', { docker0: '172.17.0.1', tun0: '10.8.0.6', en0: '192.168.1.20' }), [
    'Sumcarry is at http://192.168.1.20:PORT/ (Ctrl-C stops it)',
    '  or, through tun0:  http://10.8.0.6:PORT/',
    '  on this machine:   http://localhost:PORT/',
  ]);
});

const hasIpv6 = Object.values(networkInterfaces())
  .flat()
  .some(({ address }) => isIPv6(address));

test('serve --host :: puts an IPv6 address in brackets', { skip: !hasIpv6 && 'there is no IPv6' }, async (t) => {
  const [first, second] = await announcement(t, '::', DUAL);
  assert.match(first, /http:\/\/10\.0\.0\.5:PORT\//);
  assert.match(second, /http:\/\/\[2001:db8::5\]:PORT\//);
});

test('serve says so if the machine is on no network', async (t) => {
  assert.match((await announcement(t, '0.0.0.0', {})).join('\n'), /localhost:PORT.*\nNo network address was found/);
});
