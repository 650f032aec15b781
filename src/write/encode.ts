import { isStackOverflow } from "../core/active.js";
import { describe, describePath } from "../core/describe.js";
import type { Node } from "../core/nodes.js";
import { slice } from "../core/slice.js";
import { checkLimit, type Limits } from "../core/source.js";
import type { AnyParser, Infer, Parser, SourceOf } from "../core/types.js";
import { decodeUtf8 } from "../core/utf8.js";
import { safeParse } from "../run/calls.js";
import { nodeOf, parserOf } from "../run/parser.js";
import { differenceOf } from "./difference.js";
import { needsString, writeNode } from "./walk.js";
import { Writer } from "./writer.js";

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

/** Padding after a prefix of variable width can change that prefix, so the layout is repeated until it holds. */
const MOST_PASSES = 8;

function layOut(node: Node, value: unknown, maxDepth: number): Uint8Array {
  let holeSizes: number[] = [];
  for (let pass = 1; ; pass++) {
    const writer = new Writer(writeNode, maxDepth, needsString(node));
    const start = writer.out.mark();
    writer.holeSizes = holeSizes;
    if (!writeNode(writer, node, value)) {
      const { reason, path = [], cause, irreversible, underivable } = writer.refusal ?? {};
      const error = new EncodeError(
        reason?.() ?? "no alternative fits it",
        path.reverse(),
        cause === undefined ? undefined : { cause },
      );
      throw Object.defineProperty(error, "irreversible", { value: irreversible || underivable });
    }
    const sizes = writer.usedOffsets ? writer.out.holes.map(({ size }) => size) : [];
    if (pass === MOST_PASSES || sizes.every((size, index) => size === holeSizes[index])) return writer.out.since(start);
    holeSizes = sizes;
  }
}

function checkReadsBack(parser: AnyParser, bytes: Uint8Array, value: unknown, limits: Limits): void {
  const data = needsString(nodeOf(parser)) ? (decodeUtf8(bytes, 0, bytes.length) as string) : bytes;
  const result = safeParse(parser, slice(data, limits) as never);
  if (!result.ok) {
    const { error } = result;
    throw new EncodeError(`its bytes would not read back (${error.message})`, error.path, { cause: error });
  }
  const difference = differenceOf(value, result.value);
  if (!difference) return;
  throw new EncodeError(
    `${describe(difference.left)} would read back as ${describe(difference.right)}`,
    difference.path,
  );
}

/**
 * Gives bytes that the parser reads back as `value`. Hidden lengths, counts, tags, padding and checksums are computed.
 * Throws an `EncodeError` if there are no such bytes, or if a part of the grammar cannot be reversed.
 *
 * @example
 * encode(struct({ id: u8, name: string(u8) }), { id: 7, name: "hi" }); // <07 02 68 69>
 */
export function encode<P extends AnyParser>(parser: P, value: NoInfer<Infer<P>>, limits: Limits = {}): Uint8Array {
  const node = nodeOf(parser);
  try {
    const bytes = layOut(node, value, checkLimit("maxDepth", limits.maxDepth ?? 512));
    checkReadsBack(parser, bytes, value, limits);
    return bytes;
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
  return parserOf({ kind: "guard", rule: "hint", inner: nodeOf(parser), write: write as (value: unknown) => unknown });
}
