import { describePath } from "../core/describe.js";
import type { Node } from "../kinds/node.js";
import { Choices, type Dice, type Generation } from "../write/choices.js";
import { writeInput } from "../write/constructs/heap.js";
import { newWriter } from "../write/engines.js";
import { DEFAULT_MAX_BYTES } from "../write/options.js";
import { inPasses } from "../write/passes.js";
import { EXACT } from "../write/plan.js";
import { namesOf } from "../write/refusal.js";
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

/** How one input is generated. */
export interface InputSettings extends Omit<Generation, "around"> {
  /** The input that the user supplies for a node. */
  readonly supply: (node: Node, dice: Dice) => Uint8Array | undefined;
  /** Runs `make`, which makes up a node, and learns how that went. */
  readonly watch?: (writer: Writer, node: Node, make: () => boolean) => boolean;
}

/** Backtracking gives up on one input after about this many nodes. */
const MOST_EFFORT = 100_000;

/** Every node counts towards the limits, and the user may supply its bytes. */
function generationBy({ supply, watch, ...limits }: InputSettings): Generation {
  const around: Generation["around"] = (writer, node, makeUp) => {
    const { choices } = writer;
    choices.steps++;
    if (++choices.effort > MOST_EFFORT + 1000 * limits.maxLength)
      return writer.giveUp(() => "no valid input was found for it");
    const make = (): boolean => {
      const supplied = supply(node, choices.dice);
      return supplied ? writer.out.append(supplied) : makeUp(writer);
    };
    return watch ? watch(writer, node, make) : make();
  };
  return { ...limits, around };
}

/** Makes up one input with the walk of `write/make-up.ts`. It is likely to be valid, which only a parse can confirm. */
export function generate(root: Node, dice: Dice, settings: InputSettings, spent: Spent): Uint8Array | CannotGenerate {
  const generation = generationBy(settings);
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
    namesOf(refusal?.path),
  );
}
