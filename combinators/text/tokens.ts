import { describe } from "../../src/core/describe.js";
import type { AnyParser, Infer, Parser, TextSourceOf } from "../../src/core/types.js";
import { either } from "../../src/kinds/choice.js";
import type { Node } from "../../src/kinds/node.js";
import { notNode } from "../../src/kinds/not.js";
import { progressNode } from "../../src/kinds/progress.js";
import { regexNode } from "../../src/kinds/regex.js";
import { type Fold, repeatNode } from "../../src/kinds/repeat.js";
import { pick } from "../../src/kinds/sequence.js";
import { recognized } from "../../src/kinds/span.js";
import { constant } from "../../src/kinds/value.js";
import { nodeOf, parserOf } from "../build.js";
import { char, multispace0 } from "./characters.js";

const JOINING: Fold = {
  init: () => "",
  step: (total, piece) => (total as string) + piece,
  unfold: (total) => (typeof total === "string" ? [...total] : undefined),
};

function escapedNode(normal: AnyParser, control: string, escapable: AnyParser): Node {
  const mark = nodeOf(char(control));
  const item = either(progressNode(nodeOf(normal), "text"), pick(1, [mark, nodeOf(escapable)]));
  const body = repeatNode(item, { fold: JOINING, unnamed: true });
  // The loop stops at a control character only if its escape is wrong, and that is an error.
  return pick(0, [body, notNode(mark, "a valid escape")]);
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
  return parserOf(regexNode(pattern));
}
