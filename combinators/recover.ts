import type { ParseError } from "../src/core/error.js";
import type { AnyParser, Infer, Parser, SourceOf } from "../src/core/types.js";
import { recoverNode } from "../src/kinds/recover.js";
import { explain } from "../src/run/parser.js";
import { callback, nodeOf, parserOf } from "./build.js";

/**
 * If the parser gives a mismatch or a cut, runs `skip` from where it began and gives `onError(error)`, so that one pass
 * reports every error. The error's path starts at the parser. If `skip` fails too, the parser's failure stands.
 *
 * @example
 * parse(many(recover(verify(u8, (byte) => byte < 9), u8, () => "bad")), Uint8Array.of(1, 99, 2)); // [1, "bad", 2]
 */
export function recover<P extends AnyParser, S extends AnyParser, E>(
  parser: P,
  skip: S,
  onError: (error: ParseError) => E,
): Parser<Infer<P> | E, SourceOf<P | S>> {
  return parserOf(
    recoverNode(nodeOf(parser), { skip: nodeOf(skip), onError: callback("recover's onError", onError), explain }),
  );
}
