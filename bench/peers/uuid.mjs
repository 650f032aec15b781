const code = (nibble) => "0123456789abcdef".charCodeAt(nibble);
const HIGH = Uint8Array.from({ length: 256 }, (_, byte) => code(byte >> 4));
const LOW = Uint8Array.from({ length: 256 }, (_, byte) => code(byte & 15));

/** Spells the little-endian u128 at `at`. All peers share it. One call gives a flat string, where `+` gives a rope. */
export function uuidAt(b, at) {
  // biome-ignore format: one group of the UUID to a line or two
  return String.fromCharCode(
    HIGH[b[at + 15]], LOW[b[at + 15]], HIGH[b[at + 14]], LOW[b[at + 14]],
    HIGH[b[at + 13]], LOW[b[at + 13]], HIGH[b[at + 12]], LOW[b[at + 12]], 45,
    HIGH[b[at + 11]], LOW[b[at + 11]], HIGH[b[at + 10]], LOW[b[at + 10]], 45,
    HIGH[b[at + 9]], LOW[b[at + 9]], HIGH[b[at + 8]], LOW[b[at + 8]], 45,
    HIGH[b[at + 7]], LOW[b[at + 7]], HIGH[b[at + 6]], LOW[b[at + 6]], 45,
    HIGH[b[at + 5]], LOW[b[at + 5]], HIGH[b[at + 4]], LOW[b[at + 4]], HIGH[b[at + 3]], LOW[b[at + 3]],
    HIGH[b[at + 2]], LOW[b[at + 2]], HIGH[b[at + 1]], LOW[b[at + 1]], HIGH[b[at]], LOW[b[at]],
  );
}

const DIGITS = [34, 32, 30, 28, 26, 24, 21, 19, 16, 14, 11, 9, 6, 4, 2, 0];
const nibble = (char) => (char & 15) + (char > 57 ? 9 : 0);

export function uuidBytes(text) {
  const bytes = new Uint8Array(16);
  for (let index = 0; index < 16; index++) {
    const at = DIGITS[index];
    bytes[index] = (nibble(text.charCodeAt(at)) << 4) | nibble(text.charCodeAt(at + 1));
  }
  return bytes;
}
