/** The engine travels inside a script, which needs no CORS header, no server and no help from a bundler. */

import { engineObstacle } from '../../startup/obstacle';
import { fromBase64, gunzip } from '../packing';
import { processors, spawn } from './browser-thread';
import type { Host } from './host';

async function compileEngine(): Promise<WebAssembly.Module> {
  const obstacle = engineObstacle();
  if (obstacle) throw new Error(obstacle);
  const { default: packed } = await import('sumcarry:packed-engine');
  return WebAssembly.compile(await gunzip(fromBase64(packed)));
}

export const host: Host = { compileEngine, processors, spawn };
