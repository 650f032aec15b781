import type { Cursor } from "../core/cursor.js";
import type { Source } from "../core/source.js";
import { Tracker } from "../core/tracker.js";

/** A log that has an entry. */
export interface Logged<Entry> {
  readonly entry: Entry;
  readonly before: Log<Entry>;
}

/** A persistent list, newest first. Backtracking is one assignment, and a failure keeps its own past for free. */
export type Log<Entry> = Logged<Entry> | undefined;

/** A group that has begun. `before` is the log outside it. */
export type Opened<Entry> = Pick<Logged<Entry>, "before">;

/** Deferred parts may lead to each other without end, which costs a parse nothing. */
const MOST_DEPTH = 32;

/**
 * A tracker that keeps a log of a parse. Under it the interpreter takes no shortcuts, and a parser that a callback
 * chooses gets its step from `stepFor` too. A subclass says what an entry is: a field for `inspect`, a branch for coverage.
 */
export abstract class Recorder<Entry> extends Tracker {
  declare log: Log<Entry>;

  constructor(
    stepFor: Tracker["stepFor"],
    readonly input: Source,
    /** How deep the looks into deferred parts are, how large they have been, and what their pointers have cost. */
    readonly looks = { depth: 0, size: 0, spent: 0 },
  ) {
    super(stepFor);
  }

  /** Begins a group of entries, and gives what `end` needs. */
  abstract open(cursor: Cursor): Opened<Entry>;

  /** Replaces all since `opened` with one entry, or with nothing if `value` is `FAIL`. Gives `value`. */
  abstract end(cursor: Cursor, opened: Opened<Entry>, value: unknown): unknown;

  add(entry: Entry): void {
    this.log = { entry, before: this.log };
  }

  /** Has `read` look into the deferred part at `inside`, unless the budget that an input's parts share is spent. */
  look<Found>(inside: Cursor, read: () => Found): Found | undefined {
    const { looks } = this;
    looks.size += inside.end - inside.pos + 1;
    if (looks.depth >= MOST_DEPTH || looks.size > 2 * MOST_DEPTH * (this.input.end + 1)) return undefined;
    looks.depth++;
    const found = read();
    looks.depth--;
    return found;
  }
}
