import { needsString } from "../analysis/facts.js";
import { CHARS, FAIL } from "../core/cursor.js";
import { describe, plural } from "../core/describe.js";
import { isEqual } from "../core/difference.js";
import { slice } from "../core/slice.js";
import type { AnyParser, Infer } from "../core/types.js";
import type { Node } from "../kinds/node.js";
import { someNode } from "../kinds/support/analysis.js";
import { misuseOf } from "../kinds/support/misuse.js";
import { parse, safeParse } from "../run/calls.js";
import { runnerOf } from "../run/parser.js";
import { attemptEncoding, type Job, outputOf, release, writeOnce } from "./attempts.js";
import { planOf } from "./engines.js";
import { EncodeError } from "./error.js";
import {
  type CheckedOptions,
  checkOptions,
  type Encodable,
  type EncodeIntoOptions,
  type EncodeOptions,
} from "./options.js";
import { textOf } from "./read-back.js";
import type { Writer } from "./writer.js";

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
  plan.warm(bytes.length);
  return bytes;
}

/** Whether a grammar can read strings, and has a size or a position in it. */
const countsCharacters = (root: Node): boolean =>
  someNode(root, (node) => ["region", "take", "span", "measure"].includes(node.kind)) &&
  !someNode(root, (node) => misuseOf(node, CHARS) !== undefined) &&
  !needsString(root);

/**
 * `encode` that gives a string. Throws an `EncodeError` if the bytes are not UTF-8, or read otherwise as a string.
 *
 * @example
 * encodeText(separatedList0(text.char(","), text.u32), [1, 2]); // "1,2"
 */
export function encodeText<P extends AnyParser>(
  parser: P,
  value: NoInfer<Infer<P> | Encodable<Infer<P>>>,
  options?: EncodeOptions,
): string {
  const bytes = encode(parser, value, options);
  const text = textOf(bytes);
  if (text === FAIL) throw new EncodeError("its bytes are not UTF-8, so they make no string; use encode");
  // Sizes and positions count bytes in the one, and UTF-16 units in the other.
  if (text.length === bytes.length || !countsCharacters(runnerOf(parser).node)) return text;
  const read = safeParse(parser, slice(text, options) as never);
  if (read.ok && isEqual(read.value, parse(parser, slice(bytes, options) as never))) return text;
  throw new EncodeError("its sizes or positions count bytes, so it would not read back from a string; use encode");
}

/** The options of `encodeInto`, without a new object where only `offset` is given. */
function checkIntoOptions(options: EncodeIntoOptions): CheckedOptions {
  const { round, maxBytes, maxDepth, maxAmplification, maxBacktrack } = options;
  return (round ?? maxBytes ?? maxDepth ?? maxAmplification ?? maxBacktrack) === undefined
    ? DEFAULTS
    : checkOptions(options);
}

/** `encodeInto` for bytes that must be read back or put together, or that do not fit. */
function copyEncoded(job: Job, writer: Writer | undefined, target: Uint8Array, offset: number): number {
  const bytes = attemptEncoding(job, job.plan.points && !writer ? undefined : () => outputOf(job, writer));
  const room = target.length - offset;
  if (bytes.length > room) {
    const error = new EncodeError(`it takes ${plural(bytes.length, "byte")}, but the target has room for ${room}`);
    throw Object.assign(error, { needed: bytes.length });
  }
  target.set(bytes, offset);
  return bytes.length;
}

/**
 * `encode` into the caller's bytes, from `offset` on. Gives how many it wrote. If they do not fit, the `EncodeError`
 * has their number as `needed`. After any error the target is as it was.
 *
 * @example
 * const frame = new Uint8Array(8);
 * encodeInto(string(u8), "hi", frame, { offset: 1 }); // 3
 */
export function encodeInto<P extends AnyParser>(
  parser: P,
  value: NoInfer<Infer<P> | Encodable<Infer<P>>>,
  target: Uint8Array,
  options?: EncodeIntoOptions,
): number {
  if (!(target instanceof Uint8Array))
    throw new TypeError(`encodeInto takes a parser, a value and a Uint8Array, not ${describe(target)}`);
  const offset = options?.offset ?? 0;
  if (!Number.isInteger(offset) || offset < 0 || offset > target.length)
    throw new RangeError(`offset must be a whole number from 0 to ${target.length}, not ${describe(offset)}`);
  const plan = planOf(runnerOf(parser));
  const checked = options ? checkIntoOptions(options) : DEFAULTS;
  // The value goes to the writer's own buffer first, since it may hold views of the target.
  const writer =
    plan.points && (plan.mayAvoidPointers || !plan.isCompiled()) ? undefined : writeOnce(plan, value, checked);
  let length = writer && !writer.unsure ? writer.out.copyTo(target, offset) : -1;
  if (length >= 0) release(plan, writer as Writer);
  else length = copyEncoded({ parser, plan, value, options: checked }, writer, target, offset);
  plan.warm(length);
  return length;
}
