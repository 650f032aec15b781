import { FAIL } from "../../core/cursor.js";
import type { FlatMapNode } from "../../kinds/flat-map.js";
import { editing, type Rewrite, writeAsItWas } from "../original/editor.js";
import { writeSample } from "../solve/search.js";
import { madeUp } from "../steps.js";
import type { Writer } from "../writer.js";
import { cover } from "./lookahead.js";

export function makeUpFlatMap({ inner, next }: FlatMapNode, writer: Writer): boolean {
  // The first value is often a size, so later tries keep it small.
  return writer.firstOf(6, (attempt) => {
    const small = attempt > 0 || writer.choices.dice(4) < 3;
    // What a lookahead sees is laid over what follows, so the value is that of the node inside it.
    const peeked = inner.kind === "peek" ? inner.inner : undefined;
    let first: unknown = FAIL;
    const write = (): boolean => {
      first = writeSample(writer, peeked ?? inner, small);
      return first !== FAIL;
    };
    return (peeked ? cover(writer, write) : write()) && writer.nest(madeUp(next(first).node));
  });
}

/** What `flatMap` read first is kept, so its second part can change as far as the same parser can write it. */
export const rewriteFlatMap: Rewrite = (_, editor, writer, { original, isHidden }, value) => {
  const [first, second] = original.parts;
  if (writeAsItWas(editor, writer, first, true) && editing(editor, second, isHidden)(writer, value)) return true;
  return writer.reword((reason) => `${reason}; flatMap cannot be reversed, so what it read first cannot change`);
};
