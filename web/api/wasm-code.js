/**
 * The function bodies of a wasm module, taken out and put back. The build uses this to split the engine for the hosted
 * page, and the page to join it again.
 */

const HEADER_BYTES = 8;
const CODE_SECTION = 10;

/** @typedef {{ head: Uint8Array, bodies: Uint8Array[], tail: Uint8Array }} Code */

/**
 * The LEB128 number at an offset, and the offset after it.
 * @param {Uint8Array} bytes
 * @param {number} at
 */
export function readNumber(bytes, at) {
  let value = 0;
  for (let weight = 1; ; weight *= 128) {
    const byte = bytes[at++];
    value += (byte & 0x7f) * weight;
    if (!(byte & 0x80)) return [value, at];
  }
}

/**
 * @param {number} value
 * @returns {number[]}
 */
export function numberBytes(value) {
  return value < 0x80 ? [value] : [(value & 0x7f) | 0x80, ...numberBytes(value >>> 7)];
}

/** @param {ArrayLike<number>[]} pieces */
export function joined(pieces) {
  const whole = new Uint8Array(pieces.reduce((size, piece) => size + piece.length, 0));
  pieces.reduce((at, piece) => (whole.set(piece, at), at + piece.length), 0);
  return whole;
}

/**
 * @param {Uint8Array} bytes
 * @returns {Code}
 */
export function takeApart(bytes) {
  for (let section = HEADER_BYTES; section < bytes.length;) {
    const [size, content] = readNumber(bytes, section + 1);
    if (content + size > bytes.length) break;
    if (bytes[section] === CODE_SECTION) {
      const bodies = [];
      for (let at = readNumber(bytes, content)[1]; at < content + size;) {
        const [length, start] = readNumber(bytes, at);
        bodies.push(bytes.subarray(start, (at = start + length)));
      }
      return { head: bytes.subarray(0, section), bodies, tail: bytes.subarray(content + size) };
    }
    section = content + size;
  }
  throw new Error('the file is not whole');
}

/** @param {Code} code */
export function putTogether({ head, bodies, tail }) {
  const content = joined([numberBytes(bodies.length), ...bodies.flatMap((body) => [numberBytes(body.length), body])]);
  return joined([head, [CODE_SECTION], numberBytes(content.length), content, tail]);
}

/**
 * Puts code back in place of one-byte traps. Each cut is the distance from the trap before, a length, and the code.
 * @param {Uint8Array} body
 * @param {Uint8Array} cuts
 */
function mended(body, cuts) {
  const pieces = [];
  let from = 0;
  for (let at = 0; at < cuts.length;) {
    const [distance, next] = readNumber(cuts, at);
    const [length, start] = readNumber(cuts, next);
    pieces.push(body.subarray(from, from + distance), cuts.subarray(start, (at = start + length)));
    from += distance + 1;
  }
  return joined([...pieces, body.subarray(from)]);
}

/**
 * In place of each body, `rest` has what was cut from it in `opening`.
 * @param {Uint8Array} opening
 * @param {Uint8Array} rest
 */
export function joinHalves(opening, rest) {
  const [code, { bodies }] = [takeApart(opening), takeApart(rest)];
  if (bodies.length !== code.bodies.length) throw new Error('the two halves are of different builds');
  return putTogether({ ...code, bodies: bodies.map((cuts, index) => mended(code.bodies[index], cuts)) });
}
