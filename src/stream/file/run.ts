import { type Cursor, FAIL, type Step, type Unit } from "../../core/cursor.js";
import type { Trail } from "../../core/tracker.js";
import { workOf } from "../../core/work.js";
import type { Node } from "../../kinds/node.js";
import { interpretTracked } from "../../kinds/support/interpret.js";
import { misuseOf } from "../../kinds/support/misuse.js";
import { stepOfPart } from "../../run/parts.js";
import type { LoopHost } from "../resume-loops.js";
import { recurses } from "../resumption.js";
import { dropsChild, isLocal } from "./needs.js";
import { covers, type Pages, type Window } from "./pages.js";
import { Replays } from "./replay.js";
import { MISSED, regionEndOf, runInWindow, SHOWN_AHEAD, tryInWindow } from "./windows.js";

/** Yields a node to have it run, or a promise to have it awaited. */
export type FileTask<T = unknown> = Generator<Node | Promise<unknown> | undefined, T, unknown>;

interface Level {
  readonly task: FileTask;
  readonly node: Node;
  readonly isUnused: boolean;
  /** The path outside the node. */
  readonly trail: Trail;
}

/** A recursion that runs out of window would be tried at each of its levels. Those tries may total this many passes. */
const MOST_WASTED_PASSES = 8;

/**
 * One pass of a grammar over a file. A node is tried whole on the page at hand, on the fastest engine. If that cannot
 * answer, the node becomes a task, which waits for pages and keeps its progress. Under a tracker it explains a failure.
 */
export class FileRun implements LoopHost {
  readonly replays: Replays = new Replays(this);
  /** The window that plain functions read. It is kept apart, since it is costly to load again. */
  held: Window | undefined;
  #window: Window | undefined;
  readonly #levels: Level[] = [];
  #nextName: string | number | undefined;
  #isNextUnused: boolean | undefined;
  #wasted = 0;

  constructor(
    readonly pages: Pages,
    readonly cursor: Cursor,
    readonly maxFieldBytes: number,
    private readonly taskFor: (run: FileRun, node: Node) => FileTask,
  ) {
    workOf(cursor);
  }

  get offset(): number {
    return this.cursor.pos;
  }

  seek(offset: number): void {
    this.cursor.pos = offset;
  }

  /** Whether nothing will look at the value of the present task. */
  get isUnused(): boolean {
    return this.#levels[this.#levels.length - 1].isUnused;
  }

  nameNext(name: string | number | undefined, isUnused?: boolean): void {
    this.#nextName = name;
    this.#isNextUnused = isUnused;
  }

  stepFor(node: Node, unit: Unit = this.cursor.unit): Step {
    return this.cursor.tracker ? interpretTracked(node, unit) : stepOfPart(node, unit);
  }

  #inMemory(start: number, end: number): Window | undefined {
    if (covers(this.held, start, end)) return this.held;
    if (covers(this.#window, start, end)) return this.#window;
    const page = this.pages.pageAt(start);
    if (!covers(page, start, end)) return undefined;
    this.#window = page;
    return page;
  }

  *windowOn(start: number, end: number): FileTask<Window> {
    const window = this.#inMemory(start, end);
    if (window) return window;
    this.#window = (yield this.pages.load(start, end, this.#window)) as Window;
    return this.#window;
  }

  /** Whether a field may have this many bytes in memory. If not, the cursor has failed. */
  mayHold(size: number, what = "a field", remedy = "pass over it with deferred or skip"): boolean {
    const most = this.maxFieldBytes;
    if (size <= most) return true;
    const expected = `${what} of at most ${most} bytes (${remedy}, or raise the option maxFieldBytes)`;
    this.cursor.halt("limit", expected, this.cursor.pos, { found: `one that needs at least ${size}` });
    return false;
  }

  /** Runs a step that reads nothing outside a stretch. It is handed what turns the file's positions into its own. */
  *over(start: number, end: number, step: (cursor: Cursor, shift: number) => unknown): FileTask {
    const { cursor } = this;
    if (!this.mayHold(end - start)) return FAIL;
    const window = yield* this.windowOn(start, end);
    return runInWindow(cursor, window, (inner) => step(inner, inner.pos - cursor.pos));
  }

  /** Runs a step that only reads forward on windows that double, until it has an answer. */
  *growing(step: Step): FileTask {
    const { cursor } = this;
    const start = cursor.offsetOf(cursor.pos);
    for (let size = 1; ; ) {
      const window = yield* this.windowOn(start, Math.min(start + size, regionEndOf(cursor)));
      const value = tryInWindow(cursor, window, step);
      if (value !== MISSED) return value;
      const seen = window.base + window.end - start;
      if (!this.mayHold(seen - SHOWN_AHEAD)) return FAIL;
      size = Math.min(2 * seen, this.maxFieldBytes + SHOWN_AHEAD) + 1;
    }
  }

  /** The value of a node if it can be had from what is in memory, and otherwise `MISSED`. */
  tryWhole(node: Node): unknown {
    const { cursor, pages } = this;
    if (node.kind === "value" || node.kind === "measure") return interpretTracked(node, cursor.unit)(cursor);
    // A try that is withdrawn would have moved a loop's state on.
    if (!isLocal(node) || node.kind === "stateItem") return MISSED;
    const offset = cursor.offsetOf(cursor.pos);
    const window = this.#inMemory(offset, offset + 1);
    if (!window || (this.#wasted > MOST_WASTED_PASSES * pages.bytesRead && recurses(node))) return MISSED;
    const value = tryInWindow(cursor, window, this.stepFor(node));
    if (value === MISSED && recurses(node)) this.#wasted += window.base + window.end - offset;
    return value;
  }

  /** Gives the value of a node at once, or else puts its task on the stack. */
  #enter(node: Node): unknown {
    const { tracker, unit } = this.cursor;
    const name = this.#nextName;
    const stated = this.#isNextUnused;
    this.nameNext(undefined);
    const trail = tracker?.trail;
    if (tracker && name !== undefined && !(tracker.skipsIndexes && typeof name === "number"))
      tracker.trail = { name, parent: trail };
    const value = this.tryWhole(node);
    if (value !== MISSED) {
      if (tracker) tracker.trail = trail;
      return value;
    }
    const misuse = misuseOf(node, unit);
    if (misuse) throw new TypeError(misuse);
    if (tracker) tracker.textual = node.textual ?? tracker.textual;
    const outer = this.#levels.at(-1);
    const isUnused = stated ?? (outer !== undefined && dropsChild(outer.node, node, outer.isUnused));
    this.#levels.push({ task: this.taskFor(this, node), node, isUnused, trail });
    return undefined;
  }

  /** Runs a node to its end. The value is in a list, since it may itself be a promise. */
  async finish(root: Node): Promise<[value: unknown]> {
    const { cursor } = this;
    const levels = this.#levels;
    let value = this.#enter(root);
    while (levels.length > 0) {
      const { task, trail } = levels[levels.length - 1];
      const next = task.next(value);
      if (next.done) {
        levels.pop();
        if (cursor.tracker) cursor.tracker.trail = trail;
        value = next.value;
      } else value = next.value instanceof Promise ? await next.value : this.#enter(next.value as Node);
    }
    return [value];
  }
}
