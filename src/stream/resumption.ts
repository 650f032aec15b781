import { CHARS, type Cursor, FAIL, type Step, type Unit } from "../core/cursor.js";
import { type Work, workOf } from "../core/work.js";
import type { Node } from "../kinds/node.js";
import { ascend, descend } from "../kinds/support/nesting.js";
import { mayHold } from "../kinds/support/size.js";
import { stepOfPart } from "../run/parts.js";
import type { Demand, Feed } from "./feed.js";
import { looksBackAt } from "./gaps.js";

/** Yields a node to have it run, or `undefined` to wait for input. Returns a value or `FAIL`. */
export type Task = Generator<Node | undefined, unknown, unknown>;

/** What a record gives while it lacks input. */
export const WAITING: unique symbol = /* @__PURE__ */ Symbol("waiting");

const recursive = new WeakMap<Node, boolean>();

/** Whether the task of a node can lead to a recursion. `complete` has no use for a task, as it never waits. */
export function recurses(node: Node): boolean {
  if (!recursive.has(node)) {
    const { kind, children } = node;
    recursive.set(node, kind === "lazy" || kind === "flatMap" || (kind !== "complete" && children.some(recurses)));
  }
  return recursive.get(node) as boolean;
}

/**
 * The parse of one record that ran out of input. Each node is first tried whole, on the fastest engine; only those that
 * run out become tasks, which keep their progress. The tasks stand on a stack of their own, so a chunk costs the same
 * at any depth. A try that runs out leaves no trace in what the limits count.
 */
export class Resumption implements Demand {
  wakeAt = 0;
  bitsDepth = 0;
  unreadFrom: number | undefined;
  readonly #work: Work;
  readonly #tasks: Task[];
  /** The node of each task. */
  readonly #nodes: Node[];
  /**
   * For each depth, the offset of the recursion that the last try ran out in. Trying the nodes on the way there would
   * read the rest of the input once for each level, so they become tasks at once.
   */
  #unfinished: number[];
  #isOnTheWay = true;

  constructor(
    private readonly feed: Feed,
    readonly cursor: Cursor,
    root: Node,
    private readonly taskFor: (run: Resumption, node: Node) => Task,
    unfinished: number[] | undefined,
    /** Whether input may be dropped at all, if no running task looks back at it. */
    private readonly mayDrop: () => boolean,
  ) {
    this.#work = workOf(cursor);
    this.#work.journal = { undo: () => {} };
    this.#unfinished = unfinished ?? [];
    this.#tasks = [taskFor(this, root)];
    this.#nodes = [root];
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

  get visible(): number {
    return this.feed.visible;
  }

  /** What the limits have counted so far, for `restore`. */
  save(): Work {
    return { ...this.#work };
  }

  restore(saved: Work): void {
    for (let change = this.#work.journal; change && change !== saved.journal; change = change.before) change.undo();
    Object.assign(this.#work, saved);
  }

  /** Whether nothing will come back to the input that the present task passes over. */
  get leavesBehind(): boolean {
    const nodes = this.#nodes;
    return this.mayDrop() && nodes.every((node, index) => index === 0 || !looksBackAt(nodes[index - 1], node));
  }

  stepFor(node: Node, unit: Unit = this.cursor.unit): Step {
    return stepOfPart(node, unit);
  }

  /** Whether the last step ran out of input. If so, that failure is withdrawn. */
  ranOut(value: unknown): boolean {
    if (value !== FAIL || this.cursor.stop !== "incomplete") return false;
    this.cursor.stop = undefined;
    return true;
  }

  /** Waits for what the last step needed, and goes on at `offset`. */
  *wait(offset: number): Task {
    this.wakeAt = this.feed.visible + this.cursor.needed;
    this.#unfinished = [];
    yield undefined;
    this.seek(offset);
    return undefined;
  }

  /** Runs a step from the start again and again, until it has enough input. */
  *retry(step: Step): Task {
    const { cursor, offset } = this;
    for (;;) {
      const saved = this.save();
      const value = step(cursor);
      // A plain function may itself say "incomplete" at the end of the stream.
      if (!cursor.partial || !this.ranOut(value)) return value;
      this.restore(saved);
      yield* this.wait(offset);
    }
  }

  /** Declares a count of items. If the record cannot hold them, it waits for input that it will never be shown. */
  declare(count: number, item?: Node): Task {
    return this.retry((cursor) => (mayHold(cursor, count, item) ? undefined : FAIL));
  }

  /** Runs a node one level deeper. */
  *nest(node: Node): Task {
    const { cursor } = this;
    const { depth } = cursor;
    const start = descend(cursor);
    if (start < 0) return FAIL;
    const isUnfinished = this.#unfinished[depth] === start;
    this.#isOnTheWay = isUnfinished;
    const value = yield node;
    this.#isOnTheWay = true;
    if (isUnfinished) this.#unfinished = [];
    return ascend(cursor, start, value);
  }

  #leadsToUnfinished(node: Node): boolean {
    const { cursor } = this;
    if (cursor.depth >= this.#unfinished.length || !this.#isOnTheWay) return false;
    return cursor.offsetOf(cursor.pos) <= this.#unfinished[cursor.depth] && recurses(node);
  }

  /** Goes on as far as the input allows. Gives the record's value, `FAIL` or `WAITING`. */
  advance(): unknown {
    const { cursor } = this;
    let value: unknown;
    while (this.#tasks.length > 0) {
      const next = this.#tasks[this.#tasks.length - 1].next(value);
      if (next.done) {
        this.#tasks.pop();
        this.#nodes.pop();
        value = next.value;
        continue;
      }
      const node = next.value;
      if (node === undefined) return WAITING;
      if (!this.#leadsToUnfinished(node)) {
        const { pos } = cursor;
        const saved = this.save();
        value = this.stepFor(node)(cursor);
        if (!cursor.partial || !this.ranOut(value)) continue;
        this.#unfinished = this.#work.unfinished ?? [];
        this.#isOnTheWay = true;
        this.restore(saved);
        cursor.pos = pos;
      }
      this.#tasks.push(this.taskFor(this, node));
      this.#nodes.push(node);
    }
    return value;
  }
}
