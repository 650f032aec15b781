import type { AnyParser, Infer, Parser, SourceOf } from "../src/core/types.js";
import { completeNode } from "../src/kinds/complete.js";
import { contextNode } from "../src/kinds/context.js";
import { cutNode } from "../src/kinds/cut.js";
import { expectingNode } from "../src/kinds/expecting.js";
import { lazyNode } from "../src/kinds/lazy.js";
import { memoNode } from "../src/kinds/memo.js";
import { notNode } from "../src/kinds/not.js";
import { peekNode } from "../src/kinds/peek.js";
import { pick } from "../src/kinds/sequence.js";
import { callback, nodeOf, parserOf } from "./build.js";
import { eof } from "./bytes.js";

/**
 * Gives the parser's value without consuming anything.
 *
 * @example
 * peek(u8)(Uint8Array.of(7)); // [1 byte left, 7]
 */
export function peek<P extends AnyParser>(parser: P): Parser<Infer<P>, SourceOf<P>> {
  return parserOf(peekNode(nodeOf(parser)));
}

/**
 * Matches, without consuming anything, only where the parser mismatches.
 *
 * @example
 * not(tag([0]))(Uint8Array.of(7)); // [1 byte left, undefined]
 */
export function not<P extends AnyParser>(parser: P): Parser<undefined, SourceOf<P>> {
  const inner = nodeOf(parser);
  return parserOf(notNode(inner, inner.kind === "literal" ? `anything but ${inner.label}` : undefined));
}

/**
 * Commits to the parser: its mismatch becomes a "cut", which no `alt`, `opt` or `many` takes back.
 *
 * @example
 * attempt(opt(preceded(tag([1]), cut(beU16))), Uint8Array.of(1, 0)); // { ok: false, error: cut at offset 1 }
 */
export function cut<P extends AnyParser>(parser: P): Parser<Infer<P>, SourceOf<P>> {
  return parserOf(cutNode(nodeOf(parser)));
}

/**
 * Turns the parser's "incomplete" into a mismatch. In a stream the answer then depends on where chunks end.
 *
 * @example
 * opt(complete(beU16))(slice(Uint8Array.of(7), { partial: true })); // [1 byte left, undefined]
 */
export function complete<P extends AnyParser>(parser: P): Parser<Infer<P>, SourceOf<P>> {
  return parserOf(completeNode(nodeOf(parser)));
}

/**
 * Runs the parser and fails unless it reaches the end of the input or region.
 *
 * @example
 * allConsuming(u8)(Uint8Array.of(7)); // [nothing left, 7]
 */
export function allConsuming<P extends AnyParser>(parser: P): Parser<Infer<P>, SourceOf<P>> {
  return parserOf(pick(0, [parser, eof].map(nodeOf)));
}

/**
 * Adds `label` to the path of errors inside the parser, and to what `inspect` shows.
 *
 * @example
 * safeParse(context("header", beU16), Uint8Array.of(7)); // { ok: false, error: mismatch at offset 0 in header }
 */
export function context<P extends AnyParser>(label: string, parser: P): Parser<Infer<P>, SourceOf<P>> {
  if (typeof label !== "string") throw new TypeError("context takes a label, then a parser");
  return parserOf(contextNode(nodeOf(parser), label));
}

/**
 * Reports any mismatch inside the parser as `expected`, where the parser began. It suits tokens, whose inner workings
 * mean nothing to the reader of an error.
 *
 * @example
 * safeParse(expecting("a name", text.alpha1), "7"); // { ok: false, error: expected a name, found "7" }
 */
export function expecting<P extends AnyParser>(expected: string, parser: P): Parser<Infer<P>, SourceOf<P>> {
  if (typeof expected !== "string") throw new TypeError("expecting takes what is expected, then a parser");
  return parserOf(expectingNode(nodeOf(parser), expected));
}

/**
 * Refers to a parser that is defined later, or to the one being defined. `define` is called once, on first use.
 *
 * @example
 * type Tree = Tree[];
 * const tree: Parser<Tree> = lazy(() => count(tree, u8));
 */
export function lazy<P extends AnyParser>(define: () => P): Parser<Infer<P>, SourceOf<P>> {
  callback("lazy's argument", define);
  return parserOf(lazyNode(() => nodeOf(define())));
}

/**
 * Remembers the parser's result at each offset for the length of one parse, so that alternatives with a shared
 * prefix take linear time.
 *
 * @example
 * const term = memo(text.integer);
 * alt(separatedPair(term, text.char("+"), term), term);
 */
export function memo<P extends AnyParser>(parser: P): Parser<Infer<P>, SourceOf<P>> {
  return parserOf(memoNode(nodeOf(parser)));
}
