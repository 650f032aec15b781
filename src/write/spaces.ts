// What the passes know of a region with pointers. Its heap starts where its own fields end, which depends on the width
// of the offsets among them. So each pass chooses offsets from what the pass before it measured.

import type { Frame } from "../core/refs.js";
import type { Moves } from "./original/moves.js";
import type { Piece } from "./output.js";

/** What a pass has found of a region with pointers. */
export interface HeapPlan {
  /** The first offset, and the first distance from the end, that a hidden offset may choose. */
  readonly front: number;
  readonly back: number;
  readonly bytes: Uint8Array;
  /** The region has a place for a heap. */
  readonly hasRoom: boolean;
  /** In a rewrite: where the old heap was, how far it has moved, and what that distance must be a multiple of. */
  readonly keptStart: number;
  readonly shift: number;
  readonly align: number;
  /** A visible offset points into the old heap, so that cannot move. */
  readonly isPinned: boolean;
}

export interface Target {
  /** Pointers are numbered as they are met. */
  readonly id: number;
  /** Its offset, or with `fromEnd` its distance from the end. */
  readonly distance: number;
  readonly fromEnd: boolean;
  readonly piece: Piece;
  /**
   * "given" is the value's own offset. A "chosen" one comes from the plan, and so does a "kept" one, which a rewrite
   * shifts.
   */
  readonly place: "given" | "chosen" | "kept";
  /** Its bytes are made up, so any other target may overwrite them. */
  readonly yields: boolean;
  /** The offset for which it was written, if its bytes depend on that. */
  readonly writtenFor: number | undefined;
}

export type Placing = Pick<Target, "distance" | "place">;

/** What the original of a rewrite has in a heap: bytes from `start` on, and a `tail` that is read from the end. */
export interface KeptHeap {
  readonly start: number;
  readonly bytes: Uint8Array;
  readonly tail: Uint8Array;
}

/** A region with pointers, while it is written. */
export class Space {
  readonly targets: Target[] = [];
  /** Set once the grammar has passed over the rest: how many bytes stand in for the heap until the region ends. */
  standIn: number | undefined = undefined;
  /** A checksum covers the heap, so the stand-in must be right. */
  isSummed = false;
  kept: KeptHeap | undefined = undefined;
  /** A trailer that stood this far from the end has got shorter, by so many bytes. */
  shortened: { readonly distance: number; readonly by: number } | undefined = undefined;
  /** Where the chosen targets end so far. */
  front: number;
  back: number;
  align: number;
  isPinned: boolean;

  constructor(
    readonly id: number,
    readonly plan: HeapPlan | undefined,
    /** The offset of its start in the input. */
    readonly origin: number,
    /** It lies in the target of a pointer, or in decoded data. */
    readonly isAside: boolean,
  ) {
    this.front = plan?.front ?? 0;
    this.back = plan?.back ?? 0;
    this.align = plan?.align ?? 1;
    this.isPinned = plan?.isPinned ?? false;
  }
}

/** What is wrong with one pointer, as found when its region ended. */
export interface Fault {
  readonly id: number;
  readonly reason: string;
}

/** What one pass hands on to the next. Each list is in the order in which the pass met its members. */
export class Findings {
  readonly holeSizes: number[] = [];
  readonly heaps: (HeapPlan | undefined)[] = [];
  /** The offset of each pointer's target. */
  readonly offsets: number[] = [];
  /** The bytes of each target that is placed before it is written. */
  readonly bases: Piece[] = [];
  /** In a rewrite, where the parts of the original have landed. */
  moves: Moves | undefined = undefined;
  fault: Fault | undefined = undefined;
}

/** One pass over a value. */
export class Pass {
  readonly found = new Findings();
  /** The spaces of the input and of the present region. */
  input: Space | undefined = undefined;
  region: Space | undefined = undefined;
  /** The space whose rest is the rest of the present region. Inside a target there is none. */
  open: Space | undefined = undefined;
  pointers = 0;
  /** The indexes of the hidden fields that one pointer has decided and others follow. */
  readonly chosenFields = new WeakMap<Frame, Set<number>>();
  /** The size of all targets so far. */
  pointedBytes = 0;
  /** A hole has turned out to have another size, which has moved all that was written after it. */
  isResized = false;

  constructor(
    readonly before: Findings,
    /** Layouts keep changing, so a heap may start later than it has to. */
    readonly allowsGaps: boolean,
    /** The pass is repeated only to learn the path to this pointer. */
    readonly blamed?: Fault,
  ) {}
}
