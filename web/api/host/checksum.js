/**
 * FNV-1a, by which the hosted page tells a whole download from a damaged one. It guards against accidents only. SHA-256
 * is not to be had over plain HTTP, and a fetch with `integrity` cannot tell damage from a network that is down.
 * @param {Uint8Array} bytes
 */
export function checksum(bytes) {
  let hash = 0x811c9dc5;
  for (let at = 0; at < bytes.length; at++) hash = Math.imul(hash ^ bytes[at], 0x01000193);
  return hash;
}
