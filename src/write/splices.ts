// Changes to the output that wait until it is copied out, since making them at once would move all that follows.

import { NO_BYTES } from "../core/source.js";
import { copy } from "./copy.js";

/** Bytes that replace `removes` bytes of the buffer at `at`. */
export interface Splice {
  readonly at: number;
  readonly removes: number;
  readonly bytes: Uint8Array;
}

/** Bytes that a lookahead wants to find at `at`. They are laid over what follows. */
export interface Cover {
  at: number;
  readonly piece: Uint8Array;
}

/** A copy of a buffer from `start` to `end`, with the splices and the covers from `start` on. */
export function merged(
  buffer: Uint8Array,
  start: number,
  end: number,
  allSplices: readonly Splice[],
  allCovers: readonly Cover[],
): Uint8Array<ArrayBuffer> {
  const inside = <T extends { at: number }>(list: readonly T[]): T[] =>
    list.slice(list.findLastIndex(({ at }) => at < start) + 1);
  // Of two splices at one place, the later belongs to the outer field, which comes first.
  const splices = inside(allSplices)
    .reverse()
    .sort((a, b) => a.at - b.at);
  const length = splices.reduce((sum, { bytes, removes }) => sum + bytes.length - removes, end - start);
  const result = new Uint8Array(length);
  const covers = inside(allCovers).map((cover) => ({ ...cover, place: cover.at - start }));
  let [from, to, passed] = [start, 0, 0];
  for (const { at, removes, bytes } of [...splices, { at: end, removes: 0, bytes: NO_BYTES }]) {
    for (; passed < covers.length && covers[passed].at <= at; passed++)
      covers[passed].place = to + covers[passed].at - from;
    copy(buffer, from, at, result, to);
    copy(bytes, 0, bytes.length, result, to + at - from);
    to += at - from + bytes.length;
    from = at + removes;
  }
  for (const { place, piece } of covers) if (place >= 0) result.set(piece.subarray(0, length - place), place);
  return result;
}
