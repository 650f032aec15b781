import { FAIL } from "../core/cursor.js";
import { describe } from "../core/describe.js";
import { Slice } from "../core/slice.js";
import type { Parser } from "../core/types.js";
import type { Node } from "../kinds/node.js";
import { type PlainNode, plainNode } from "../kinds/plain.js";
import { Runner } from "./engines.js";
import { run, takeError } from "./run.js";

export { explain } from "./execute.js";

export const RUNNER: unique symbol = /* @__PURE__ */ Symbol("runner");

/** The callable parser for a node. Its types are the caller's promise. */
export function parserOf<T, S>(node: Node): Parser<T, S> {
  const runner = new Runner(node);
  const parser = (input: unknown): [Slice, unknown] => {
    const result = runner.shortcuts?.prefix?.(input);
    if (result) return result;
    const cursor = Slice.open(input);
    const value = run(runner.isStateful ? runnerOf(parser) : runner, cursor, input);
    if (value === FAIL) throw takeError();
    return [Slice.at(cursor, cursor.pos), value];
  };
  (parser as { [RUNNER]?: Runner })[RUNNER] = runner;
  return parser as never;
}

/** An object that is accepted as a parser for a node, but cannot be called. A ref is one. */
export const holderOf = (node: Node): object => ({ [RUNNER]: new Runner(node) });

const plainRunners = /* @__PURE__ */ new WeakMap<object, Runner>();

/** The runner of a parser, a ref or a plain function, which may be stateful. */
export function itemRunnerOf(parser: unknown): Runner {
  const runner = (parser as { [RUNNER]?: Runner } | undefined)?.[RUNNER] ?? plainRunners.get(parser as object);
  if (runner) return runner;
  if (typeof parser !== "function") {
    const hint = parser === undefined ? "; if it is defined further down, wrap it in lazy(() => ...)" : "";
    throw new TypeError(`expected a parser, not ${describe(parser)}${hint}`);
  }
  plainRunners.set(parser, new Runner(plainNode(parser as PlainNode["parse"])));
  return itemRunnerOf(parser);
}

/** The runner of a parser that is not the item of a loop. */
export function runnerOf(parser: unknown): Runner {
  const runner = itemRunnerOf(parser);
  if (!runner.isStateful) return runner;
  throw new TypeError("stateful(...) must be the item of a list, of iterate or of a stream; put the rest inside it");
}

export const nodeOf = (parser: unknown): Node => runnerOf(parser).node;
