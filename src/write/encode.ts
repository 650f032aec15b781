import { MOST_PROBED } from "../analysis/edges.js";
import { DEFAULT_MAX_DEPTH } from "../core/source.js";
import type { AnyParser, Infer } from "../core/types.js";
import { CALL_HEAT, HOT } from "../run/engines.js";
import { runnerOf } from "../run/parser.js";
import { encodeWithCare } from "./careful.js";
import { newWriter, type Plan, planOf } from "./engines.js";
import { checkOptions, DEFAULT_MAX_BYTES, type Encodable, type EncodeOptions } from "./options.js";
import { misreadingOf } from "./verify.js";
import type { Writer } from "./writer.js";

type Bytes = Uint8Array<ArrayBuffer>;

const NO_OPTIONS: EncodeOptions = {};

/** The writer of the last call that went well. Its buffer serves the next, unless a callback calls `encode` meanwhile. */
let spare: Writer | undefined;

/** Runs the plan once, as compiled or as closures, and gives the bytes if they are sure to read back or are seen to. */
function encodeAtOnce(parser: AnyParser, plan: Plan, value: unknown, options: EncodeOptions): Bytes | undefined {
  const { round = false, maxDepth = DEFAULT_MAX_DEPTH, maxBytes = DEFAULT_MAX_BYTES } = options;
  const writer = spare?.onString === plan.onString ? spare : newWriter(plan.node);
  spare = undefined;
  writer.start(maxDepth, maxBytes);
  if (!(plan.compiled(round) ?? plan.closures(round)).run(writer, value) || writer.layout.stale) return undefined;
  const bytes = writer.out.finish();
  const isSure = !writer.unsure && !(plan.isRecursive && maxDepth < MOST_PROBED);
  if (!bytes || (!isSure && misreadingOf(parser, bytes, value, writer, options))) return undefined;
  if (plan.heat < HOT) plan.heat += CALL_HEAT + bytes.length;
  spare = writer.finished();
  return bytes;
}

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
  options: EncodeOptions = NO_OPTIONS,
): Uint8Array<ArrayBuffer> {
  const plan = planOf(runnerOf(parser));
  if (options !== NO_OPTIONS) checkOptions(options);
  try {
    const bytes = !plan.points && encodeAtOnce(parser, plan, value, options);
    if (bytes) return bytes;
  } catch {
    // The closures meet the same exception, unless it was the stack that overflowed.
  }
  return encodeWithCare(parser, plan.node, value, options);
}
