/**
 * Serves the page without a network. Every file but index.html has a hash in its name, so files of two releases never
 * mix, and a new worker may take over at once.
 */

import { dropEveryRelease, dropOtherReleases, file, isFileOfRelease, keepRelease, PAGE, release } from './copy';
import { visit } from './visit';

/** The parts of a service worker's scope that are used here; its own types cannot be loaded beside the DOM's. */
interface WorkerEvent {
  request: Request;
  waitUntil(work: Promise<unknown>): void;
  respondWith(response: Promise<Response>): void;
}
declare const self: {
  registration: ServiceWorkerRegistration;
  clients: { claim(): Promise<void>; matchAll(): Promise<{ postMessage(message: unknown): void }[]> };
  skipWaiting(): Promise<void>;
  addEventListener(type: 'install' | 'activate' | 'fetch', listener: (event: WorkerEvent) => void): void;
};

const { registration } = self;

async function install(): Promise<void> {
  await keepRelease();
  await self.skipWaiting();
}

async function activate(): Promise<void> {
  await dropOtherReleases();
  await self.clients.claim();
  for (const client of await self.clients.matchAll()) client.postMessage({ sumcarryRelease: release });
}

/** Saved work is not part of the copy, and stays. */
async function retire(): Promise<void> {
  await dropEveryRelease();
  // A worker that is on its way in belongs to whatever lives here now.
  if (!registration.installing && !registration.waiting) await registration.unregister();
}

function navigate(event: WorkerEvent): void {
  const { response, gone } = visit(event.request);
  event.respondWith(response);
  event.waitUntil(gone.then((isGone) => (isGone ? retire() : undefined)));
}

self.addEventListener('install', (event) => event.waitUntil(install()));
self.addEventListener('activate', (event) => event.waitUntil(activate()));
self.addEventListener('fetch', (event) => {
  const { method, url, mode } = event.request;
  if (method !== 'GET' || !url.startsWith(registration.scope)) return;
  const [name] = url.slice(registration.scope.length).split(/[?#]/);
  // Other pages may live beside this one, and are none of this worker's business.
  if (mode === 'navigate' && (name === '' || name === PAGE)) navigate(event);
  else if (isFileOfRelease(name)) event.respondWith(file(name));
});
