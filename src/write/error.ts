import { factsOf } from "../analysis/facts.js";
import { isStackOverflow } from "../core/active.js";
import { BYTES, CHARS, MSB_BITS } from "../core/cursor.js";
import { describe, describePath, escapeControls } from "../core/describe.js";
import type { Node } from "../kinds/node.js";
import { someNode } from "../kinds/support/analysis.js";
import { misuseOf } from "../kinds/support/misuse.js";
import { namesOf } from "./refusal.js";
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
  /** Where the target of `encodeInto` is too small, how many bytes the value takes. */
  declare readonly needed?: number;
  /** @internal The grammar has a part that cannot be reversed, so the value is not to blame. */
  declare readonly irreversible?: boolean;
  /** @internal It names hidden bytes that a rewrite would lose. */
  declare readonly dropsBytes?: boolean;

  override get name(): string {
    return "EncodeError";
  }

  constructor(reason: string, path: readonly (string | number)[] = [], options?: ErrorOptions) {
    super(escapeControls(`cannot write ${path.length > 0 ? describePath(path) : "the value"}: ${reason}`), options);
    this.path = path;
  }
}

export const blaming = (error: EncodeError, irreversible: boolean | undefined): EncodeError =>
  Object.defineProperty(error, "irreversible", { value: irreversible, configurable: true });

export function refusalError({ refusal }: Writer): EncodeError {
  const { reason, path, cause, irreversible, underivable, dropsBytes } = refusal ?? {};
  const options = cause === undefined ? undefined : { cause };
  const error = new EncodeError(reason?.() ?? "no alternative fits it", namesOf(path), options);
  if (dropsBytes) Object.defineProperty(error, "dropsBytes", { value: true });
  return blaming(error, irreversible || underivable);
}

/** The error for what was thrown while a value was written, as by a getter of the value. */
export function errorFor(cause: unknown): EncodeError {
  if (cause instanceof EncodeError) return cause;
  if (isStackOverflow(cause))
    return new EncodeError("it is cyclic, or nested too deeply for the native stack", [], { cause });
  return new EncodeError(`a function threw (${cause instanceof Error ? cause : describe(cause)})`, [], { cause });
}

/** Whether an exception is one that reading would throw too: a part in the wrong unit, a stray ref, a broken `lazy`. */
export function isGrammarFault(root: Node, error: unknown): boolean {
  const isMisuse = (node: Node): boolean =>
    ([BYTES, CHARS, MSB_BITS] as const).some((unit) => misuseOf(node, unit) === (error as Error).message);
  if (error instanceof EncodeError || isStackOverflow(error)) return false;
  try {
    const hasMisuse = someNode(root, (node) => error instanceof TypeError && isMisuse(node));
    return hasMisuse || (error instanceof TypeError && factsOf(root).fields.length > 0);
  } catch {
    return true;
  }
}
