/**
 * What a visit to the page's address shows. The network comes first, so that a reload brings the newest release.
 *
 * A real host has one owner, so one that is slow or answers 5xx is the site having a bad day, and the copy stands in.
 * A port on loopback serves whichever program took it last, so there the copy stands in only if nothing answers.
 */

import { keepPage, kept, PAGE, readPage } from './copy';

const PATIENCE_MILLISECONDS = 3000;
const isLoopback = /^(127(\.\d+){3}|\[::1\]|(.+\.)?localhost\.?)$/.test(location.hostname);

/** `cut` is a page of Sumcarry's that is half uploaded. `outage` and `gate`, such as a login, say nothing lasting. */
type Answer = 'ours' | 'cut' | 'outage' | 'gate' | 'foreign';

function isOutage({ status }: Response): boolean {
  return !isLoopback && status >= 500;
}

function isGate({ status }: Response): boolean {
  return !isLoopback && ![200, 404, 410].includes(status);
}

async function judge(response: Response): Promise<Answer> {
  if (isOutage(response)) return 'outage';
  if (isGate(response)) return 'gate';
  if (!response.ok || !response.headers.get('content-type')?.includes('html')) return 'foreign';
  const html = await response.clone().text();
  const { release, whole } = readPage(html);
  // An upload begins with an empty file.
  if (!release) return html === '' && (await isStillServed()) ? 'cut' : 'foreign';
  await keepPage(html).catch(() => {});
  return whole ? 'ours' : 'cut';
}

/** A page may be missing for a moment, or swapped for a notice. The site is gone only if this script is too. */
async function isStillServed(): Promise<boolean> {
  const response = await fetch(location.href, { cache: 'no-store', redirect: 'manual' });
  if (isGate(response)) return true;
  const isScript = response.ok && Boolean(response.headers.get('content-type')?.includes('script'));
  return isScript && (await response.text()).includes('sumcarryRelease');
}

function after<Value>(milliseconds: number, value: Value): Promise<Value> {
  return new Promise((late) => setTimeout(late, milliseconds, value));
}

/** `gone` tells, perhaps long after the response, whether something else now lives at this address. */
export function visit(request: Request): { response: Promise<Response>; gone: Promise<boolean> } {
  const fresh = fetch(request);
  const answer = fresh.then(judge).catch((): Answer => 'outage');
  // On loopback an answer is awaited without end. One whose body does not end may be a stream, and is passed on.
  const deadline = isLoopback
    ? fresh.then(() => after<Answer>(PATIENCE_MILLISECONDS, 'foreign')).catch((): Answer => 'outage')
    : after<Answer>(PATIENCE_MILLISECONDS, 'outage');
  const choose = async (kind: Answer) => ((kind === 'outage' || kind === 'cut') && (await kept(PAGE))) || fresh;
  return {
    response: Promise.race([answer, deadline]).then(choose),
    gone: answer.then(async (kind) => kind === 'foreign' && !(await isStillServed())).catch(() => false),
  };
}
