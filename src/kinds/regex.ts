import { CHARS, type Step } from "../core/cursor.js";
import type { Kind } from "./node.js";

/** Takes what a regular expression matches at the cursor, in a complete string. */
export interface RegexNode extends Kind<"regex"> {
  readonly pattern: RegExp;
}

export function regexNode(pattern: RegExp): RegexNode {
  return { kind: "regex", step: regexStep, children: [], input: "text", textual: true, pattern };
}

function regexStep({ pattern }: RegexNode): Step {
  // A leading ^ means "here", as it would if the rest were a string of its own.
  const sticky = new RegExp(pattern.source.replace(/^\^/, ""), `${pattern.flags.replace(/[gy]/g, "")}y`);
  const label = `text matching ${pattern}`;
  return (cursor) => {
    if (cursor.unit !== CHARS || cursor.partial) {
      throw new TypeError("regex reads complete strings only; on bytes and in streams use takeWhile with a class");
    }
    const { pos, end, text } = cursor;
    sticky.lastIndex = pos;
    const matches = sticky.test(end === text.length ? text : text.slice(0, end));
    const stop = sticky.lastIndex;
    if (!matches || (stop > pos && (text.codePointAt(stop - 1) as number) > 0xffff)) return cursor.mismatch(label);
    cursor.pos = stop;
    return text.slice(pos, stop);
  };
}
