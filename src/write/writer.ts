import { MOST_PROBED } from "../analysis/edges.js";
import { isStackOverflow } from "../core/active.js";
import { CHARS, FAIL } from "../core/cursor.js";
import { describe, plural } from "../core/describe.js";
import type { Frame } from "../core/refs.js";
import { Rejection } from "../core/tracker.js";
import type { Computed } from "../kinds/support/computed.js";
import type { Choices } from "./choices.js";
import { Output, type Piece } from "./output.js";
import { type Refusal, weightOf } from "./refusal.js";
import type { Slot } from "./slots.js";
import type { Goal } from "./solve/goal.js";
import { Clues, LayoutState, Place, Recursion, SearchBudget, type Suspicion } from "./writer-state.js";

/** Writes a value, or gives false after a refusal. */
export type Write = (writer: Writer, value: unknown) => boolean;

/** A step that writes. Its `run` is looked up at each call, since compiling replaces it. */
export interface Part {
  readonly run: Write;
  /** In a rewrite, what a hidden part held in the original. */
  readonly earlier?: Earlier;
}

/** What a hidden part held in the original of a rewrite. */
export interface Earlier {
  readonly value: unknown;
  readonly size: number;
  /** The fields that it could read. */
  readonly frame?: Frame;
  /** Whether the inputs of a rule, as a frame holds them now, are what they were. */
  readonly hasInputsOf?: (rule: Computed, now: Frame | undefined) => boolean;
  /** Fills the part's slot with a value that meets a goal, and is as near the old one as can be. `anew` finds any. */
  readonly solve: (writer: Writer, slot: Slot, goal: Goal, anew: () => boolean) => boolean;
}

/** Room for a field whose value is known only later, such as a length in front of its data. */
export interface Hole {
  readonly mark: number;
  readonly size: number;
  /** Its index among the holes of the pass, or -1 if no later pass looks it up. */
  readonly id: number;
}

/** A state that the writer can go back to. */
export interface Checkpoint {
  readonly mark: number;
  readonly undos: number;
}

/** What a callback has thrown on a value. */
interface Thrown {
  readonly callback: unknown;
  readonly value: unknown;
  readonly error: unknown;
}

/** The state of one layout of one value. Steps take it, and keep none of their own. */
export class Writer {
  /** Generated code swaps it for a heap while it writes a target there. */
  out = new Output((reached) =>
    this.giveUp(
      () =>
        `it takes more than ${plural(Math.min(reached, this.#maxBytes), "byte")} (raise maxBytes in encode's options)`,
    ),
  );
  /** The caller's limit. The output's own is higher while a part is written aside. */
  #maxBytes = 0;
  #thrown: Thrown | undefined = undefined;
  /** The fields that refs read. One that is not decided yet holds a `Slot`. */
  frame: Frame | undefined = undefined;

  /** Why the last step gave false. */
  refusal: Refusal | undefined = undefined;
  /** No alternative can mend that refusal, so none is tried. */
  hopeless = false;
  /** Some step could not vouch for its bytes, so the output must be read back. */
  unsure = false;

  /** Above 0 while an alternative is on trial. It must then refuse what it would otherwise leave to the read-back. */
  tentative = 0;
  /** What `rollback` runs, last first. */
  readonly undos: (() => void)[] = [];

  readonly place = new Place();
  readonly search = new SearchBudget();
  readonly recursion = new Recursion();
  readonly layout = new LayoutState();
  readonly clues = new Clues();
  /** The memos that last for one layout, each under its own key. */
  notes: Map<object, Map<unknown, unknown>> | undefined = undefined;

  constructor(
    readonly choices: Choices,
    /** The grammar reads strings only. */
    readonly onString: boolean,
  ) {}

  /** Makes the writer ready for a value. */
  start(maxDepth: number, maxBytes: number): this {
    if (maxBytes !== this.out.maxBytes) this.out.allow(maxBytes);
    this.recursion.maxDepth = maxDepth;
    this.#maxBytes = maxBytes;
    this.unsure = this.onString;
    return this;
  }

  /** Forgets a value that has been written, so that the writer can serve another. */
  finished(): this {
    this.out.clear();
    this.place.offsetUsedAt = -1;
    this.recursion.reached = 0;
    this.clues.sawLooseValue = this.clues.hasBentZero = false;
    this.refusal = this.#thrown = this.notes = this.clues.unmet = undefined;
    if (this.undos.length > 0) this.undos.length = 0;
    return this;
  }

  notesOf<T>(key: object): Map<unknown, T> {
    this.notes ??= new Map();
    if (!this.notes.has(key)) this.notes.set(key, new Map());
    return this.notes.get(key) as Map<unknown, T>;
  }

  refuse(reason: () => string, cause?: unknown): false {
    this.refusal = { reason, cause };
    return false;
  }

  expect(expected: string, value: unknown): false {
    return this.refuse(() => `expected ${expected}, got ${describe(value)}`);
  }

  /** Refuses for a reason that no alternative can mend. */
  giveUp(reason: () => string): false {
    this.hopeless = true;
    return this.refuse(reason);
  }

  cannotReverse(part: string, remedy: string): false {
    const reason = this.choices.generation ? `${part} cannot be generated` : `${part} cannot be reversed: ${remedy}`;
    this.refusal = { reason: () => reason, irreversible: true };
    return false;
  }

  /** Refuses an edit that would lose some of the original's hidden bytes. */
  wouldDrop(reason: () => string): false {
    this.refusal = { reason, dropsBytes: true };
    return false;
  }

  /** Puts words around the reason of the refusal. */
  reword(wrap: (reason: string) => string): false {
    const { refusal } = this;
    if (refusal && !this.hopeless)
      this.refusal = { ...refusal, verdict: undefined, reason: () => wrap(refusal.reason()) };
    return false;
  }

  /** Adds a name to the path of the refusal. */
  under(name: string | number): false {
    const { refusal } = this;
    if (refusal) refusal.path = { name, inner: refusal.path, length: (refusal.path?.length ?? 0) + 1 };
    return false;
  }

  /** Goes on, but has the output read back. */
  doubt(): true {
    this.unsure = true;
    return true;
  }

  /** Notes what the error is to say if a value, or a part of it, does not read back. Only the last attempts ask. */
  suspect(value: unknown, suspicion: Suspicion): true {
    if (this.layout.pass) this.clues.suspects = (this.clues.suspects ?? new Map()).set(value, suspicion);
    return true;
  }

  /**
   * Whether a step may take a value that would not read back exactly, such as -0 for an integer, or pad a region to
   * make it fit. An option on trial does so only in a retry, so that `alt(u8, beF32)` writes -0 as a float.
   */
  mayBend(): boolean {
    if (this.tentative === 0 || this.choices.lenient) return true;
    this.clues.mayNeedLenience = true;
    return false;
  }

  /** Calls a user's function on a value that may not be meant for it. Gives `FAIL` after a refusal. */
  call(callback: (value: never) => unknown, value: unknown): unknown {
    try {
      // Several options may share an inverse, and an exception with its stack trace is dear.
      if (this.#thrown?.callback === callback && Object.is(this.#thrown.value, value)) return this.#threw(this.#thrown);
      const result = callback(value as never);
      if (!(result instanceof Rejection)) return result;
      this.expect(result.expected, value);
    } catch (error) {
      if (isStackOverflow(error)) throw error;
      return this.#threw({ callback, value, error });
    }
    return FAIL;
  }

  #threw(thrown: Thrown): typeof FAIL {
    const { value, error } = thrown;
    this.#thrown = thrown;
    this.refuse(
      () => `a callback threw on ${describe(value)}${error instanceof Error ? ` (${error.message})` : ""}`,
      error,
    );
    return FAIL;
  }

  checkpoint(): Checkpoint {
    return { mark: this.out.mark, undos: this.undos.length };
  }

  rollback({ mark, undos }: Checkpoint): void {
    this.out.rewind(mark);
    while (this.undos.length > undos) this.undos.pop()?.();
  }

  /** Tries alternatives in turn. If all fail, the refusal that got deepest stands. */
  firstOf(count: number, attempt: (index: number) => boolean): boolean {
    if (this.hopeless) return false;
    const [checkpoint, { unsure }] = [this.checkpoint(), this];
    let best: Refusal | undefined;
    let done = false;
    this.tentative++;
    for (let index = 0; index < count && !done && !this.hopeless; index++) {
      this.refusal = undefined;
      done = attempt(index);
      if (done) break;
      this.rollback(checkpoint);
      this.unsure = unsure;
      if (this.hopeless || weightOf(this.refusal) > weightOf(best)) best = this.refusal;
    }
    this.tentative--;
    this.refusal = best;
    return done;
  }

  /**
   * Leaves a hole of zeros. Without `fixedSize` its size is a guess, which `patch` corrects. `undefined` after a
   * refusal.
   */
  reserve(fixedSize: number | undefined, likelySize?: number): Hole | undefined {
    const { out } = this;
    const { pass } = this.layout;
    const id = pass?.found.holeSizes.length ?? 0;
    const size = fixedSize ?? pass?.before.holeSizes[id] ?? likelySize ?? 1;
    const hole = { mark: out.mark, size, id };
    pass?.found.holeSizes.push(size);
    return out.pad(hole.size) ? hole : undefined;
  }

  /** Backpatches a hole with the first `size` of a piece. Holes after it must have been filled. */
  patch({ mark, size: reserved, id }: Hole, piece: Piece, size: number = piece.length): boolean {
    if (size !== reserved) {
      this.layout.stale ||= this.place.offsetUsedAt >= (this.out.unit > CHARS ? Math.floor(mark / 8) : mark);
      // A guard has looked at the hole's first byte, which is gone if the field takes no bytes.
      this.unsure ||= size === 0;
      const { pass } = this.layout;
      if (pass && id >= 0) [pass.found.holeSizes[id], pass.isResized] = [size, true];
    }
    return this.out.patch(mark, reserved, piece, size);
  }

  /** Fills a hole with what `write` makes. */
  patchWith(hole: Hole, write: () => boolean): boolean {
    const { out } = this;
    const piece = out.aside(out.unit, out.unit > CHARS ? hole.mark % 8 : 0, write);
    return piece !== undefined && this.patch(hole, piece);
  }

  /** Runs a part one level deeper. */
  nest(part: Part, value?: unknown): boolean {
    const { recursion } = this;
    const { maxDepth } = recursion;
    if (recursion.depth >= maxDepth) {
      return this.giveUp(
        () => `the value is cyclic, or nested more than ${maxDepth} deep (raise maxDepth in encode's options)`,
      );
    }
    // The reader probes a few levels deeper than the value goes, where it looks for one more item.
    if (++recursion.depth + MOST_PROBED > maxDepth) this.unsure = true;
    const written = part.run(this, value);
    recursion.depth--;
    return written;
  }
}
