import { active } from "../core/active.js";
import { CHARS, type Cursor, FAIL, type Step } from "../core/cursor.js";
import { settled } from "../core/deferred.js";
import { ParseError } from "../core/error.js";
import { checkLimit, type Limits } from "../core/source.js";
import { Tracker } from "../core/tracker.js";
import type { Node } from "../kinds/node.js";
import { someNode } from "../kinds/support/analysis.js";
import type { Runner } from "../run/engines.js";
import { errorOf, execute } from "../run/execute.js";
import { interpretTracked } from "../run/interpret.js";
import { type Chunk, Feed } from "./feed.js";
import { continueNode } from "./resume.js";
import { Resumption, WAITING } from "./resumption.js";

/**
 * A damaged stretch of a stream that was passed over.
 *
 * @example
 * const onSkip = ({ offset, length }: Skip) => console.warn(`${length} bytes lost at ${offset}`);
 */
export interface Skip {
  offset: number;
  length: number;
  /** Why no record starts at `offset`. */
  error: ParseError;
}

/**
 * Options for every way of reading a stream.
 *
 * @example
 * const options: StreamOptions = { maxRecordBytes: 1 << 20, signal: AbortSignal.timeout(5000) };
 */
export interface StreamOptions extends Limits {
  /** The longest record, in bytes or in the code units of string chunks. 64 MiB by default. */
  maxRecordBytes?: number;
  /** Stops reading, closes the source and throws the signal's reason. */
  signal?: AbortSignal;
  /** Called after each chunk, with the total so far. */
  onProgress?: (bytesRead: number) => void;
  /** Turns on resynchronising: where no record starts, the next offset is tried. Called once for each such stretch. */
  onSkip?: (skip: Skip) => void;
}

const mayReadText = (node: Node): boolean =>
  node.textual === true || node.kind === "plain" || node.kind === "flatMap" || node.kind === "lazy";

/** Cuts the chunks that it is given into records. Every public way of streaming is a loop around it. */
export class Records {
  readonly feed: Feed;
  readonly #maxRecordBytes: number;
  /** The offset of the next record. */
  #start = 0;
  /** Stands at `#start`. It serves one record after another until the input changes. */
  #cursor: Cursor | undefined;
  #waiting: Resumption | undefined;
  #damage: { offset: number; error: ParseError } | undefined;
  #runner: Runner | undefined;
  #step: Step | undefined;

  constructor(
    private readonly options: StreamOptions,
    /** The only grammar that will be read, if that is known. */
    grammar?: Node,
  ) {
    this.feed = new Feed(options);
    this.feed.countsLines = !grammar || someNode(grammar, mayReadText);
    this.#maxRecordBytes = checkLimit("maxRecordBytes", options.maxRecordBytes ?? 64 * 2 ** 20);
  }

  get hasEnded(): boolean {
    return !this.feed.source.partial;
  }

  push(chunk: Chunk): void {
    const waiting = this.#waiting;
    this.feed.append(
      chunk,
      this.#start,
      waiting?.resumeAt ?? this.#start,
      (waiting?.bitsDepth ?? 0) > 0,
      waiting?.wakeAt ?? 0,
    );
    this.#cursor = undefined;
    this.options.onProgress?.(this.feed.received);
  }

  end(): void {
    this.feed.source.partial = false;
    this.#cursor = undefined;
  }

  /**
   * The next record, or `WAITING` if more input must come first or none is left. A `single` record may be empty and is
   * never skipped over; one of a series must consume something.
   */
  next(runner: Runner, single = false): unknown {
    for (;;) {
      const start = this.#start;
      if (!single && start >= this.feed.received) {
        if (this.hasEnded) this.reportDamage(start);
        return WAITING;
      }
      const value = this.#waiting ? this.#resume(this.#waiting) : this.#begin(runner, single);
      const reaches = value === FAIL ? start : value === WAITING ? this.#leastEnd() : this.#start;
      const isTooLong = reaches - start > this.#maxRecordBytes;
      if (!isTooLong && value !== FAIL && (value === WAITING || single || reaches > start)) {
        if (value !== WAITING && this.#damage) this.reportDamage(start);
        return value;
      }
      this.#start = start;
      this.#cursor = this.#waiting = undefined;
      const error = (): ParseError => (isTooLong ? this.#tooLong(reaches) : this.#explain(runner, single));
      if (single || !this.options.onSkip) throw error();
      this.#damage ??= { offset: start, error: error() };
      this.#start += this.#sizeOfCharAt(start);
    }
  }

  /** The offset that the waiting record reaches at least. It may end with what has come, if it only looks ahead. */
  #leastEnd(): number {
    const { wakeAt, reaches, cursor } = this.#waiting as Resumption;
    return Math.max(reaches, cursor.needed > 1 ? wakeAt : this.feed.received);
  }

  #begin(runner: Runner, single: boolean): unknown {
    const { feed } = this;
    const { source } = feed;
    if (!this.#cursor || runner !== this.#runner || single) {
      this.#cursor = feed.cursorAt(this.#start);
      this.#runner = runner;
      // A parser for a single value may have been built for it, so the stream's size is no reason to compile it.
      this.#step = runner.step(this.#cursor.unit, active.cursor ? 0 : single ? 1 : feed.received + 1);
    }
    const cursor = this.#cursor;
    source.floor = this.#start;
    cursor.spent = 0;
    cursor.memos = undefined;
    const value = execute(this.#step as Step, cursor);
    if (value !== FAIL) this.#start = source.base + cursor.pos;
    if (value !== FAIL || cursor.stop !== "incomplete" || this.hasEnded) return value;
    this.#cursor = undefined;
    this.#waiting = new Resumption(feed, feed.cursorAt(this.#start), runner.node, continueNode);
    return this.#resume(this.#waiting);
  }

  #resume(waiting: Resumption): unknown {
    if (this.feed.received < waiting.wakeAt && !this.hasEnded) return WAITING;
    const value = execute(() => waiting.advance(), waiting.cursor);
    if (value === WAITING) return value;
    this.#waiting = undefined;
    if (value !== FAIL) this.#start = waiting.offset;
    return value;
  }

  #sizeOfCharAt(offset: number): number {
    const { unit, text, pos } = this.feed.cursorAt(offset);
    return unit === CHARS && (text.codePointAt(pos) as number) > 0xffff ? 2 : 1;
  }

  #explain({ node }: Runner, single: boolean): ParseError {
    const cursor = this.feed.cursorForError(this.#start);
    return settled(errorOf(node, cursor, cursor, single ? "anywhere" : "further on"));
  }

  #tooLong(reaches: number): ParseError {
    const cursor = this.feed.cursorForError(this.#start);
    const expected = `a record of at most ${cursor.amount(this.#maxRecordBytes)} (raise it with the option maxRecordBytes)`;
    const found = `one of at least ${reaches - this.#start}`;
    return ParseError.of("limit", new Tracker(interpretTracked).failure(cursor, expected, cursor.pos, { found }));
  }

  /** Tells `onSkip` of the stretch that has been passed over, if there is one. */
  reportDamage(end: number = this.#start): void {
    const damage = this.#damage;
    this.#damage = undefined;
    if (damage) this.options.onSkip?.({ offset: damage.offset, length: end - damage.offset, error: damage.error });
  }
}
