import { readFileSync } from 'node:fs';
import type { IncomingMessage, Server, ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { networkInterfaces } from 'node:os';
import { extname, join, sep } from 'node:path';
import { type Interfaces, reachableAddresses } from './addresses';
import { CallError, type Command, table } from './command';
import { statOf } from './files';
import { inert } from './terminal';

const SITE = join(__dirname, '../../dist');
const DEFAULT_PORT = 8080;
const PORTS_TO_TRY = 20;
const TYPES: Partial<Record<string, string>> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.wasm': 'application/wasm',
  '.svg': 'image/svg+xml',
  '.png': 'image/png',
  '.webmanifest': 'application/manifest+json',
};

/** The file of the site that an address names, if there is one. */
function fileAt(address: string): string | undefined {
  try {
    const file = join(SITE, decodeURIComponent(address.split('?')[0]).replace(/\/$/, '/index.html'));
    return file.startsWith(SITE + sep) && statOf(file)?.isFile() ? file : undefined;
  } catch {
    return undefined;
  }
}

function answer(request: IncomingMessage, response: ServerResponse): void {
  const file = fileAt(request.url ?? '/');
  if (request.method !== 'GET' && request.method !== 'HEAD') response.writeHead(405, { allow: 'GET, HEAD' }).end();
  else if (!file) response.writeHead(404, { 'content-type': 'text/plain' }).end('Not found\n');
  else {
    const type = TYPES[extname(file)] ?? 'text/plain; charset=utf-8';
    response.writeHead(200, { 'content-type': type, 'cache-control': 'no-cache' }).end(readFileSync(file));
  }
}

function listen(server: Server, port: number, host: string): Promise<NodeJS.ErrnoException | undefined> {
  return new Promise((settle) => server.once('error', settle).listen(port, host, () => settle(undefined)));
}

/** Some systems do not let a program list them. */
function ownInterfaces(): Interfaces {
  try {
    return networkInterfaces();
  } catch {
    return {};
  }
}

/** `0.0.0.0` and `::` mean every address to a server, and nothing to a visitor. */
function announcement(host: string, { address, port }: AddressInfo): string {
  const url = (name: string) => `http://${inert(name.includes(':') ? `[${name}]` : name)}:${port}/`;
  const headline = (name: string) => `Sumcarry is at ${url(name)} (Ctrl-C stops it)\n`;
  if (address !== '0.0.0.0' && address !== '::') return headline(host === '127.0.0.1' ? 'localhost' : host);
  const [first, ...others] = reachableAddresses(ownInterfaces(), address === '::');
  if (!first) return `${headline('localhost')}No network address was found, so others may not reach it.`;
  const rows = others.map((other): [string, string] => [`or, through ${inert(other.name)}:`, url(other.address)]);
  return headline(first.address) + table([...rows, ['on this machine:', url('localhost')]]);
}

export const serveCommand: Command = {
  usage: 'serve [OPTION]...',
  summary: 'Serve the page from this machine.',
  flags: {
    port: { value: 'NUMBER', help: `0 takes any free port (default: the first free one from ${DEFAULT_PORT})` },
    host: { value: 'ADDRESS', help: 'where to listen; 0.0.0.0 lets others in (default: 127.0.0.1, this machine)' },
  },

  async run(args) {
    args.refusePositionals();
    const host = args.text('host') || '127.0.0.1';
    const given = args.wholeNumber('port');
    if (given !== undefined && given > 0xffff) throw new CallError('--port is at most 65535');
    if (!fileAt('/')) throw new CallError('the page is not built: run "npm run build"', 'file-read');
    // Loaded here, so that the other commands do not wait for it.
    const { createServer } = await import('node:http');
    for (let port = given ?? DEFAULT_PORT; ; port++) {
      const server = createServer(answer);
      const error = await listen(server, port, host);
      if (!error) {
        console.log(announcement(host, server.address() as AddressInfo).trimEnd());
        return new Promise(() => {});
      }
      if (error.code !== 'EADDRINUSE' || given !== undefined || port >= DEFAULT_PORT + PORTS_TO_TRY) {
        throw new CallError(`cannot serve the page: ${error.message}`, 'listen');
      }
    }
  },
};
