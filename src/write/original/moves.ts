// Where the bytes of the original land in the output, so that an offset into another part can follow that part.

import { BYTES } from "../../core/cursor.js";
import type { Visit } from "../../core/work.js";
import type { Pass } from "../spaces.js";
import type { Writer } from "../writer.js";
import type { Original } from "./original.js";

/** At one offset, the end of a part that is written anew sorts before the start of one, and that before any bytes. */
const [END, START, CHANGED, COPY] = [0, 1, 2, 3];

/** A stretch of the original that is copied, a run of bytes that has changed, or one end of another part. */
interface Move {
  readonly kind: number;
  readonly from: number;
  readonly to: number;
  /** How far it has moved. */
  readonly shift: number;
}

/** What has become of a stretch of the original. */
export interface Landing {
  readonly shift: number;
  /** All of it was copied, in one piece. */
  readonly isIntact: boolean;
}

/** The moves of one pass. */
export class Moves {
  readonly #moves: Move[] = [];
  /** Some target among the fields has moved or changed, so no part with a pointer can simply be copied. */
  isDisturbing = false;
  #landings = "";

  constructor(private readonly root: Original) {}

  #note(writer: Writer, { place }: Original, kind: number, from: number, to: number, at?: number): void {
    const { out } = writer;
    if (out.asides > 0 || place.unit !== BYTES || place.source !== this.root.place.source) return;
    const moves = this.#moves;
    moves.push({ kind, from, to, shift: (at ?? out.length + writer.place.origin) - from });
    writer.undos.push(() => moves.pop());
  }

  /** Notes a copy that is about to be appended, or that will stand at an offset. */
  noteCopy(writer: Writer, original: Original, from: number, to: number, at?: number): void {
    if (to > from) this.#note(writer, original, COPY, from, to, at);
  }

  /** Notes that a run has just been written with other bytes. What it starts and ends with may be as it was. */
  noteChange(writer: Writer, original: Original, bytes: Uint8Array): void {
    const [old, end] = [original.value as Uint8Array, writer.out.length + writer.place.origin];
    const [from, start, most] = [original.to - old.length, end - bytes.length, Math.min(old.length, bytes.length)];
    let [head, tail] = [0, 0];
    while (head < most && old[head] === bytes[head]) head++;
    while (head + tail < most && old[old.length - 1 - tail] === bytes[bytes.length - 1 - tail]) tail++;
    this.noteCopy(writer, original, from, from + head, start);
    if (head + tail < old.length) this.#note(writer, original, CHANGED, from + head, original.to - tail, start + head);
    this.noteCopy(writer, original, original.to - tail, original.to, end - tail);
  }

  /** Notes where a part lands that `write` makes. */
  around(writer: Writer, original: Original, write: () => boolean): boolean {
    this.#note(writer, original, START, original.from, original.from);
    if (!write()) return false;
    this.#note(writer, original, END, original.to, original.to);
    return true;
  }

  /** Gives `undefined` if the start of a stretch lies in something that is gone, or that has changed its size. */
  landingOf(from: number, to: number): Landing | undefined {
    const moves = this.#moves;
    let [low, high] = [0, moves.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (moves[middle].from <= from) low = middle + 1;
      else high = middle;
    }
    const move = moves[low - 1];
    if (!move) return undefined;
    const { shift, kind } = move;
    const isInside = from < move.to || (kind === START && from === move.from);
    if (!isInside && (moves[low]?.shift ?? shift) !== shift) return undefined;
    let copied = kind === CHANGED ? move.from : move.to;
    for (let next = low; copied < to && moves[next]?.from <= copied; next++)
      if (moves[next].kind === COPY && moves[next].shift === shift) copied = Math.max(copied, moves[next].to);
    return { shift, isIntact: copied >= to };
  }

  /** Ends the pass, and asks for another unless the targets have landed where it took them to. */
  finish(writer: Writer, visits: readonly Visit[]): true {
    const { before, isResized } = writer.layout.pass as Pass;
    this.#moves.sort((a, b) => a.from - b.from || a.kind - b.kind);
    let [start, end, isWhole] = [-1, -1, false];
    for (const { from, to, fromEnd, regionStart, regionEnd } of visits) {
      // The offsets within a region that has moved as a whole still hold.
      if (regionStart !== start || regionEnd !== end) {
        [start, end] = [regionStart, regionEnd];
        isWhole = start > 0 && this.landingOf(start, end)?.isIntact === true;
      }
      const landing = isWhole || fromEnd ? STILL : this.landingOf(from, to);
      if (landing?.shift !== 0 || !landing.isIntact)
        this.#landings += ` ${from}:${landing?.shift}:${landing?.isIntact}`;
    }
    this.isDisturbing = this.#landings !== "" || before.moves?.isDisturbing === true;
    writer.layout.stale ||= isResized || this.#landings !== (before.moves ? before.moves.#landings : "");
    return true;
  }
}

const STILL: Landing = { shift: 0, isIntact: true };

/** The moves that the present pass notes, if the grammar has pointers. */
export const movesOf = (writer: Writer): Moves | undefined => writer.layout.pass?.found.moves;

/** Whether the offsets in a part that is copied would now be wrong. */
export function haveTargetsMoved({ layout: { pass } }: Writer): boolean {
  return Boolean(pass?.input?.plan?.shift || pass?.region?.plan?.shift || pass?.before.moves?.isDisturbing);
}
