// The parts of a writer's state that only some constructs use, by what each is for.

import type { LazyNode } from "../kinds/lazy.js";
import type { Need } from "./slots.js";
import type { Pass } from "./spaces.js";
import type { Targets } from "./targets.js";

/** Where the writer stands, for `align`, `position`, `rest` and offsets. Lengths are those of `Output`. */
export class Place {
  /** The length at which the present region starts, and at which it must end if that is known. */
  regionStart = 0;
  regionEnd: number | undefined = undefined;
  /** The length in bytes at which the present `bits` starts. */
  bitsStart = 0;
  /** The offset in the input at which the output's length is 0. It is not 0 inside the target of a pointer. */
  origin = 0;
  /** The last byte at which something was written that depends on its offset, such as padding. */
  offsetUsedAt = -1;
}

/** Bounds the solver. A search for a size may start another, inside a `map` that has no inverse. */
export class SearchBudget {
  /** Above 0 while a size, a selector or a hidden field is written, whose callbacks may be searched for an input. */
  depth = 0;
  /** What the outermost search has tried so far. */
  guesses = 0;
  /** A failure only leads to the next form of a field, so the long sweeps are left out. */
  isBrief = false;
  /** The nodes for which a sweep has failed because a use ignored them. All the layouts of one call share it. */
  ignored: Set<unknown> | undefined = undefined;
}

/** For `lazy`, and for the targets of pointers, which count as a level too. */
export class Recursion {
  depth = 0;
  maxDepth = 0;
  /** Where the last recursive part ended. To start one before that shows that the writer has backtracked. */
  reached = 0;
  /** Set while a very deep value is written in stages. It gives `undefined` for a part that belongs to this stage. */
  postpone: ((node: LazyNode, value: unknown) => boolean | undefined) | undefined = undefined;
}

/** For bytes that depend on what comes after them: offsets, and padding behind a prefix of variable width. */
export class LayoutState {
  /** Set in a layout that is repeated until it reaches a fixed point. */
  pass: Pass | undefined = undefined;
  /** Set instead where generated code lays a value with pointers out once, and backpatches their offsets. */
  targets: Targets | undefined = undefined;
  /** Something that this layout assumed of a size or an offset is false, so the value must be laid out again. */
  stale = false;
  /** Above 0 while a checksum waits for what is being written. */
  summing = 0;
}

/** Why a part may read back as something else. */
export interface Suspicion {
  readonly advice: string;
  /** The grammar is at fault, not the value. */
  readonly irreversible?: boolean;
  /** Its bytes are sound, so it explains only a misreading of the part itself. */
  readonly isLocal?: boolean;
}

/** What the steps have met that changes what is done next. */
export class Clues {
  /** A wary layout could come out differently: see `Choices.wary`. */
  mayNeedWariness = false;
  /** A lenient layout could come out differently: see `Writer.mayBend`. */
  mayNeedLenience = false;
  /** The value may hold a `Buffer`, or leave out a field with a default. Until then generated code skips `asRead`. */
  sawLooseValue = false;
  /** Some -0 has been written as 0, which the read-back then accepts. */
  hasBentZero = false;
  /** The last need that came too late, when its field had been settled. */
  unmet: Need | undefined = undefined;
  /** The values that a step could not vouch for, each with what to check if the output does not read back. */
  suspects: Map<unknown, Suspicion> | undefined = undefined;
}
