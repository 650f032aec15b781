import type fc from "fast-check";
import type { AnyParser, Infer, SourceOf } from "../core/types.js";
import { parse } from "../run/calls.js";
import { type ArbitraryOptions, Inputs } from "./inputs.js";

/**
 * A valid input and the value that it parses to. The input is bytes, unless the parser reads strings only.
 *
 * @example
 * const sample: Sample<number> = { input: Uint8Array.of(7), value: 7 };
 */
export interface Sample<T, I = Uint8Array> {
  input: I;
  value: T;
}

/**
 * A fast-check arbitrary of valid inputs with their values. It shrinks to small valid inputs. Throws, naming the part,
 * if the grammar has one that cannot be generated, no other branch leads round it and `parts` does not supply it.
 *
 * @example
 * fc.assert(fc.property(arbitrary(string(u8)), ({ input, value }) => input[0] >= value.length));
 */
export function arbitrary<P extends AnyParser>(
  parser: P,
  options: ArbitraryOptions = {},
): fc.Arbitrary<Sample<Infer<P>, Uint8Array extends SourceOf<P> ? Uint8Array : string>> {
  const inputs = new Inputs(parser, options);
  if (inputs.obstacles.unavoidable) throw inputs.obstacles.unavoidable;
  return inputs.map((input) => ({ input, value: parse(parser, input as never) })) as never;
}
