import { BYTES, type Cursor, type Step, type Unit } from "../core/cursor.js";

/** Switches the cursor to `unit`, and gives the function that switches it back on the next byte boundary. */
export function switchUnit(cursor: Cursor, unit: Unit): () => void {
  const { unit: outer, bitOrigin, regionStart, pos, end } = cursor;
  cursor.unit = unit;
  if (unit === BYTES) {
    cursor.end = bitOrigin + Math.floor(end / 8);
    cursor.pos = Math.min(bitOrigin + Math.ceil(pos / 8), cursor.end);
    cursor.regionStart = cursor.source.base + bitOrigin;
  } else {
    cursor.bitOrigin = pos;
    cursor.pos = cursor.regionStart = 0;
    cursor.end = (end - pos) * 8;
  }
  return () => {
    cursor.pos = unit === BYTES ? Math.max(pos, (cursor.pos - bitOrigin) * 8) : pos + Math.ceil(cursor.pos / 8);
    cursor.unit = outer;
    cursor.bitOrigin = bitOrigin;
    cursor.regionStart = regionStart;
    cursor.end = end;
  };
}

export function bitsStep(unit: Unit, inner: Step): Step {
  return (cursor) => {
    const switchBack = switchUnit(cursor, unit);
    const value = inner(cursor);
    switchBack();
    return value;
  };
}
