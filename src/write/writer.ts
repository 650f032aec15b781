import { BYTES, type Unit } from "../core/cursor.js";
import { describe } from "../core/describe.js";
import type { Frame } from "../core/refs.js";
import type { Node } from "../kinds/node.js";
import { fixedSize } from "../kinds/support/analysis.js";
import { type Hole, type Mark, Output } from "./output.js";
import { type Dice, SIMPLEST } from "./samples.js";

/**
 * Stands for a value that nobody gave: a hidden or discarded part, or all of a generated input. Anything valid may be
 * written for it.
 */
export const ANY: unique symbol = Symbol("any");

/** Why a value could not be written. The path grows from the inside out as the walk returns. */
export interface Refusal {
  readonly reason: () => string;
  readonly path: (string | number)[];
  readonly cause?: unknown;
  /** The grammar is at fault, not the value. Among alternatives this is the more useful thing to report. */
  readonly irreversible?: boolean;
  /** A search for a hidden value found none, though there may be one. */
  readonly underivable?: boolean;
}

/** For a refusal that is kept and met again, since its path goes on growing. */
export const copyOf = (refusal: Refusal | undefined): Refusal | undefined =>
  refusal && { ...refusal, path: [...refusal.path] };

/** What generating inputs adds to writing values. */
export interface Generation {
  /** The usual greatest length of a list or a string. */
  readonly maxLength: number;
  /** How often a recursive parser may nest in itself before it is steered to an end. */
  readonly maxRecursion: number;
  /** Whether lookaheads impose their bytes on what follows. */
  readonly covers: boolean;
  /** The input that the user supplies for a node. */
  readonly supply: (node: Node, dice: Dice) => Uint8Array | undefined;
}

interface Checkpoint extends Mark {
  readonly undos: number;
}

/** The state of one walk that writes. Every function of the walk returns false after a refusal. */
export class Writer {
  readonly out = new Output();
  unit: Unit = BYTES;
  /** A field that is not decided yet holds a `Slot`. */
  frame: Frame | undefined = undefined;
  dice: Dice = SIMPLEST;
  refusal: Refusal | undefined = undefined;
  /** No alternative can help, so none is tried. */
  hopeless = false;
  /** Above 0 while an alternative is on trial, which must then be checked at once. */
  tentative = 0;
  /** Above 0 while a size, a selector or a hidden field is written, whose callbacks may be searched for an input. */
  deriving = 0;
  /** What the outermost search in progress has tried. */
  guesses = 0;
  /** Numbers are drawn below this while it is set, because they will serve as sizes. */
  numberBound: number | undefined = undefined;
  regionStart = 0;
  /** Where the present region must end, if that is known. */
  regionEnd: number | undefined = undefined;
  bitsStart = 0;
  depth = 0;
  /** How deep each `lazy` now stands in itself, and the greatest of those. */
  recursions: Map<Node, number> | undefined = undefined;
  recursion = 0;
  /** The nodes visited so far while generating, and those together with the values guessed. */
  steps = 0;
  effort = 0;
  /** Optional space is written and lookaheads impose their bytes, because the simplest input did not read back. */
  generous = false;
  /** A lookahead gave a value, and what follows was trusted to hold it. */
  trustedLookahead = false;
  /** What came of each value under each `lazy`, since alternatives would otherwise retry it exponentially often. */
  outcomes: Map<Node, Map<unknown, Refusal | Uint8Array | "written">> | undefined = undefined;
  /** Something written depends on its offset, so the assumed sizes of holes matter. */
  usedOffsets = false;
  /** Every hole so far, also those that have been merged or undone. */
  readonly holes: Hole[] = [];
  /** The sizes that holes had in the pass before. */
  holeSizes: readonly number[] = [];
  readonly #undos: (() => void)[] = [];

  constructor(
    readonly write: (writer: Writer, node: Node, value: unknown) => boolean,
    readonly maxDepth: number,
    /** The grammar reads strings only. */
    readonly onString: boolean,
    readonly generation?: Generation,
  ) {}

  refuse(reason: () => string, cause?: unknown): false {
    this.refusal = { reason, path: [], cause };
    return false;
  }

  expect(expected: string, value: unknown): false {
    return this.refuse(() => `expected ${expected}, got ${describe(value)}`);
  }

  cannotReverse(part: string, remedy: string): false {
    const reason = this.generation ? `${part} cannot be generated` : `${part} cannot be reversed: ${remedy}`;
    this.refusal = { reason: () => reason, path: [], irreversible: true };
    return false;
  }

  /** Adds a name to the path of the refusal. */
  under(name: string | number): false {
    this.refusal?.path.push(name);
    return false;
  }

  checkpoint(): Checkpoint {
    const { out } = this;
    return { end: out.end, holes: out.holes.length, length: out.length, undos: this.#undos.length };
  }

  onRollback(undo: () => void): void {
    this.#undos.push(undo);
  }

  rollback(checkpoint: Checkpoint): void {
    this.out.rewind(checkpoint);
    while (this.#undos.length > checkpoint.undos) this.#undos.pop()?.();
  }

  /** Tries alternatives in turn. If all fail, the refusal that got deepest stands. */
  firstOf(count: number, attempt: (index: number) => boolean): boolean {
    if (this.hopeless) return false;
    const checkpoint = this.checkpoint();
    const weight = (refusal?: Refusal): number =>
      refusal ? refusal.path.length + (refusal.irreversible ? 0.5 : 0) : -1;
    let best: Refusal | undefined;
    let done = false;
    this.tentative++;
    for (let index = 0; index < count && !done && !this.hopeless; index++) {
      this.refusal = undefined;
      done = attempt(index);
      if (done) break;
      this.rollback(checkpoint);
      if (this.hopeless || weight(this.refusal) > weight(best)) best = this.refusal;
    }
    this.tentative--;
    this.refusal = best;
    return done;
  }

  hole(node: Node): Hole {
    const hole = this.out.hole(fixedSize(node, this.unit) ?? this.holeSizes[this.holes.length] ?? 1);
    this.holes.push(hole);
    return hole;
  }

  /** Whether a generated input is large enough, so that the rest of it should be as small as it can. */
  get sated(): boolean {
    return (
      !this.generation || this.recursion >= this.generation.maxRecursion || this.steps > 100 * this.generation.maxLength
    );
  }

  /** A length for a list or a run whose grammar leaves it open. */
  someLength(min: number, max: number): number {
    if (this.generous) return Math.max(min, Math.min(1, max));
    return this.sated ? min : min + this.dice(Math.min(max - min, (this.generation as Generation).maxLength) + 1);
  }
}
