import { CHARS, type Cursor, FAIL, type Step, type Unit } from "../core/cursor.js";
import type { Node } from "../kinds/node.js";
import { Runner } from "../run/engines.js";
import type { Feed } from "./feed.js";

/** Yields a node to have it run, or `undefined` to wait for input. Returns a value or `FAIL`. */
export type Task = Generator<Node | undefined, unknown, unknown>;

/** What a record gives while it lacks input. */
export const WAITING: unique symbol = Symbol("waiting");

const runners = new WeakMap<Node, Runner>();

/**
 * The parse of one record that ran out of input. Each node is first tried whole, on the fastest engine; only those that
 * run out become tasks, which keep their progress. The tasks stand on a stack of their own, so a chunk costs the same
 * at any depth.
 */
export class Resumption {
  /** The offset that the input must reach before it is worth going on. */
  wakeAt = 0;
  /** The offset that the record is known to reach. */
  reaches = 0;
  /** The offset from which the waiting task will read. */
  resumeAt = 0;
  /** How many `bits` the waiting task stands in. */
  bitsDepth = 0;
  readonly #tasks: Task[];

  constructor(
    private readonly feed: Feed,
    readonly cursor: Cursor,
    root: Node,
    private readonly taskFor: (run: Resumption, node: Node) => Task,
  ) {
    this.#tasks = [taskFor(this, root)];
  }

  /** Where the cursor is, in terms that outlast a change of buffer. */
  get offset(): number {
    const { cursor } = this;
    return cursor.unit > CHARS ? cursor.pos : cursor.source.base + cursor.pos;
  }

  seek(offset: number): void {
    this.feed.place(this.cursor, offset);
  }

  /** The position of an earlier offset, with the input from there on in reach. The cursor stays where it is. */
  positionOf(earlier: number): number {
    const here = this.offset;
    this.seek(earlier);
    const { pos } = this.cursor;
    this.cursor.pos += here - earlier;
    return pos;
  }

  /** Notes that the record needs `size` more positions, so that the limit on records can refuse it at once. */
  declare(size: number): void {
    const { cursor } = this;
    this.reaches = Math.max(this.reaches, cursor.offsetOf(cursor.pos + size));
  }

  get received(): number {
    return this.feed.received;
  }

  stepFor(node: Node, unit: Unit = this.cursor.unit): Step {
    if (!runners.has(node)) runners.set(node, new Runner(node));
    return (runners.get(node) as Runner).step(unit, 0);
  }

  /** Whether the last step ran out of input. If so, that failure is withdrawn. */
  ranOut(value: unknown): boolean {
    if (value !== FAIL || this.cursor.stop !== "incomplete") return false;
    this.cursor.stop = undefined;
    return true;
  }

  /** Waits for what the last step needed, and goes on at `offset`. */
  *wait(offset: number): Task {
    this.wakeAt = this.feed.received + this.cursor.needed;
    this.resumeAt = offset;
    yield undefined;
    this.seek(offset);
    return undefined;
  }

  /** Runs a step from the start again and again, until it has enough input. */
  *retry(step: Step): Task {
    const { cursor, offset } = this;
    for (;;) {
      const { spent } = cursor;
      const value = step(cursor);
      // A plain function may itself say "incomplete" at the end of the stream.
      if (!cursor.partial || !this.ranOut(value)) return value;
      cursor.spent = spent;
      yield* this.wait(offset);
    }
  }

  /** Goes on as far as the input allows. Gives the record's value, `FAIL` or `WAITING`. */
  advance(): unknown {
    const { cursor } = this;
    let value: unknown;
    while (this.#tasks.length > 0) {
      const next = this.#tasks[this.#tasks.length - 1].next(value);
      if (next.done) {
        this.#tasks.pop();
        value = next.value;
        continue;
      }
      if (next.value === undefined) return WAITING;
      const { pos, spent } = cursor;
      value = this.stepFor(next.value)(cursor);
      if (cursor.partial && this.ranOut(value)) {
        Object.assign(cursor, { pos, spent });
        this.#tasks.push(this.taskFor(this, next.value));
      }
    }
    return value;
  }
}
