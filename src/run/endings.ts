import type { Cursor } from "../core/cursor.js";
import { stuck } from "../kinds/repeat.js";

/** How a run must end, if not just anywhere. */
export interface Ending {
  /** Gives the value of a run from `start` that has matched, or `FAIL`. */
  readonly check: (cursor: Cursor, start: number, value: unknown) => unknown;
  readonly readsAll: boolean;
}

export const AT_THE_END: Ending = {
  readsAll: true,
  check(cursor, _, value) {
    if (cursor.pos < cursor.end) return cursor.mismatch("end of input");
    return cursor.partial ? cursor.short("end of input", 1) : value;
  },
};

export const FURTHER_ON: Ending = {
  readsAll: false,
  check: (cursor, start, value) => (cursor.pos === start ? stuck(cursor) : value),
};
