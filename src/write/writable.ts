import { describe } from "../core/describe.js";
import type { AnyParser, Infer, Parser, SourceOf } from "../core/types.js";
import { writableNode } from "../kinds/writable.js";
import { nodeOf, parserOf } from "../run/parser.js";

/**
 * The same parser, with `write` to give the bytes (or the text) for a value. It teaches `encode` a part that cannot be
 * reversed. What `write` gives must still read back as the value.
 *
 * @example
 * const doubled = writable(flatMap(u8, (size) => take(size * 2)), (bytes) => Uint8Array.of(bytes.length / 2, ...bytes));
 */
export function writable<P extends AnyParser>(
  parser: P,
  write: (value: Infer<P>) => Uint8Array | string,
): Parser<Infer<P>, SourceOf<P>> {
  if (typeof write !== "function")
    throw new TypeError(`writable takes a parser and a function, not ${describe(write)}`);
  return parserOf(writableNode(nodeOf(parser), write as (value: unknown) => unknown));
}
