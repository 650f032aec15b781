import { decodeUtf8 } from "../codecs/utf8.js";
import { isStackOverflow } from "../core/active.js";
import { describe, describePath } from "../core/describe.js";
import { slice } from "../core/slice.js";
import { checkLimit, DEFAULT_MAX_DEPTH, type Limits } from "../core/source.js";
import type { AnyParser, Infer, Parser, SourceOf } from "../core/types.js";
import type { Node } from "../kinds/node.js";
import { writableNode } from "../kinds/writable.js";
import { safeParse } from "../run/calls.js";
import { nodeOf, parserOf } from "../run/parser.js";
import { differenceOf } from "./difference.js";
import { type Layout, layOut, layOutDirectly, type Settings } from "./layout.js";
import { layOutInStages } from "./stages.js";
import { needsString } from "./walk.js";
import type { Writer } from "./writer.js";

/**
 * Says which part of a value cannot be written, and why.
 *
 * @example
 * try {
 *   encode(struct({ level: u8 }), { level: 256 });
 * } catch (error) {
 *   if (error instanceof EncodeError) error.path; // ["level"]
 * }
 */
export class EncodeError extends Error {
  /** Field names, indexes and `context` labels, outermost first. */
  readonly path: readonly (string | number)[];
  /** @internal The grammar has a part that cannot be reversed, so the value is not to blame. */
  declare readonly irreversible?: boolean;

  override get name(): string {
    return "EncodeError";
  }

  constructor(reason: string, path: readonly (string | number)[] = [], options?: ErrorOptions) {
    super(`cannot write ${path.length > 0 ? describePath(path) : "the value"}: ${reason}`, options);
    this.path = path;
  }
}

const blaming = (error: EncodeError, irreversible: boolean | undefined): EncodeError =>
  Object.defineProperty(error, "irreversible", { value: irreversible, configurable: true });

function errorOf({ refusal }: Writer): EncodeError {
  const { reason, path = [], cause, irreversible, underivable } = refusal ?? {};
  const options = cause === undefined ? undefined : { cause };
  const error = new EncodeError(reason?.() ?? "no alternative fits it", path.reverse(), options);
  return blaming(error, irreversible || underivable);
}

function misreadingOf(parser: AnyParser, bytes: Uint8Array, value: unknown, limits: Limits): EncodeError | undefined {
  const data = needsString(nodeOf(parser)) ? (decodeUtf8(bytes, 0, bytes.length) as string) : bytes;
  const result = safeParse(parser, slice(data, limits) as never);
  if (!result.ok) {
    const { error } = result;
    return new EncodeError(`its bytes would not read back (${error.message})`, error.path, { cause: error });
  }
  const difference = differenceOf(value, result.value);
  if (!difference) return undefined;
  const { left, right, path } = difference;
  const error = new EncodeError(`${describe(left)} would read back as ${describe(right)}`, path);
  // What a closure holds cannot be seen, so no inverse could do better.
  return blaming(error, differenceOf(value, result.value, true) === undefined);
}

function layOutAtAnyDepth(node: Node, value: unknown, settings: Settings): Layout {
  try {
    return layOut(node, value, settings);
  } catch (error) {
    if (!isStackOverflow(error)) throw error;
    let layout: Layout | undefined;
    try {
      layout = layOutInStages(node, value, settings);
    } catch {
      // A part that reads refs from the levels above it cannot be written apart from them.
    }
    if (!layout) throw error;
    return layout;
  }
}

function encodeChecked(parser: AnyParser, value: unknown, limits: Limits, maxDepth: number): Uint8Array {
  const node = nodeOf(parser);
  const { bytes, writer } = layOutAtAnyDepth(node, value, { maxDepth, generous: false });
  if (!bytes) throw errorOf(writer);
  const misreading = misreadingOf(parser, bytes, value, limits);
  if (!misreading) return bytes;
  const spaced = layOutAtAnyDepth(node, value, { maxDepth, generous: true }).bytes;
  if (spaced && !misreadingOf(parser, spaced, value, limits)) return spaced;
  if (!writer.trustedLookahead) throw misreading;
  misreading.message += "; if only a peek reads this part, wrap it and what follows in writable(parser, write)";
  throw blaming(misreading, true);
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
  value: NoInfer<Infer<P>>,
  limits: Limits = {},
): Uint8Array<ArrayBuffer> {
  const maxDepth = checkLimit("maxDepth", limits.maxDepth ?? DEFAULT_MAX_DEPTH);
  try {
    const bytes = layOutDirectly(nodeOf(parser), value) ?? encodeChecked(parser, value, limits, maxDepth);
    return bytes as Uint8Array<ArrayBuffer>;
  } catch (cause) {
    if (!isStackOverflow(cause)) throw cause;
    throw new EncodeError("it is cyclic, or nested too deeply for the native stack", [], { cause });
  }
}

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
