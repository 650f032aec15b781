// Where offsets have a fixed width, generated code lays a value with pointers out once. It writes each target to a heap
// of its own, and backpatches the offset when the region ends. The bytes equal those of the passes in heap.ts.

import { roundUp } from "./constructs/heap.js";
import type { StoreSize } from "./constructs/number.js";
import type { Output } from "./output.js";

const MOST_KEPT = 2 ** 16;

/** The targets that wait for the end of their region, in the order in which they were finished. */
export class Targets {
  /** For each target, where its offset goes: a place in the output, or the complement of one in the heap. */
  readonly #holes: number[] = [];
  readonly #ends: number[] = [];
  readonly #aligns: number[] = [];
  readonly #stores: StoreSize[] = [];
  count = 0;
  /** How many regions with heaps of their own are open. Their targets lie on top of those of the input. */
  regions = 0;
  /**
   * The writer has backtracked past a pointer whose offset is a hidden field, so the value must be laid out in passes.
   */
  isAbandoned = false;
  /** The undo for such a pointer. */
  readonly abandon = (): void => {
    this.isAbandoned = true;
  };

  constructor(readonly heap: Output) {}

  /**
   * Moves a target from `start` in the output to the heap. Those from `first` on are the targets of pointers inside it.
   */
  move(out: Output, start: number, first: number): boolean {
    const [{ heap, count }, holes] = [this, this.#holes];
    for (let index = first; index < count; index++)
      if (holes[index] >= start) holes[index] = ~(heap.pos + holes[index] - start);
    // A splice would shift those holes, which `cut` notices.
    if (!(out.isPlain ? heap.appendFrom(out.buffer, start, out.pos) : heap.append(out.cut(start)))) return false;
    out.pos = start;
    out.pinned = Math.min(out.pinned, start - 1);
    return true;
  }

  /** Notes that a target ends where the heap now does, and that its offset goes at `hole` in the output. */
  add(out: Output, hole: number, align: number, store: StoreSize): void {
    const index = this.count++;
    if (hole > out.pinned) out.pinned = hole;
    this.#holes[index] = hole;
    this.#ends[index] = this.heap.pos;
    this.#aligns[index] = align;
    this.#stores[index] = store;
  }

  /**
   * Ends a region that began at the length `start`: backpatches the offsets from `first` on, and appends their targets.
   */
  place(out: Output, start: number, first: number): boolean {
    const [holes, ends, aligns, { heap, count }] = [this.#holes, this.#ends, this.#aligns, this];
    const base = first > 0 ? ends[first - 1] : 0;
    const used = out.length - start;
    let front = used;
    for (let index = first, from = base; index < count; from = ends[index++]) {
      const [hole, offset] = [holes[index], roundUp(front, aligns[index])];
      if (!this.#stores[index](hole < 0 ? heap.view : out.view, hole < 0 ? ~hole : hole, offset)) return false;
      front = offset + ends[index] - from;
    }
    // Targets with no padding between them are copied in one piece.
    const isPacked = front - used === heap.pos - base;
    for (let index = isPacked ? Math.max(first, count - 1) : first, from = base; index < count; from = ends[index++]) {
      const gap = isPacked ? 0 : roundUp(out.length - start, aligns[index]) - (out.length - start);
      if (!out.pad(gap) || !out.appendFrom(heap.buffer, from, ends[index])) return false;
    }
    this.count = first;
    heap.pos = base;
    if (first === 0) heap.clear();
    // The writer serves the next call, but should not hold on to the lists of a huge value.
    if (count - first > MOST_KEPT) holes.length = ends.length = aligns.length = this.#stores.length = first;
    return !out.isUnpinned;
  }
}
