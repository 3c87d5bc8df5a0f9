/**
 * The offline copy: one whole release, in one cache. A file's SHA-256 is checked before it is kept, since a server
 * sends a half-uploaded file as if it were whole, and again before it is used, since any page of this origin may write
 * here.
 */

/** Supplied by `web/tools/site.js`. `hashes` has every file but the page; one not `needed` is kept once asked for. */
declare const SUMCARRY_RELEASE: { id: string; needed: string[]; hashes: Record<string, string> };

const { id, needed, hashes } = SUMCARRY_RELEASE;
export { id as release };

export const PAGE = 'index.html';
const PAGE_HASH_HEADER = 'sumcarry-sha256';
/** Copies of the site under other paths share this origin's caches. */
const CACHE_PREFIX = `sumcarry ${new URL('./', location.href)} `;
const CACHE = CACHE_PREFIX + id;

/** The server's own types are not kept, as they would outlive a wrong setting. */
const TYPES: Partial<Record<string, string>> = {
  html: 'text/html; charset=utf-8',
  js: 'text/javascript; charset=utf-8',
  png: 'image/png',
  svg: 'image/svg+xml',
  wasm: 'application/wasm',
  webmanifest: 'application/manifest+json',
};

async function sha256(content: ArrayBuffer): Promise<string> {
  return btoa(String.fromCharCode(...new Uint8Array(await crypto.subtle.digest('SHA-256', content))));
}

function responseOf(name: string, content: ArrayBuffer, headers: Record<string, string> = {}): Response {
  const type = TYPES[name.slice(name.lastIndexOf('.') + 1)] ?? 'application/octet-stream';
  return new Response(content, { headers: { 'content-type': type, ...headers } });
}

async function keep(name: string, response: Response): Promise<void> {
  await (await caches.open(CACHE)).put(name, response);
}

export function isFileOfRelease(name: string): boolean {
  return Object.hasOwn(hashes, name);
}

/** A file of the copy. One that is damaged or cannot be read counts as missing. */
export async function kept(name: string): Promise<Response | undefined> {
  try {
    const copy = await caches.match(name, { cacheName: CACHE, ignoreVary: true });
    if (!copy) return undefined;
    const content = await copy.arrayBuffer();
    const hash = name === PAGE ? copy.headers.get(PAGE_HASH_HEADER) : hashes[name];
    return (await sha256(content)) === hash ? responseOf(name, content) : undefined;
  } catch {
    return undefined;
  }
}

/** `whole` says whether `response` is the release's file. The second try replaces what the HTTP cache holds. */
async function download(name: string): Promise<{ response: Response; whole: boolean }> {
  const attempt = async (cache: RequestCache) => {
    const response = await fetch(name, { cache });
    const content = await response.clone().arrayBuffer();
    const whole = (await sha256(content)) === hashes[name];
    return { response: whole ? responseOf(name, content) : response, whole };
  };
  const first = await attempt('default').catch(() => undefined);
  return first?.whole ? first : attempt('reload');
}

/** From the copy, or else from the network, which mends the copy. A bad answer is passed on for the page to explain. */
export async function file(name: string): Promise<Response> {
  const copy = await kept(name);
  if (copy) return copy;
  const { response, whole } = await download(name);
  // A full disk must not stop the page.
  if (whole) await keep(name, response.clone()).catch(() => {});
  return response;
}

/** Some hosts add to the HTML that they serve, so the page is known by its release and its closing tag. */
export function readPage(html: string): { release: string | undefined; whole: boolean } {
  return { release: /sumcarry-release"? content="?(\w+)/.exec(html)?.[1], whole: html.includes('</html>') };
}

/** Keeps the page if it is this release's and whole, and says whether it was. */
export async function keepPage(html: string): Promise<boolean> {
  const { release, whole } = readPage(html);
  if (release !== id || !whole) return false;
  const content = new TextEncoder().encode(html).buffer;
  await keep(PAGE, responseOf(PAGE, content, { [PAGE_HASH_HEADER]: await sha256(content) }));
  return true;
}

/** Rejects for a site that is caught half-way through an upload, which is then left for the next visit. */
export async function keepRelease(): Promise<void> {
  const [page, files] = await Promise.all([fetch(PAGE, { cache: 'reload' }), Promise.all(needed.map(download))]);
  const isWhole = files.every(({ whole }) => whole) && (await keepPage(await page.text()));
  if (!isWhole) throw new Error('the release has not arrived whole');
  await Promise.all(files.map(({ response }, index) => keep(needed[index], response)));
}

async function dropCopies(isUnwanted: (cache: string) => boolean): Promise<void> {
  const unwanted = (await caches.keys()).filter((name) => name.startsWith(CACHE_PREFIX) && isUnwanted(name));
  await Promise.all(unwanted.map((name) => caches.delete(name)));
}

export function dropOtherReleases(): Promise<void> {
  return dropCopies((name) => name !== CACHE);
}

export function dropEveryRelease(): Promise<void> {
  return dropCopies(() => true);
}
