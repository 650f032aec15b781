import type { Node } from "../kinds/node.js";
import type { Cursor, Step, Unit } from "./cursor.js";
import type { Source } from "./source.js";

/** A path as a list from the inside out, so that a failure can keep it without a copy. */
export type Trail = { readonly name: string | number; readonly parent: Trail } | undefined;

/** What a failure knows beyond its place. */
export interface Finding {
  readonly found?: string;
  readonly cause?: unknown;
  /** How much input matched before the part that differs, which `found` then shows too. */
  readonly matched?: number;
}

/** The verdict of a callback that refuses a value. */
export class Rejection {
  constructor(
    readonly expected: string,
    readonly finding?: Finding,
    /** Where the fault is, if not at the start of the value. */
    readonly offset?: number,
  ) {}
}

export interface Failure {
  readonly source: Source;
  readonly offset: number;
  /** The offset where the region around it ends. */
  readonly end: number;
  /** How far the parse had got. It is above the offset behind a pointer that leads backwards. */
  readonly rank: number;
  readonly expected: string;
  readonly finding: Finding | undefined;
  readonly trail: Trail;
  readonly textual: boolean;
  /** What `inspect` had seen by then. */
  readonly log: unknown;
  /** The failure before this one that got equally far. */
  readonly tie: Failure | undefined;
  /** How many more ties may follow before the repeated ones are weeded out. */
  readonly room: number;
}

const LEAST_ROOM = 32;

/** Follows the run that explains a failure. The first run of a parse has none, which is why it is fast. */
export class Tracker {
  /** The farthest mismatch. */
  best: Failure | undefined = undefined;
  /** The failure behind "incomplete" or "limit". */
  fatal: Failure | undefined = undefined;
  trail: Trail = undefined;
  /** Whether the last primitive read text. */
  textual = false;
  log: unknown = undefined;
  /** The value being read is dropped, so an index in a path would point at nothing. */
  skipsIndexes = false;

  constructor(readonly stepFor: (node: Node, unit: Unit) => Step) {}

  /** Runs a step under a field name, an index or a label. */
  named(cursor: Cursor, name: string | number, step: Step): unknown {
    if (this.skipsIndexes && typeof name === "number") return step(cursor);
    const parent = this.trail;
    this.trail = { name, parent };
    const value = step(cursor);
    this.trail = parent;
    return value;
  }

  failure(cursor: Cursor, expected: string, pos: number, finding?: Finding): Failure {
    const offset = cursor.offsetOf(pos);
    const { trail, textual, log } = this;
    const end = cursor.offsetOf(cursor.end);
    const { source } = cursor;
    return {
      source,
      offset,
      end,
      rank: offset,
      expected,
      finding,
      trail,
      textual,
      log,
      tie: undefined,
      room: LEAST_ROOM,
    };
  }

  mismatch(cursor: Cursor, expected: string, pos: number, finding?: Finding): void {
    if (!this.best || this.best.rank <= cursor.offsetOf(pos)) this.absorb(this.failure(cursor, expected, pos, finding));
  }

  halt(cursor: Cursor, expected: string, pos: number, finding?: Finding): void {
    this.fatal = this.failure(cursor, expected, pos, finding);
  }

  /** Keeps a failure if it is at least as far as the best. */
  absorb(failure: Failure | undefined): void {
    if (!failure || (this.best && this.best.rank > failure.rank)) return;
    if (this.best?.rank !== failure.rank) this.best = failure;
    else for (const tied of failure.tie ? tiesOf(failure) : [failure]) this.#tie(tied, this.best);
  }

  /** Backtracking meets the same failures again and again, and they must not pile up. */
  #tie(failure: Failure, best: Failure): void {
    const { rank, room } = best;
    this.best = { ...failure, rank, tie: best, room: room - 1 };
    if (room > 0) return;
    const ties = tiesOf(this.best);
    this.best = undefined;
    for (const tied of ties) this.best = { ...tied, rank, tie: this.best, room: ties.length + LEAST_ROOM };
  }

  /** Replaces the farthest mismatch and returns the old one. A pair of calls sets a run's failures apart. */
  swap(best?: Failure): Failure | undefined {
    const old = this.best;
    this.best = best;
    return old;
  }

  /** The failure to report for a run that ended in `FAIL`. */
  verdict({ stop }: Cursor): Failure {
    return (stop === "incomplete" || stop === "limit" ? this.fatal : this.best) as Failure;
  }
}

/** The failures that got equally far, oldest first, one for each thing expected. */
export function tiesOf(last: Failure): Failure[] {
  const all: Failure[] = [];
  for (let failure: Failure | undefined = last; failure; failure = failure.tie) all.push(failure);
  const seen = new Set<string>();
  return all.reverse().filter((failure) => failure === last || seen.size < seen.add(failure.expected).size);
}

export function pathOf(innermost: Trail): (string | number)[] {
  const path: (string | number)[] = [];
  for (let trail = innermost; trail; trail = trail.parent) path.push(trail.name);
  return path.reverse();
}
