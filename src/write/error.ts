import { describePath, escapeControls } from "../core/describe.js";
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
    super(escapeControls(`cannot write ${path.length > 0 ? describePath(path) : "the value"}: ${reason}`), options);
    this.path = path;
  }
}

export const blaming = (error: EncodeError, irreversible: boolean | undefined): EncodeError =>
  Object.defineProperty(error, "irreversible", { value: irreversible, configurable: true });

export function refusalError({ refusal }: Writer): EncodeError {
  const { reason, path = [], cause, irreversible, underivable } = refusal ?? {};
  const options = cause === undefined ? undefined : { cause };
  const error = new EncodeError(reason?.() ?? "no alternative fits it", path.toReversed(), options);
  return blaming(error, irreversible || underivable);
}
