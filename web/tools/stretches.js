/** Finds the stretches of a wasm function that can be left out if they never run. */

import { readNumber } from '../api/wasm-code.js';

const [BLOCK, LOOP, IF, ELSE, END, BR_IF] = [0x02, 0x03, 0x04, 0x05, 0x0b, 0x0d];

/**
 * The offset after the instruction at an offset. It knows the features that the engine is built with.
 * @param {Uint8Array} body
 * @param {number} start
 */
function after(body, start) {
  const code = body[start];
  let at = start + 1;
  const number = () => {
    const [value, next] = readNumber(body, at);
    at = next;
    return value;
  };
  /** The offset after so many more numbers, and then so many bytes. */
  const skip = (numbers = 0, bytes = 0) => {
    while (numbers-- > 0) number();
    return at + bytes;
  };
  const among = (value = 0, first = 0, last = 0) => first <= value && value <= last;

  if (code === 0xfc) return skip([0, 0, 0, 0, 0, 0, 0, 0, 2, 1, 2, 1, 2, 1, 2, 1, 1, 1][number()]);
  if (code === 0xfd) {
    const vector = number();
    if (vector <= 11 || among(vector, 92, 93)) return skip(2); // Loads and stores.
    if (among(vector, 12, 13)) return skip(0, 16); // A constant, or a shuffle.
    if (among(vector, 84, 91)) return skip(2, 1); // Loads and stores of one lane.
    return skip(0, among(vector, 21, 34) ? 1 : 0); // The number of a lane.
  }
  if (code === 0x0e) return skip(number() + 1); // br_table
  if (code === 0x1c) return skip(number()); // A select with types.
  if (code === 0x43 || code === 0x44) return skip(0, code === 0x43 ? 4 : 8); // Floating constants.
  if (code === 0x11 || among(code, 0x28, 0x3e)) return skip(2); // call_indirect, loads and stores.
  const hasOne = [BLOCK, LOOP, IF, 0x0c, BR_IF, 0x10, 0xd0, 0xd2].includes(code);
  if (hasOne || among(code, 0x20, 0x26) || among(code, 0x3f, 0x42)) return skip(1);
  if ([0x00, 0x01, ELSE, END, 0x0f, 0x1a, 0x1b, 0xd1].includes(code) || among(code, 0x45, 0xc4)) return at;
  throw new Error(`the engine has the unknown instruction 0x${code.toString(16)}`);
}

/**
 * A stretch runs from where control may arrive, after a branch or at the edge of a block, to the end of the block that
 * holds it. It can be entered only at its start, and one `unreachable` in its place leaves the function valid. They are
 * in the order of their starts, and the first is the whole function.
 * @param {Uint8Array} body
 */
export function stretchesOf(body) {
  let [groups, at] = readNumber(body, 0);
  // Each group of locals is a count and a type.
  for (; groups > 0; groups--) at = readNumber(body, at)[1] + 1;
  /** @type {{ start: number, end: number }[]} */
  const stretches = [];
  /** @type {(typeof stretches)[]} Those that have not ended, for each open block. */
  const blocks = [[]];
  for (let arrives = true; blocks.length > 0; at = after(body, at)) {
    if (arrives) {
      const stretch = { start: at, end: at };
      stretches.push(stretch);
      blocks[blocks.length - 1].push(stretch);
    }
    const code = body[at];
    if (code === ELSE || code === END) for (const stretch of blocks.pop() ?? []) stretch.end = at;
    if ([BLOCK, LOOP, IF, ELSE].includes(code)) blocks.push([]);
    arrives = [IF, ELSE, END, BR_IF].includes(code);
  }
  return stretches;
}
