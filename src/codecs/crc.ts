// A CRC of any width runs in a register of 32 bits: at its low end if it is reflected, and at its high end if not.
// Four tables in a row let it take four bytes at a time: entry `256 * n + byte` is for that byte followed by `n` zeros.

/** Gives the register after some bytes. */
export type CrcUpdate = (register: number, bytes: Uint8Array) => number;

function makeTables(shiftOnce: (register: number) => number, byteAt: number): Int32Array {
  const table = new Int32Array(1024);
  for (let index = 0; index < table.length; index++) {
    let register = index < 256 ? index << byteAt : table[index - 256];
    for (let bit = 0; bit < 8; bit++) register = shiftOnce(register);
    table[index] = register;
  }
  return table;
}

/** Takes the lowest bit of each byte first. `poly` is reflected. */
export function lowBitFirst(poly: number): CrcUpdate {
  let tables: Int32Array | undefined;
  return (register, bytes) => {
    tables ??= makeTables((crc) => (crc >>> 1) ^ (crc & 1 ? poly : 0), 0);
    const table = tables;
    let crc = register | 0;
    let at = 0;
    for (; at + 4 <= bytes.length; at += 4) {
      crc =
        table[768 + ((crc ^ bytes[at]) & 255)] ^
        table[512 + (((crc >>> 8) ^ bytes[at + 1]) & 255)] ^
        table[256 + (((crc >>> 16) ^ bytes[at + 2]) & 255)] ^
        table[(crc >>> 24) ^ bytes[at + 3]];
    }
    for (; at < bytes.length; at++) crc = (crc >>> 8) ^ table[(crc ^ bytes[at]) & 255];
    return crc;
  };
}

/** Takes the highest bit of each byte first. `poly` is at the high end of 32 bits. */
export function highBitFirst(poly: number): CrcUpdate {
  let tables: Int32Array | undefined;
  return (register, bytes) => {
    tables ??= makeTables((crc) => (crc << 1) ^ (crc < 0 ? poly : 0), 24);
    const table = tables;
    let crc = register | 0;
    let at = 0;
    for (; at + 4 <= bytes.length; at += 4) {
      crc =
        table[768 + ((crc >>> 24) ^ bytes[at])] ^
        table[512 + (((crc >>> 16) ^ bytes[at + 1]) & 255)] ^
        table[256 + (((crc >>> 8) ^ bytes[at + 2]) & 255)] ^
        table[(crc ^ bytes[at + 3]) & 255];
    }
    for (; at < bytes.length; at++) crc = (crc << 8) ^ table[(crc >>> 24) ^ bytes[at]];
    return crc;
  };
}

/** The low `width` bits of a number, in the opposite order. */
export function reflected(value: number, width: number): number {
  let result = 0;
  for (let bit = 0; bit < width; bit++) result = (result << 1) | ((value >>> bit) & 1);
  return result;
}
