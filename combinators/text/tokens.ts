import { CHARS, type Step } from "../../src/core/cursor.js";
import { describe } from "../../src/core/describe.js";
import { constant, type Fold, type Node } from "../../src/core/nodes.js";
import type { AnyParser, Infer, Parser, TextSourceOf } from "../../src/core/types.js";
import { repeatStep } from "../../src/interpret/repeat.js";
import { either, guard, nodeOf, parserOf, pick, recognized } from "../build.js";
import { char, multispace0 } from "./characters.js";
import { UNBOUNDED } from "./sets.js";

const JOINING: Fold = {
  init: () => "",
  step: (total, piece) => (total as string) + piece,
  unfold: (total) => (typeof total === "string" ? [...total] : undefined),
};

function escapedNode(normal: AnyParser, control: string, escapable: AnyParser): Node {
  const mark = nodeOf(char(control));
  const item = either(guard("progress", nodeOf(normal), "text"), pick(1, [mark, nodeOf(escapable)]));
  const body: Node = { kind: "repeat", toStep: repeatStep, item, min: 0, max: UNBOUNDED, fold: JOINING, unnamed: true };
  // The loop stops at a control character only if its escape is wrong, and that is an error.
  return pick(0, [body, guard("not", mark, "a valid escape")]);
}

/**
 * Takes text made of what `normal` matches and of `control` followed by what `escapable` matches, and gives it as it
 * stands. It may be empty. A wrong escape is a mismatch.
 *
 * @example
 * text.escaped(text.alpha1, "\\", text.oneOf('n"'))('a\\"b;'); // [";" left, 'a\\"b']
 */
export function escaped<N extends AnyParser, E extends AnyParser>(
  normal: N,
  control: string,
  escapable: E,
): Parser<string, TextSourceOf<N | E>> {
  const blank = (parser: AnyParser): AnyParser => parserOf(pick(1, [nodeOf(parser), constant("")]));
  return parserOf(recognized(escapedNode(blank(normal), control, blank(escapable)), true));
}

/**
 * Like `escaped`, but joins the values of `normal` and `transform`, so escapes are replaced.
 *
 * @example
 * text.escapedTransform(text.alpha1, "\\", value("\n", text.char("n")))("a\\nb;"); // [";" left, "a\nb"]
 */
export function escapedTransform<N extends AnyParser<string>, E extends AnyParser<string>>(
  normal: N,
  control: string,
  transform: E,
): Parser<string, TextSourceOf<N | E>> {
  return parserOf(escapedNode(normal, control, transform));
}

/**
 * Runs the parser, then passes over `space`, which is any white space unless given.
 *
 * @example
 * text.token(text.integer)("12  +"); // ["+" left, 12]
 */
export function token<P extends AnyParser, S extends AnyParser = never>(
  parser: P,
  space?: S,
): Parser<Infer<P>, TextSourceOf<P | S>> {
  return parserOf(pick(0, [nodeOf(parser), nodeOf(space ?? multispace0)]));
}

/**
 * Takes what a regular expression matches at the cursor. It reads complete strings only, since a RegExp cannot say
 * that it needs more input.
 *
 * @example
 * text.regex(/\d{4}-\d\d/)("2024-05-01"); // ["-01" left, "2024-05"]
 */
export function regex(pattern: RegExp): Parser<string, string> {
  if (!(pattern instanceof RegExp)) throw new TypeError(`regex takes a RegExp, not ${describe(pattern)}`);
  // A leading ^ means "here", as it would if the rest were a string of its own.
  const sticky = new RegExp(pattern.source.replace(/^\^/, ""), `${pattern.flags.replace(/[gy]/g, "")}y`);
  const label = `text matching ${pattern}`;
  const read: Step = (cursor) => {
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
  return parserOf({ kind: "regex", pattern, read });
}
