// `flatMap`. What its function was given cannot be recovered from a value, so it can only be made up or rewritten.

import { FAIL } from "../../core/cursor.js";
import type { FlatMapNode } from "../../kinds/flat-map.js";
import { editing, type Rewrite, writeAsItWas } from "../original/editor.js";
import type { MakeUp, Planner } from "../planner.js";
import { writeSample } from "../solve/search.js";
import { cover } from "./lookahead.js";

export function makeUpFlatMap({ inner, next }: FlatMapNode, planner: Planner): MakeUp {
  // The bytes for a `peek` are laid over what follows, so it is the node inside it that gives the first value.
  const isPeeked = inner.kind === "peek";
  const head = planner.solvable(isPeeked ? inner.inner : inner);
  return (writer) =>
    writer.firstOf(6, (attempt) => {
      // The first value is often a size, so later tries keep it small.
      const small = attempt > 0 || writer.choices.dice(4) < 3;
      let first: unknown = FAIL;
      const write = (): boolean => {
        first = writeSample(writer, head, small);
        return first !== FAIL;
      };
      return (isPeeked ? cover(writer, write) : write()) && writer.nest(planner.madeUp(next(first).node));
    });
}

/** What `flatMap` read first is kept, so its second part can change as far as the same parser can write it. */
export const rewriteFlatMap: Rewrite = (_, editor, writer, { original, isHidden }, value) => {
  const [first, second] = original.parts;
  if (writeAsItWas(editor, writer, first, true) && editing(editor, second, isHidden)(writer, value)) return true;
  return writer.reword((reason) => `${reason}; flatMap cannot be reversed, so what it read first cannot change`);
};
