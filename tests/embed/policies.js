/** Security policies of a host page, each of which lacks one thing, and what the element then says. */

import { RIGHT } from '../support/designs.js';

const WORKING = "default-src 'none'; script-src 'self' 'wasm-unsafe-eval'; worker-src blob:";

export const POLICIES = {
  'no worker-src': { policy: WORKING.replace('; worker-src blob:', ''), says: /blocks workers.*blob: to worker-src/ },
  'no wasm-unsafe-eval': {
    policy: WORKING.replace(" 'wasm-unsafe-eval'", ''),
    says: /blocks WebAssembly.*'wasm-unsafe-eval' to script-src/,
  },
  'only the first script': {
    policy: WORKING.replace("'self'", 'ORIGIN/sumcarry-demo.js'),
    says: /policy blocks http\S+sumcarry-demo-body\.js\. .*script-src/,
  },
  'no connect-src': { policy: WORKING, attributes: 'src="mul.v"', says: /mul\.v could not be read.*connect-src/ },
  'no styles': { policy: `${WORKING}; style-src 'none'`, says: /^\s*Proved/ },
};

export function hostPage(origin, { policy, attributes = '' }) {
  return `<!doctype html><meta charset="utf-8">
    <meta http-equiv="Content-Security-Policy" content="${policy.replace('ORIGIN', origin)}">
    <script src="sumcarry-demo.js" defer></script>
    <sumcarry-demo ${attributes}><script type="text/verilog">${RIGHT}</script></sumcarry-demo>`;
}
