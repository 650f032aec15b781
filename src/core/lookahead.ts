// `indexOf` passes over a string many times as fast as a loop does, but it finds only one character, and may go far past
// the end of a scan. So the next place of each character is kept, and searches only ever move forward.
import type { Cursor } from "./cursor.js";

/** A search goes no further than this, since a parse may want only the start of a long string. */
const WINDOW = 4096;
/** With less input left than this, a loop costs less than a new window does. */
const LEAST_WINDOW = 64;

const NONE_KNOWN: readonly number[] = /* @__PURE__ */ Array.from({ length: 128 }, () => -1);

/** What is known of a stretch of one string. Whoever replaces the data of a source drops it. */
export interface Lookahead {
  readonly window: string;
  /** The position of the window in the string. */
  readonly start: number;
  readonly length: number;
  /** The index in the window where the latest scan began. */
  at: number;
  /** For each ASCII code, its next index in the window, or more than any. One below `at` must be searched for again. */
  readonly next: number[];
}

function moveOn({ source, text }: Cursor, pos: number, end: number): Lookahead | undefined {
  if (end - pos < LEAST_WINDOW) return undefined;
  const window = text.slice(pos, pos + WINDOW);
  source.lookahead = { window, start: pos, length: window.length, at: 0, next: NONE_KNOWN.slice() };
  return source.lookahead;
}

/** The lookahead for a scan from `pos`, or `undefined` if that scan had better loop. */
export function lookaheadAt(cursor: Cursor, pos: number, end: number): Lookahead | undefined {
  const { lookahead } = cursor.source;
  if (lookahead === undefined) return moveOn(cursor, pos, end);
  const at = pos - lookahead.start;
  if (at >= lookahead.length) return moveOn(cursor, pos, end);
  if (at < lookahead.at) return undefined;
  lookahead.at = at;
  return lookahead;
}
