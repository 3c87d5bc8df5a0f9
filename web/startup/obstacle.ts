/**
 * Why this browser cannot run Sumcarry, in words for its user. It must run in the browsers that it turns away, so it is
 * ES5, which the build enforces. `docs/browsers.md` derives the versions.
 */

/* eslint-disable no-var */

export var TOO_OLD =
  'This browser is too old for Sumcarry. Update it, or use Chrome or Edge 123, Firefox 121, Safari 17.5 or later.';

/** `(module (type (func (result v128))))`, which is valid only with SIMD. */
var SIMD_MODULE = [0, 97, 115, 109, 1, 0, 0, 0, 1, 5, 1, 96, 0, 1, 123];

/** What stops the engine. The API needs no more than this. */
export function engineObstacle(): string | undefined {
  if (typeof WebAssembly === 'undefined') {
    return 'WebAssembly is turned off in this browser. Allow it for this site, or use another browser.';
  }
  if (!WebAssembly.validate(new Uint8Array(SIMD_MODULE))) {
    return 'This browser cannot run WebAssembly SIMD on this computer. Update it, or use another browser or computer.';
  }
  try {
    // A policy stops some browsers at the module, and Safari at the instance.
    new WebAssembly.Instance(new WebAssembly.Module(new Uint8Array(SIMD_MODULE)));
  } catch {
    return "This site's security policy blocks WebAssembly. Ask its owner to add 'wasm-unsafe-eval' to script-src.";
  }
}

/** What stops the page or a demo. These two features came last, so a browser that has them has all the others. */
export function browserObstacle(): string | undefined {
  var isRecent = window.CSS && CSS.supports('color', 'light-dark(red,red)') && CSS.supports('selector(:has(a))');
  return isRecent ? engineObstacle() : TOO_OLD;
}
