/** The hosted page: the engine is two files beside the script. See `web/tools/split.js`. */

import { joinHalves } from '../wasm-code.js';
import { processors, spawn } from './browser-thread';
import { download } from './download';
import type { Host } from './host';

let opening: Uint8Array<ArrayBuffer> | undefined;

async function loadOpening(): Promise<Uint8Array<ArrayBuffer>> {
  return (opening ??= await download(SUMCARRY_ENGINE_FILE));
}

export const host: Host = {
  compileOpening: SUMCARRY_REST_FILE ? async () => WebAssembly.compile(await loadOpening()) : undefined,
  async compileEngine() {
    const [first, rest] = await Promise.all([loadOpening(), SUMCARRY_REST_FILE && download(SUMCARRY_REST_FILE)]);
    return WebAssembly.compile(rest ? joinHalves(first, rest) : first);
  },
  loadGrammar: () => download(SUMCARRY_GRAMMAR_FILE),
  processors,
  spawn,
};
