/** Finishes a page of HTML: styles and icon inside it, and a security policy that allows what it holds and no more. */

import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { bundle, minifyStyles } from './bundle.js';
import { root } from './shell.js';

export const STATIC = join(root, 'static');

/** @param {string | Uint8Array} content */
export function sha256(content) {
  return createHash('sha256').update(content).digest('base64');
}

/**
 * Reads a page of static/, and gives it the start-up check. A script that it names is dropped, since the build adds the
 * bundled one.
 * @param {string} name
 */
export async function readPage(name) {
  let html = readFileSync(join(STATIC, name), 'utf8').replace(/<script[^>]* src=[^>]*><\/script>\s*/g, '');
  for (const [tag] of html.matchAll(/<link[^>]* rel="(?:stylesheet|icon)"[^>]*>/g)) {
    const content = readFileSync(join(STATIC, /href="([^"]*)"/.exec(tag)?.[1] ?? ''), 'utf8');
    const inline = tag.includes('rel="icon"')
      ? `<link rel="icon" href="data:image/svg+xml,${encodeURIComponent(content)}">`
      : `<style>${await minifyStyles(content)}</style>`;
    html = html.replace(tag, () => inline);
  }
  // Each style element costs a hash in the policy.
  html = html.replace(/<\/style>\s*<style>/g, '');
  const check = await bundle('web/startup/check.ts', { format: 'iife', target: 'es5' });
  // Before the styles, so that it is in all but the shortest piece of the page.
  return html.replace('</title>', () => `</title>\n<script>${check.trim()}</script>`);
}

/**
 * @param {string} html
 * @param {string[]} tags
 */
export function withHead(html, ...tags) {
  return html.replace('</head>', () => `${tags.join('\n')}\n</head>`);
}

/**
 * esbuild escapes the closing tag by itself, but the start of a comment also changes how HTML reads a script.
 * @param {string} script
 */
export function inlineScript(script) {
  return `<script type="module">${script.replaceAll('<!--', '\\x3c!--')}</script>`;
}

/**
 * The policy is a `<meta>`, so that it holds on any server and by file://. `alone` is for a page that needs no other file.
 * @param {string} html
 * @param {{ alone: boolean }} options
 */
export function withPolicy(html, { alone }) {
  /** @type {Record<string, string[]>} */
  const hashes = { script: [], style: [] };
  for (const [, tag, content] of html.matchAll(/<(script|style)\b[^>]*>(.*?)<\/\1>/gs)) {
    if (content) hashes[tag].push(`'sha256-${sha256(content)}'`);
  }
  const own = alone ? [] : ["'self'"];
  const directives = {
    'default-src': [],
    'script-src': [...own, ...hashes.script, "'wasm-unsafe-eval'"],
    'style-src': hashes.style,
    'worker-src': [...own, 'blob:'],
    'img-src': [...own, 'data:'],
    'connect-src': own,
    'manifest-src': own,
    'base-uri': [],
    'form-action': [],
  };
  const policy = Object.entries(directives).map(([name, sources]) => `${name} ${sources.join(' ') || "'none'"}`);
  const tags = `\n<meta http-equiv="Content-Security-Policy" content="${policy.join('; ')}">\n<meta name="referrer" content="no-referrer">`;
  const guarded = html.replace(/<meta charset=[^>]*>/, (charset) => charset + tags);
  if (guarded === html) throw new Error('the page has no <meta charset>, which the security policy must follow');
  return guarded;
}
