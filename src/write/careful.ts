import { factsOf } from "../analysis/facts.js";
import { isStackOverflow } from "../core/active.js";
import { DEFAULT_MAX_DEPTH } from "../core/source.js";
import type { AnyParser } from "../core/types.js";
import type { Node } from "../kinds/node.js";
import { blaming, EncodeError, refusalError } from "./error.js";
import { type Guide, layOut, type Settings } from "./layouts.js";
import { DEFAULT_MAX_BYTES, type EncodeOptions } from "./options.js";
import { type Attempt, withSpacing } from "./spacing.js";
import { misreadingOf } from "./verify.js";

type Bytes = Uint8Array<ArrayBuffer>;
type Way = Pick<Settings, "guide" | "mayPoint">;

function tryLayouts(parser: AnyParser, node: Node, value: unknown, options: EncodeOptions, way: Way): Bytes {
  const { round = false, maxDepth = DEFAULT_MAX_DEPTH, maxBytes = DEFAULT_MAX_BYTES } = options;
  const attempt: Attempt = (changes) => {
    const { bytes, writer } = layOut(node, value, { round, maxDepth, maxBytes, ...way, ...changes });
    return bytes && !misreadingOf(parser, bytes, value, writer, options) ? bytes : undefined;
  };
  const { bytes, writer } = layOut(node, value, { round, maxDepth, maxBytes, ...way });
  const error = bytes ? misreadingOf(parser, bytes, value, writer, options) : refusalError(writer);
  if (!error) return bytes as Bytes;
  const other =
    (bytes && withSpacing(attempt)) ??
    (writer.clues.mayNeedWariness && !writer.hopeless ? attempt({ wary: true }) : undefined);
  if (other) return other;
  if (!bytes || !writer.clues.trustedLookahead) throw error;
  error.message += "; if only a peek reads this part, wrap it and what follows in writable(parser, write)";
  throw blaming(error, true);
}

/** Alternatives without pointers come first, since whether a target has a place shows only when its region ends. */
function withoutPointers(parser: AnyParser, node: Node, value: unknown, options: EncodeOptions): Bytes | undefined {
  try {
    return tryLayouts(parser, node, value, options, { mayPoint: false });
  } catch (error) {
    if (error instanceof EncodeError) return undefined;
    throw error;
  }
}

/** Lays the value out in every way that might read back, with the closures, which also say what is wrong. */
export function encodeWithCare(
  parser: AnyParser,
  node: Node,
  value: unknown,
  options: EncodeOptions,
  guide?: Guide,
): Bytes {
  try {
    const inline = guide || !factsOf(node).points ? undefined : withoutPointers(parser, node, value, options);
    return inline ?? tryLayouts(parser, node, value, options, { guide });
  } catch (cause) {
    if (!isStackOverflow(cause)) throw cause;
    throw new EncodeError("it is cyclic, or nested too deeply for the native stack", [], { cause });
  }
}
