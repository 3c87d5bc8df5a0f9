/** What the build scripts share. They are plain JavaScript because they run before anything is installed. */

import { spawn, spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { delimiter, dirname, join, relative, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = resolve(dirname(fileURLToPath(import.meta.url)), '../..');
/** For what takes minutes to build or fetch, and seldom changes. */
export const CACHE = join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'sumcarry');

/** A failure that the message explains in full, so that it needs no stack trace. */
export class Failure extends Error {}

/** @param {string} message */
export function say(message) {
  console.error(`sumcarry: ${message}`);
}

/** @param {() => Promise<unknown>} script */
export function main(script) {
  script().catch((error) => {
    say(error instanceof Failure ? error.message : error.stack);
    process.exit(1);
  });
}

/**
 * Runs a command with its output shown, and rejects if it fails.
 * @param {string} command
 * @param {string[]} args
 * @param {import('node:child_process').SpawnOptions} [options]
 * @returns {Promise<void>}
 */
export function run(command, args, options = {}) {
  return new Promise((done, fail) => {
    const child = spawn(command, args, {
      cwd: root,
      stdio: 'inherit',
      ...options,
      env: { ...process.env, ...options.env },
    });
    child.on('error', (error) => fail(new Failure(`${command} could not be run: ${error.message}`)));
    child.on('exit', (code) => (code === 0 ? done() : fail(new Failure(`this failed: ${command} ${args.join(' ')}`))));
  });
}

/**
 * What a command prints, or `undefined` if it is missing or fails.
 * @param {string} command
 * @param {string[]} args
 */
export function outputOf(command, args) {
  const result = spawnSync(command, args, { cwd: root, encoding: 'utf8' });
  return result.status === 0 ? result.stdout.trim() : undefined;
}

/**
 * The text as one word of a shell command.
 * @param {string} text
 */
export function quoted(text) {
  return /^[\w+./:-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
}

/** @param {string} name */
export function findOnPath(name) {
  const file = process.platform === 'win32' ? `${name}.exe` : name;
  return (process.env.PATH ?? '')
    .split(delimiter)
    .map((folder) => join(folder, file))
    .find(existsSync);
}

/**
 * The files at or under a path, in a fixed order, without build output.
 * @param {string} path
 * @returns {string[]}
 */
export function filesUnder(path) {
  if (!existsSync(path)) return [];
  if (!statSync(path).isDirectory()) return [path];
  return readdirSync(path)
    .sort()
    .flatMap((name) => (name === 'target' ? [] : filesUnder(join(path, name))));
}

/** @param {(string | Uint8Array)[]} parts */
export function digest(...parts) {
  const hash = createHash('sha256');
  for (const part of parts) hash.update(part).update('\0');
  return hash.digest('hex').slice(0, 12);
}

/** @param {string[]} files */
export function digestOfFiles(files) {
  return digest(...files.flatMap((file) => [relative(root, file), readFileSync(file)]));
}

/**
 * @param {string} path
 * @param {string | Uint8Array} content
 */
export function write(path, content) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, content);
}

/**
 * Does the work unless the stamp file says that it was done for the same key.
 * @param {string} stamp
 * @param {string} key
 * @param {() => Promise<void>} work
 */
export async function unlessDone(stamp, key, work) {
  if (existsSync(stamp) && readFileSync(stamp, 'utf8') === key) return;
  await work();
  write(stamp, key);
}
