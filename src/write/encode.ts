import type { AnyParser, Infer } from "../core/types.js";
import { CALL_HEAT, HOT } from "../run/engines.js";
import { runnerOf } from "../run/parser.js";
import { attemptEncoding } from "./attempts.js";
import { planOf } from "./engines.js";
import { type CheckedOptions, checkOptions, type Encodable, type EncodeOptions } from "./options.js";

const DEFAULTS: CheckedOptions = /* @__PURE__ */ checkOptions({});

/**
 * Gives bytes that the parser reads back as `value`. Hidden lengths, counts, tags, padding and checksums are computed.
 * Throws an `EncodeError` if there are no such bytes, or if a part of the grammar cannot be reversed.
 *
 * @example
 * encode(struct({ id: u8, name: string(u8) }), { id: 7, name: "hi" }); // <07 02 68 69>
 */
export function encode<P extends AnyParser>(
  parser: P,
  value: NoInfer<Infer<P> | Encodable<Infer<P>>>,
  options: EncodeOptions = DEFAULTS,
): Uint8Array<ArrayBuffer> {
  const plan = planOf(runnerOf(parser));
  const bytes = attemptEncoding({
    parser,
    plan,
    value,
    options: options === DEFAULTS ? DEFAULTS : checkOptions(options),
  });
  if (plan.heat < HOT) plan.heat += CALL_HEAT + bytes.length;
  return bytes;
}
