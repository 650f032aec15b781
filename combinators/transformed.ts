import { isStackOverflow } from "../src/core/active.js";
import { Rejection } from "../src/core/tracker.js";
import type { AnyParser, Infer, Parser, SourceOf } from "../src/core/types.js";
import { checked } from "../src/kinds/map.js";
import { reparseNode } from "../src/kinds/reparse.js";
import { callback, nodeOf, parserOf } from "./build.js";
import { allConsuming } from "./control.js";

/**
 * Runs `parser` on `decode` of what `source` gives, and it must read all of that: byte stuffing, masks, compression. An
 * exception from `decode` is a mismatch with that `cause`. Writing and generating need `encode`.
 *
 * @example
 * const flip = (bytes: Uint8Array) => bytes.map((byte) => byte ^ 255);
 * parse(transformed(take(u8), { decode: flip, encode: flip }, beU16), Uint8Array.of(2, 255, 254)); // 1
 */
export function transformed<S extends AnyParser<Uint8Array | string>, P extends AnyParser>(
  source: S,
  codec: { decode: (data: Infer<S>) => Uint8Array; encode?: (bytes: Uint8Array) => Infer<S> },
  parser: P & ([Uint8Array] extends [SourceOf<P>] ? unknown : never),
): Parser<Infer<P>, SourceOf<S>> {
  if (typeof codec !== "object" || codec === null)
    throw new TypeError("transformed takes a source, { decode, encode } and a parser");
  const decode = callback("decode", codec.decode);
  const apply = (data: unknown): unknown => {
    try {
      return decode(data);
    } catch (cause) {
      if (isStackOverflow(cause)) throw cause;
      return new Rejection("data that can be decoded", { cause });
    }
  };
  const decoded = checked(nodeOf(source), apply, codec.encode && callback("encode", codec.encode));
  const oneWay = { part: "transformed without encode", remedy: "pass { decode, encode }" };
  return parserOf(reparseNode({ ...decoded, oneWay }, nodeOf(allConsuming(parser))));
}
