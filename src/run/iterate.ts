import { active } from "../core/active.js";
import { BYTES, CHARS, type Cursor, FAIL, isValue } from "../core/cursor.js";
import { unburdened } from "../core/error.js";
import { Slice } from "../core/slice.js";
import { checkAttached } from "../core/source.js";
import type { AnyParser, Infer, InputFor } from "../core/types.js";
import { advanceSeries, type Series, seriesAt } from "../core/work.js";
import { FURTHER_ON } from "./endings.js";
import { checkEnding, errorOf, execute } from "./execute.js";
import { Items } from "./items.js";
import { itemRunnerOf } from "./parser.js";
import { run, takeError } from "./run.js";

/** The work is kept out of the generator, whose variables are saved and restored at each record. */
class RecordReader {
  readonly series: Series;

  constructor(
    readonly items: Items,
    readonly cursor: Cursor,
    readonly input: unknown,
  ) {
    this.series = cursor.series = seriesAt(cursor.offsetOf(cursor.pos));
  }

  next(): unknown {
    let value = this.#readWithTwin();
    if (!isValue(value)) value = this.#read();
    this.items.accept(value);
    return value;
  }

  #readWithTwin(): unknown {
    const { cursor } = this;
    const fixed = this.items.runner.shortcuts?.fixed;
    if (!fixed?.size || cursor.unit !== BYTES || active.cursor) return FAIL;
    const { pos, bytes } = cursor;
    const end = pos + fixed.size;
    const value = end <= cursor.end && end <= bytes.length ? fixed.twin(bytes, pos) : FAIL;
    if (isValue(value)) cursor.pos = end;
    return value;
  }

  #read(): unknown {
    const { cursor, series } = this;
    const { runner, frame } = this.items;
    const { source, pos: start, isJoined } = cursor;
    if (cursor.unit !== CHARS && cursor.bytes.length === 0) checkAttached(source);
    advanceSeries(series, cursor.offsetOf(start), isJoined ? undefined : cursor.work, source.maxAmplification);
    if (isJoined) Object.assign(cursor, { series, isJoined: false });
    cursor.work = cursor.tracker = undefined;
    cursor.depth = 0;
    cursor.frame = frame;
    if (active.cursor) {
      const value = run(runner, cursor, this.input, FURTHER_ON);
      if (value === FAIL) throw takeError();
      return value;
    }
    // Outside any other parse, most of what `run` does is not needed.
    const value = execute(runner.step(cursor.unit, start === 0 ? cursor.end + 1 : 1), cursor);
    if (isValue(value) && cursor.pos !== start) return value;
    checkEnding(cursor, start, FURTHER_ON, value);
    const origin = Object.assign(Slice.open(this.input), { pos: start, frame, series });
    throw unburdened(errorOf(runner.node, origin, cursor, FURTHER_ON));
  }
}

/**
 * Reads one record after another, each when it is asked for, to the end of the input. A bad record throws.
 *
 * @example
 * [...iterate(beU16, Uint8Array.of(0, 1, 0, 2))]; // [1, 2]
 */
export function iterate<P extends AnyParser>(parser: P, input: InputFor<P>): IterableIterator<Infer<P>> {
  const cursor = Slice.open(input);
  const reader = new RecordReader(new Items(itemRunnerOf(parser), cursor.frame), cursor, input);
  return (function* () {
    while (cursor.pos < cursor.end) yield reader.next() as Infer<P>;
  })();
}
