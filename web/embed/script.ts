/**
 * `sumcarry-demo.js`, the one script tag. It and the script that it loads are classic scripts, which any origin may
 * serve without a CORS header, and which also run by file://.
 */

import { defineElement, type MountBody } from './element';

/** Supplied by `web/tools/site.js`, relative to this script. */
declare const SUMCARRY_BODY_FILE: string;

// There is no current script if the tag says `type="module"`.
const own = (document.currentScript ??
  document.querySelector('script[src*="sumcarry-demo.js"]')) as HTMLScriptElement | null;
let loading: Promise<MountBody> | undefined;

/** Nothing, if the script is missing, blocked or cut short. */
function runScript(address: string): Promise<MountBody | undefined> {
  const script: HTMLScriptElement & { mount?: MountBody } = document.createElement('script');
  try {
    script.src = address;
  } catch {
    throw new Error("This site's security policy blocks scripts. Ask its owner to drop require-trusted-types-for.");
  }
  script.nonce = own?.nonce ?? '';
  return new Promise((ended) => {
    script.onload = script.onerror = () => {
      script.remove();
      ended(script.mount);
    };
    document.head.append(script);
  });
}

async function loadBody(): Promise<MountBody> {
  const { href, origin } = new URL(SUMCARRY_BODY_FILE, own?.src || document.baseURI);
  const [file] = href.split('?');
  let isBlocked = false;
  const watch = ({ blockedURI, disposition }: SecurityPolicyViolationEvent): void => {
    isBlocked ||= disposition === 'enforce' && (blockedURI.startsWith(file) || blockedURI === origin);
  };
  document.addEventListener('securitypolicyviolation', watch);
  try {
    // The second address gets past a damaged copy in the HTTP cache.
    const mount = (await runScript(href)) ?? (await runScript(`${href}&${Date.now()}`));
    if (mount) return mount;
  } finally {
    document.removeEventListener('securitypolicyviolation', watch);
  }
  throw new Error(
    isBlocked
      ? `This site's security policy blocks ${file}. Ask its owner to add that address to script-src.`
      : `${file} is out of reach or did not arrive whole. Reload in a minute, or tell this site's owner.`,
  );
}

defineElement(() => {
  loading ??= loadBody();
  // The network may come back.
  loading.catch(() => (loading = undefined));
  return loading;
});
