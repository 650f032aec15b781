const wide = new ArrayBuffer(8);
const isLittleEndian = new Uint8Array(Uint16Array.of(1).buffer)[0] === 1;

const WIDE_VIEWS = {
  low: new Int32Array(wide, isLittleEndian ? 0 : 4, 1),
  high: new Int32Array(wide, isLittleEndian ? 4 : 0, 1),
  single: new Float32Array(wide, isLittleEndian ? 0 : 4, 1),
  float: new Float64Array(wide),
  int: new BigInt64Array(wide),
  uint: new BigUint64Array(wide),
};

export type WideView = keyof typeof WIDE_VIEWS;

/** Wide numbers pass through views of one buffer, since Node 24 does not always inline the methods of a DataView. */
export const wideView = (name: WideView): ArrayLike<unknown> => WIDE_VIEWS[name];
