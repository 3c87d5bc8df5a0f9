/**
 * The first script of index.html, sumcarry.html and embed.html. It says why the page does not start, where the page's
 * own script cannot. It is inline, so that no server's setting keeps it from running, and it is ES5.
 */

/* eslint-disable no-var */

import { browserObstacle } from './obstacle';

var CUT_SHORT = 'This page did not arrive whole. Reload in a minute, or ask its owner for a new copy.';
var obstacle = browserObstacle();
var hasRetried = false;

/** The page's script fills `main`, so a message there gives way if the page starts after all. */
function say(message: string): void {
  var main = document.querySelector('main') || document.body;
  if (main.querySelector('div,p,sumcarry-demo')) return;
  var note = document.createElement('p');
  note.setAttribute('role', 'alert');
  note.style.cssText = 'grid-column:1/-1;margin:1em;font:1.2em/1.5 sans-serif';
  note.textContent = message;
  main.appendChild(note);
}

/** Asks the server itself, which replaces a damaged script in the HTTP cache, and then tries the script once more. */
function retry(failed: HTMLScriptElement): void {
  if (location.protocol === 'file:') return say('This page needs a web server. Open sumcarry.html, which does not.');
  if (hasRetried) return say(CUT_SHORT);
  hasRetried = true;
  fetch(failed.src, { cache: 'reload' }).then(
    (response) => {
      if (response.ok && !/script/.test(response.headers.get('content-type') || '')) {
        return say('This server sends scripts as the wrong type. Ask its owner to serve .js as text/javascript.');
      }
      var script = document.createElement('script');
      script.type = failed.type;
      script.integrity = failed.integrity;
      // A browser remembers that a module failed, by its address.
      script.src = failed.src + '?' + Date.now();
      document.head.appendChild(script);
    },
    () => say(CUT_SHORT),
  );
}

// For `gate.ts`.
if (obstacle) document.documentElement.setAttribute('data-unfit', '');

addEventListener('DOMContentLoaded', () => {
  if (obstacle || !document.querySelector('main')) say(obstacle || CUT_SHORT);
});

addEventListener(
  'error',
  (event) => {
    if (obstacle || !document.body) return;
    var script = event.target as HTMLScriptElement;
    // Hosts and extensions add scripts of their own, which the security policy blocks.
    if (/\/(page-\w+|sumcarry-demo)\.js/.test(script.src)) retry(script);
    else if (event.message) say("This browser cannot run the page's script. Update it, or use another browser.");
  },
  true,
);
