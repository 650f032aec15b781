import { sizeOf } from "../analysis/size.js";
import { active } from "../core/active.js";
import { CHARS, type Cursor, FAIL, type Step } from "../core/cursor.js";
import { ParseError, unburdened } from "../core/error.js";
import { checkAttached, checkLimit, type Limits } from "../core/source.js";
import { type Failure, Tracker } from "../core/tracker.js";
import { advanceSeries, seriesAt, type Work } from "../core/work.js";
import type { Node } from "../kinds/node.js";
import { someNode } from "../kinds/support/analysis.js";
import { interpretTracked } from "../kinds/support/interpret.js";
import { hasRoom } from "../kinds/support/size.js";
import { OPAQUE_KINDS } from "../kinds/traits.js";
import { FURTHER_ON } from "../run/endings.js";
import { execute, failureOf } from "../run/execute.js";
import type { Items } from "../run/items.js";
import { type Chunk, Feed } from "./feed.js";
import { mayPoint } from "./gaps.js";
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

const mayReadText = (node: Node): boolean => node.textual === true || node.kind in OPAQUE_KINDS;

const failureAt = (cursor: Cursor, expected: string, found: string): Failure =>
  new Tracker(interpretTracked).failure(cursor, expected, cursor.pos, { found });

/** A record may look this far past `maxRecordBytes`, as a number must to find its end. */
const LOOKAHEAD = 1;

/**
 * Cuts the chunks that it is given into records. Every public way of streaming is a loop around it. A record is never
 * shown more input than its limit allows, so what else has arrived cannot change its verdict.
 */
export class Records {
  readonly feed: Feed;
  readonly #maxRecordBytes: number;
  /** The offset of the next record. */
  #start = 0;
  readonly #series = seriesAt(0);
  /** Stands at `#start`. It serves one record after another until the input changes. */
  #cursor: Cursor | undefined;
  #waiting: Resumption | undefined;
  #damage: { offset: number; error: ParseError } | undefined;
  #items: Items | undefined;
  #step: Step | undefined;

  constructor(
    private readonly options: StreamOptions,
    /** The only grammar that will be read, if that is known. */
    grammar?: Node,
  ) {
    this.#maxRecordBytes = Math.floor(checkLimit("maxRecordBytes", options.maxRecordBytes ?? 64 * 2 ** 20));
    this.feed = new Feed(options, this.#maxRecordBytes + LOOKAHEAD);
    this.feed.countsLines = !grammar || someNode(grammar, mayReadText);
    this.feed.source.admits = (cursor, count, item) => {
      const size = count * (item ? sizeOf(item, cursor.unit).min : 1);
      const isTooLong = size > cursor.end - cursor.pos && this.feed.isOutOfSight(cursor.offsetOf(cursor.pos + size));
      return !isTooLong || hasRoom(cursor, size);
    };
  }

  get hasEnded(): boolean {
    return this.feed.hasEnded;
  }

  push(chunk: Chunk): void {
    this.feed.append(chunk, this.#start, this.#waiting);
    this.#cursor = undefined;
    this.options.onProgress?.(this.feed.received);
  }

  end(): void {
    this.feed.end();
    this.#cursor = undefined;
  }

  /** Passes over all that has arrived and is not yet a record, so that the next chunk starts one. */
  resync(): void {
    const [offset, { received }] = [this.#start, this.feed];
    if (offset < received) {
      if (this.options.onSkip) this.#damage ??= { offset, error: unburdened(this.#abandoned()) };
      this.#cursor = undefined;
      this.#moveTo(received, undefined);
    }
    this.reportDamage();
  }

  /** Lets go of all input, for a stream that will not be read any further. */
  release(): void {
    this.#cursor = this.#waiting = undefined;
    this.feed.release();
  }

  /**
   * The next record, or `WAITING` if more input must come first or none is left. A `single` record may be empty and is
   * never skipped over; one of a series must consume something.
   */
  next(items: Items, single = false): unknown {
    const { feed } = this;
    for (;;) {
      const start = this.#start;
      if (!single && start >= feed.received) {
        this.#cursor = undefined;
        feed.trim();
        if (this.hasEnded) this.reportDamage(start);
        return WAITING;
      }
      checkAttached(feed.source);
      const value = this.#waiting ? this.#resume(this.#waiting) : this.#begin(items, single);
      // A callback may have transferred a field in the middle of the record.
      checkAttached(feed.source);
      const cursor = (this.#waiting?.cursor ?? this.#cursor) as Cursor;
      const hasMatched = value !== FAIL && value !== WAITING;
      const size = hasMatched ? feed.source.base + cursor.pos - start : 0;
      if (hasMatched && size <= this.#maxRecordBytes && (size > 0 || single)) {
        this.#moveTo(start + size, cursor.work);
        items.accept(value);
        if (this.#damage) this.reportDamage(start);
        return value;
      }
      if (value !== WAITING) this.#refuse(items, cursor, single, size);
      else if (feed.isOutOfSight(this.#awaited(cursor)))
        this.#refuse(items, cursor, single, this.#awaited(cursor) - start);
      else return WAITING;
    }
  }

  /** Throws the error of the record that `failed` has read, or passes over its first character. It needed `size`. */
  #refuse(items: Items, failed: Cursor, single: boolean, size: number): void {
    const offset = this.#start;
    const error = (): ParseError =>
      unburdened(size > this.#maxRecordBytes ? this.#tooLong(size) : this.#explain(items, failed, single));
    this.#cursor = undefined;
    if (single || !this.options.onSkip) {
      const fatal = error();
      this.release();
      throw fatal;
    }
    this.#damage ??= { offset, error: error() };
    this.#moveTo(offset + this.#sizeOfCharAt(offset), undefined);
  }

  #moveTo(start: number, work: Work | undefined): void {
    if (this.#waiting) this.feed.partsBeforeGaps = [];
    this.#waiting = undefined;
    this.#start = start;
    advanceSeries(this.#series, start, work, this.feed.source.maxAmplification);
  }

  /** The offset that the input must reach for the record that has run out of it. */
  #awaited(cursor: Cursor): number {
    return this.#waiting?.wakeAt ?? this.feed.visible + cursor.needed;
  }

  #inSeries(cursor: Cursor): Cursor {
    cursor.series = this.#series;
    cursor.frame = this.#items?.frame;
    return cursor;
  }

  #begin(items: Items, single: boolean): unknown {
    const { runner } = items;
    const { feed } = this;
    const start = this.#start;
    const hasNewEnd = feed.beginRecord(start);
    if (!this.#cursor || items !== this.#items || single) {
      this.#items = items;
      this.#cursor = this.#inSeries(feed.cursorAt(start));
      // A parser for a single value may have been built for it, so the stream's size is no reason to compile it.
      this.#step = runner.step(this.#cursor.unit, active.cursor ? 0 : single ? 1 : feed.received + 1);
    } else if (hasNewEnd) feed.place(this.#cursor, start);
    const cursor = this.#cursor;
    cursor.work = undefined;
    cursor.frame = items.frame;
    const value = execute(this.#step as Step, cursor);
    if (value !== FAIL || cursor.stop !== "incomplete" || !cursor.partial) return value;
    return feed.isOutOfSight(this.#awaited(cursor)) ? WAITING : this.#suspend(runner.node, cursor);
  }

  /** Starts a record again as tasks that can wait, after `failed` has run out of input. */
  #suspend(node: Node, failed: Cursor): unknown {
    const cursor = this.#inSeries(this.feed.cursorAt(this.#start));
    // Resynchronising goes back to the start of a record that fails.
    const mayDrop = (): boolean => !this.options.onSkip && !mayPoint(node);
    this.#cursor = undefined;
    this.#waiting = new Resumption(this.feed, cursor, node, continueNode, failed.work?.unfinished, mayDrop);
    return this.#resume(this.#waiting);
  }

  #resume(waiting: Resumption): unknown {
    if (this.feed.received < waiting.wakeAt && !this.hasEnded) return WAITING;
    return execute(() => waiting.advance(), waiting.cursor);
  }

  #sizeOfCharAt(offset: number): number {
    const { unit, text, pos } = this.feed.cursorAt(offset);
    return unit === CHARS && (text.codePointAt(pos) as number) > 0xffff ? 2 : 1;
  }

  #explain({ runner: { node } }: Items, failed: Cursor, single: boolean): ParseError {
    const cursor = this.#inSeries(this.feed.cursorForError(this.#start));
    const failure = failureOf(node, cursor, failed, single ? undefined : FURTHER_ON);
    return ParseError.of(cursor.stop ?? "mismatch", this.feed.withoutGaps(failure), cursor.needed);
  }

  #tooLong(size: number): ParseError {
    const cursor = this.feed.cursorForError(this.#start);
    const expected = `a record of at most ${cursor.amount(this.#maxRecordBytes)} (raise it with the option maxRecordBytes)`;
    const found = `one that needs at least ${size}`;
    return ParseError.of("limit", this.feed.withoutGaps(failureAt(cursor, expected, found)));
  }

  #abandoned(): ParseError {
    const cursor = this.feed.cursorForError(this.#start);
    const found = `${cursor.amount(this.feed.received - this.#start)} before resync()`;
    const needed = Math.max(1, (this.#waiting?.wakeAt ?? 0) - this.feed.received);
    return ParseError.of("incomplete", failureAt(cursor, "a whole record", found), needed);
  }

  /** Tells `onSkip` of the stretch that has been passed over, if there is one. */
  reportDamage(end: number = this.#start): void {
    const damage = this.#damage;
    this.#damage = undefined;
    if (damage) this.options.onSkip?.({ offset: damage.offset, length: end - damage.offset, error: damage.error });
  }
}
