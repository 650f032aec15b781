import { describePath } from "../core/describe.js";
import type { Node } from "../kinds/node.js";
import { LAZY_BUDGET } from "../kinds/support/analysis.js";
import { isRow, nameOfItem } from "../kinds/support/rows.js";
import { Choices, type Dice, type Generation } from "../output/choices.js";
import { inPasses } from "../output/passes.js";
import type { Writer } from "../output/writer.js";
import { DEFAULT_MAX_BYTES } from "../write/options.js";
import { newWriter } from "../write/plans.js";

/** Thrown for a grammar whose inputs cannot be made up. */
export class CannotGenerate extends Error {
  constructor(reason: string, path: readonly (string | number)[]) {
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

const OPAQUE: Partial<Record<Node["kind"], string>> = {
  plain: "it is a plain function",
  pointer: "it is a pointer (at), so it and its target must be laid out together",
  regex: "it is a regex",
};

function namesOf(node: Node): readonly (string | number | undefined)[] {
  return isRow(node)
    ? node.items.map((_, index) => nameOfItem(node, index))
    : node.kind === "context"
      ? [node.label]
      : [];
}

/** Refuses a grammar with a part that cannot be generated, which would otherwise be avoided without a word. */
export function checkGenerable(root: Node, isSupplied: (node: Node) => boolean): void {
  const paths = new Map<Node, (string | number)[]>([[root, []]]);
  let lazies = 0;
  for (const [node, path] of paths) {
    if (isSupplied(node) || node.kind === "not" || node.kind === "peek") continue;
    const reason = OPAQUE[node.kind];
    if (reason) throw new CannotGenerate(reason, path);
    const names = namesOf(node);
    const children =
      node.kind === "lazy" && lazies++ < LAZY_BUDGET ? [node.resolve()] : node.kind === "until" ? [] : node.children;
    for (const [index, child] of children.entries()) {
      const name = node.kind === "dispatch" ? node.cases.find((entry) => entry.node === child)?.name : names[index];
      if (!paths.has(child)) paths.set(child, name === undefined ? path : [...path, name]);
    }
  }
}

/** The work that has gone into one input, over all tries. */
export interface Spent {
  effort: number;
}

/** Makes up one input with the walk of `generate/`. It is likely to be valid, which only a parse can confirm. */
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
      return pass.makeUp(root);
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
