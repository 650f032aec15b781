// A JIT makes `object[key] = value` fast only while that place in the source has seen a single key. So the fields of
// hot structs each get a place of their own in `store`, while places last.

const PLACES = 64;
export const SHARED_PLACE = -1;
export const RUNS_BEFORE_HOT = 200;

export interface Stored {
  /** Absent for a hidden field. */
  readonly key: string | undefined;
  place: number;
}

/** The place for each field, by the names up to it, since those decide the object's shape. */
const assigned = /* @__PURE__ */ new Map<string, number>();

export function store(place: number, o: Record<string, unknown>, k: string, v: unknown): void {
  // biome-ignore format: the cases differ only in where they stand
  switch (place) {
    case 0: o[k] = v; break; case 1: o[k] = v; break; case 2: o[k] = v; break; case 3: o[k] = v; break;
    case 4: o[k] = v; break; case 5: o[k] = v; break; case 6: o[k] = v; break; case 7: o[k] = v; break;
    case 8: o[k] = v; break; case 9: o[k] = v; break; case 10: o[k] = v; break; case 11: o[k] = v; break;
    case 12: o[k] = v; break; case 13: o[k] = v; break; case 14: o[k] = v; break; case 15: o[k] = v; break;
    case 16: o[k] = v; break; case 17: o[k] = v; break; case 18: o[k] = v; break; case 19: o[k] = v; break;
    case 20: o[k] = v; break; case 21: o[k] = v; break; case 22: o[k] = v; break; case 23: o[k] = v; break;
    case 24: o[k] = v; break; case 25: o[k] = v; break; case 26: o[k] = v; break; case 27: o[k] = v; break;
    case 28: o[k] = v; break; case 29: o[k] = v; break; case 30: o[k] = v; break; case 31: o[k] = v; break;
    case 32: o[k] = v; break; case 33: o[k] = v; break; case 34: o[k] = v; break; case 35: o[k] = v; break;
    case 36: o[k] = v; break; case 37: o[k] = v; break; case 38: o[k] = v; break; case 39: o[k] = v; break;
    case 40: o[k] = v; break; case 41: o[k] = v; break; case 42: o[k] = v; break; case 43: o[k] = v; break;
    case 44: o[k] = v; break; case 45: o[k] = v; break; case 46: o[k] = v; break; case 47: o[k] = v; break;
    case 48: o[k] = v; break; case 49: o[k] = v; break; case 50: o[k] = v; break; case 51: o[k] = v; break;
    case 52: o[k] = v; break; case 53: o[k] = v; break; case 54: o[k] = v; break; case 55: o[k] = v; break;
    case 56: o[k] = v; break; case 57: o[k] = v; break; case 58: o[k] = v; break; case 59: o[k] = v; break;
    case 60: o[k] = v; break; case 61: o[k] = v; break; case 62: o[k] = v; break; case 63: o[k] = v; break;
    default: o[k] = v;
  }
}

/** Gives places to the fields of a struct that has run `RUNS_BEFORE_HOT` times. */
export function assignPlaces(fields: readonly Stored[]): void {
  let shape = "";
  for (const field of fields) {
    if (field.key === undefined) continue;
    shape += `.${field.key}`;
    if (!assigned.has(shape) && assigned.size < PLACES) assigned.set(shape, assigned.size);
    field.place = assigned.get(shape) ?? SHARED_PLACE;
  }
}
