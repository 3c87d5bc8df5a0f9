/** Fetches a file of the hosted site, and hands it over only if it is whole. */

import { checksum } from './checksum.js';

/** Supplied by `web/tools/site.js`, by the name of each file. */
declare const SUMCARRY_CHECKSUMS: Record<string, number>;

/** Nothing, if the file is damaged. */
async function attempt(name: string, cache: RequestCache): Promise<Uint8Array<ArrayBuffer> | undefined> {
  const response = await fetch(new URL(name, import.meta.url), { cache });
  if (!response.ok) throw new Error(`the server answered ${response.status}`);
  const bytes = new Uint8Array(await response.arrayBuffer());
  return checksum(bytes) === SUMCARRY_CHECKSUMS[name] ? bytes : undefined;
}

/** The service worker of release 0.1.0 checks nothing, and serves a damaged file for as long as its cache holds one. */
async function forget(name: string): Promise<void> {
  if (!navigator.serviceWorker?.controller) return;
  for (const cache of await caches.keys()) await (await caches.open(cache)).delete(new URL(name, import.meta.url));
}

export async function download(name: string): Promise<Uint8Array<ArrayBuffer>> {
  // The HTTP cache may also hold a 404 from before the upload.
  const first = await attempt(name, 'default').catch(() => undefined);
  if (first) return first;
  await forget(name).catch(() => {});
  const second = await attempt(name, 'reload');
  if (!second) throw new Error('it did not arrive whole. The site may be being updated: try again in a minute.');
  return second;
}
