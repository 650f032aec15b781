import { CHARS, type Cursor, FAIL, MSB_BITS, type Step, type Unit } from "../core/cursor.js";
import { type Logged, Recorder } from "../observe/recorder.js";
import { close, type FieldLog, type Mark, marksSince, NO_FIELDS, type Opening } from "./log.js";
import type { Span } from "./report.js";
import { roundOut } from "./spans.js";

/** The cursor's offset, with eighths for bits. */
export const placeOf = ({ source, unit, bitOrigin, pos }: Cursor): number =>
  source.base + (unit > CHARS ? bitOrigin + pos / 8 : pos);

const orderOf = (unit: Unit): Opening["order"] => (unit <= CHARS ? undefined : unit === MSB_BITS ? "msb" : "lsb");

/** Logs what was read, and under which name. */
export class FieldRecorder extends Recorder<Opening | Mark> {
  /** What the first parser of the latest `mapParser` on the input consumed. */
  origin: Span | undefined = undefined;
  /** For the log at the start of a region that is cut short, a way to log what there is of that region. */
  readonly shortRegions = new WeakMap<object, () => FieldLog>();

  override named(cursor: Cursor, name: string | number, step: Step): unknown {
    const parent = this.trail;
    const isNamed = !this.skipsIndexes || typeof name === "string";
    const opened = this.open(cursor, isNamed ? "field" : "group", name);
    if (isNamed) this.trail = { name, parent };
    const value = step(cursor);
    this.trail = parent;
    return this.end(cursor, opened, value);
  }

  /** Logs that a part has begun. */
  open(cursor: Cursor, role: Opening["role"] = "group", name: string | number = ""): Logged<Opening | Mark> {
    const within = cursor.source === this.input ? undefined : cursor.source;
    const origin = within && this.origin;
    const entry = { role, name, from: placeOf(cursor), order: orderOf(cursor.unit), origin, within };
    this.log = { entry, before: this.log };
    return this.log;
  }

  /** Replaces all since `opened` with one mark, or with nothing if `value` is `FAIL`. */
  end(cursor: Cursor, opened: Logged<Opening | Mark>, value: unknown): unknown {
    const { log } = this;
    this.log = opened.before;
    if (value !== FAIL) this.add(close(opened.entry as Opening, marksSince(log, opened), placeOf(cursor), value));
    return value;
  }

  /** Notes that the input from `from` to the cursor has been read. */
  read(cursor: Cursor, from: number): void {
    const to = placeOf(cursor);
    if (to <= from) return;
    const reads = cursor.source === this.input ? [roundOut(from, to)] : [];
    this.add({ role: "read", name: "", from, to, fields: NO_FIELDS, reads });
  }
}
