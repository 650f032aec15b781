// What the writer does where the value leaves it free: which option, how long a list, whether an optional space.

import type { Node } from "../kinds/node.js";
import type { MakeUp } from "./planner.js";
import type { Part, Writer } from "./writer.js";

/** Gives a whole number below `bound`. Everything is arranged so that 0 is the simplest choice. */
export type Dice = (bound: number) => number;

const SIMPLEST: Dice = () => 0;

/** Dice that roll the same on every run. */
export function seededDice(seed: number): Dice {
  let state = seed;
  return (bound) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * bound);
  };
}

/** What making test inputs adds to making up the parts of a value that nobody gave. */
export interface Generation {
  /** The usual greatest length of a list or a string. */
  readonly maxLength: number;
  /** How often a recursive parser may nest in itself before it is steered to an end. */
  readonly maxRecursion: number;
  /** Whether lookaheads impose their bytes on what follows. */
  readonly covers: boolean;
  /** Runs `makeUp` for each node, or writes something else in its place. */
  readonly around: (writer: Writer, node: Node, makeUp: MakeUp) => boolean;
}

/** One occurrence of a node in a grammar. A `space0` that is used in two places has two spots. */
export class Spot {
  readonly #inside = new Map<Node, Spot[]>();

  constructor(readonly node?: Node) {}

  /** The spot of the part at `index` of a node that stands here. */
  of(node: Node, index = 0): Spot {
    const spots = this.#inside.get(node) ?? [];
    this.#inside.set(node, spots);
    spots[index] ??= new Spot(node);
    return spots[index];
  }
}

/** Says which optional parts are written. A retry sets it when the bytes without any did not read back. */
export interface Spacing {
  readonly root: Spot;
  readonly isWritten: (spot: Spot) => boolean;
}

/** Has one hidden run in a region take up what the region's size leaves, or in a rewrite give up what it lacks. */
export interface Stretch {
  /** How many runs that could stretch are passed over first. It is below 0 once one has. */
  skip: number;
  /** How many items the run gains. */
  readonly extra: number;
  /** Only white space of the original of a rewrite may stretch. */
  readonly isKept: boolean;
}

/** How the writer chooses where the value leaves it free: simply, unless it is searching, spacing or generating. */
export class Choices {
  dice: Dice = SIMPLEST;
  /** Cases that read to the end of their region are tried last, and a selector's other cases after any failure. */
  wary = false;
  /** An option on trial may bend too: see `Writer.mayBend`. */
  lenient = false;
  /** Off in the layout that looks for alternatives without pointers. */
  mayPoint = true;
  /** Numbers are drawn below this while it is set, because they will serve as sizes. */
  numberBound: number | undefined = undefined;
  stretch: Stretch | undefined = undefined;
  /** In a rewrite, writes a part that is made up in the style of the original. */
  restyle: ((writer: Writer, node: Node, makeUp: MakeUp) => boolean) | undefined = undefined;
  /** Where in the grammar the writer is. It is followed only for `spacing`. */
  spot: Spot | undefined;
  /** How deep each `lazy` now stands in itself, and the greatest of those. */
  readonly recursions = new Map<Node, number>();
  recursion = 0;
  /** The nodes visited so far while generating, and those together with the values guessed. */
  steps = 0;
  effort = 0;

  constructor(
    readonly generation?: Generation,
    readonly spacing?: Spacing,
  ) {
    this.spot = spacing?.root;
  }

  /** Whether a part comes out the same every time, so that its bytes can be kept. */
  get areSimplest(): boolean {
    return this.dice === SIMPLEST && this.numberBound === undefined && !this.spot && !this.stretch && !this.restyle;
  }

  /** How many items the run that is being written gains. `isKept` says that it is white space of an original. */
  extra(isKept = false): number {
    const { stretch } = this;
    return stretch && (isKept || !stretch.isKept) && stretch.skip-- === 0 ? stretch.extra : 0;
  }

  /**
   * Whether each further part should be as small as it can be: always in `encode`, and in a test input that is large
   * enough.
   */
  get sated(): boolean {
    const { generation } = this;
    return !generation || this.recursion >= generation.maxRecursion || this.steps > 100 * generation.maxLength;
  }

  /** Whether a node that may be left out is to be written here. */
  wants(node: Node): boolean {
    return this.spot !== undefined && (this.spacing as Spacing).isWritten(this.spot.of(node));
  }

  /** A length for a list or a run whose grammar leaves it open. */
  someLength(node: Node, min: number, max: number): number {
    const extra = max > min ? this.extra() : 0;
    if (extra > 0) return Math.min(min + extra, max);
    if (min === 0 && max > 0 && this.wants(node)) return 1;
    return this.sated ? min : min + this.dice(Math.min(max - min, (this.generation as Generation).maxLength) + 1);
  }
}

/** Writes the item of a row at an index, and follows where in the grammar that is if the writer wants to know. */
export function writeAt(writer: Writer, node: Node, index: number, part: Part, value: unknown): boolean {
  const { choices } = writer;
  const { spot } = choices;
  if (!spot) return part.run(writer, value);
  choices.spot = spot.of(node, index);
  const written = part.run(writer, value);
  choices.spot = spot;
  return written;
}
