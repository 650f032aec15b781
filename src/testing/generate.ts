import { describePath } from "../core/describe.js";
import type { Node } from "../kinds/node.js";
import { Choices, type Dice, type Generation } from "../write/choices.js";
import { writeInput } from "../write/constructs/heap.js";
import { newWriter } from "../write/engines.js";
import { DEFAULT_MAX_BYTES } from "../write/options.js";
import { inPasses } from "../write/passes.js";
import { EXACT } from "../write/plan.js";
import type { Writer } from "../write/writer.js";

/** Thrown for a grammar whose inputs cannot be made up. */
export class CannotGenerate extends Error {
  constructor(
    readonly reason: string,
    readonly path: readonly (string | number)[],
  ) {
    const part = path.length > 0 ? describePath(path) : "this parser";
    super(
      `cannot generate input for ${part}: ${reason}. Supply an arbitrary of its input in the option parts: [[parser, arbitrary]]`,
    );
  }
}

/** A callback of the grammar threw while an input was being made. */
export class CallbackThrew extends Error {
  constructor(
    readonly soFar: Uint8Array,
    cause: unknown,
  ) {
    super(`a callback threw while an input was being generated: ${cause}`, { cause });
  }
}

/** The work that has gone into one input, over all tries. */
export interface Spent {
  effort: number;
}

/** Makes up one input with the walk of `write/make-up.ts`. It is likely to be valid, which only a parse can confirm. */
export function generate(root: Node, dice: Dice, generation: Generation, spent: Spent): Uint8Array | CannotGenerate {
  const rolls: number[] = [];
  const walk = (pass: Writer): boolean => {
    // Every pass makes the same choices.
    let next = 0;
    pass.choices.dice = (bound) => {
      if (next === rolls.length) rolls.push(dice(bound));
      return Math.min(rolls[next++], Math.max(0, bound - 1));
    };
    try {
      return writeInput(pass, root, () => EXACT.solvable(root).makeUp(pass));
    } catch (cause) {
      throw new CallbackThrew(pass.out.buffer.slice(0, pass.out.pos), cause);
    } finally {
      spent.effort += pass.choices.effort;
    }
  };
  const { bytes, writer } = inPasses(
    () => newWriter(root, new Choices(generation)).start(256, DEFAULT_MAX_BYTES),
    walk,
  );
  if (bytes) return bytes;
  const { refusal } = writer;
  return new CannotGenerate(
    refusal?.irreversible ? refusal.reason() : "nothing was found that passes its checks",
    refusal?.path.reverse() ?? [],
  );
}
