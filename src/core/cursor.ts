import type { Backing } from "./backing.js";
import { plural } from "./describe.js";
import type { Frame } from "./refs.js";
import { NO_BYTES, type Source } from "./source.js";
import type { Finding, Tracker } from "./tracker.js";
import { type Series, type Work, workOf } from "./work.js";

/** What a step returns instead of a value. `Cursor.stop` says whether to backtrack. */
export const FAIL: unique symbol = /* @__PURE__ */ Symbol("fail");

/** `result !== FAIL` for the hottest places. V8 turns that comparison into a call once it has seen values of many types. */
export const isValue = (result: unknown): boolean => typeof result !== "symbol" || result !== FAIL;

/** Runs one node at the cursor. After `FAIL` the position is unspecified, and all else is as it was. */
export type Step = (cursor: Cursor) => unknown;

/** What a position counts. */
export type Unit = typeof BYTES | typeof CHARS | typeof MSB_BITS | typeof LSB_BITS;
export const BYTES = 0;
export const CHARS = 1;
export const MSB_BITS = 2;
export const LSB_BITS = 3;

/** A failure that does not backtrack. */
export type Stop = "cut" | "incomplete" | "limit";

/** The moving state of one run. Both engines work on it. */
export class Cursor {
  source: Source;
  bytes: Uint8Array;
  text: string;
  unit: Unit;
  pos = 0;
  /** Where the present region ends, and whether more may follow it. */
  end: number;
  partial: boolean;
  /** The offset where the present region starts. Among bits it is a position. */
  regionStart = 0;
  /** Among bits, the index of the byte that holds position 0. */
  bitOrigin = 0;
  frame: Frame | undefined = undefined;
  depth = 0;
  stop: Stop | undefined = undefined;
  needed = 0;
  /** Present only in the run that explains a failure. */
  tracker: Tracker | undefined = undefined;
  /** Whether it runs inside the parse of another cursor, whose `work` it shares. */
  isJoined = false;
  work: Work | undefined = undefined;
  /** Present while it reads one record of many. */
  series: Series | undefined = undefined;
  backing: Backing | undefined = undefined;

  constructor(source: Source) {
    const { data } = source;
    const isText = typeof data === "string";
    this.source = source;
    this.bytes = isText ? NO_BYTES : data;
    this.text = isText ? data : "";
    this.unit = isText ? CHARS : BYTES;
    this.end = source.end;
    this.partial = source.partial;
  }

  /** A cursor in the same region at `pos`, outside any run. */
  fork(pos: number): Cursor {
    const copy = new Cursor(this.source);
    copy.unit = this.unit;
    copy.pos = pos;
    copy.end = this.end;
    copy.partial = this.partial;
    copy.regionStart = this.regionStart;
    copy.bitOrigin = this.bitOrigin;
    copy.frame = this.frame;
    copy.series = this.series;
    return copy;
  }

  /** Makes this cursor part of the run of `host`. */
  join(host: Cursor): this {
    this.depth = host.depth;
    this.tracker = host.tracker;
    this.work = workOf(host);
    this.series = host.series;
    this.isJoined = true;
    return this;
  }

  offsetOf(pos: number): number {
    return this.source.base + (this.unit > CHARS ? this.bitOrigin + Math.floor(pos / 8) : pos);
  }

  /** Says how much input `count` positions are, as in "3 bytes". */
  amount(count: number): string {
    return plural(count, this.unit === BYTES ? "byte" : this.unit === CHARS ? "character" : "bit");
  }

  mismatch(expected: string, pos: number = this.pos, finding?: Finding): typeof FAIL {
    this.tracker?.mismatch(this, expected, pos, finding);
    return FAIL;
  }

  /** Fails because what starts at `pos` lacks at least `missing` more positions. */
  short(expected: string, missing: number, pos: number = this.pos): typeof FAIL {
    const finding = this.tracker && pos < this.end ? { found: `only ${this.amount(this.end - pos)}` } : undefined;
    if (!this.partial) return this.mismatch(expected, pos, finding);
    this.needed = this.unit > CHARS ? Math.ceil(missing / 8) : missing;
    return this.halt("incomplete", expected, pos, finding);
  }

  halt(stop: Stop, expected: string, pos: number = this.pos, finding?: Finding): typeof FAIL {
    this.stop = stop;
    this.tracker?.halt(this, expected, pos, finding);
    return FAIL;
  }

  /** Stops at a limit. */
  exceed(expected: string): false {
    this.halt("limit", expected, this.pos, { found: "more" });
    return false;
  }
}
