// The attempts of a rewrite, from the one that changes least, and the error if none gives bytes that read back.

import { describePath } from "../../core/describe.js";
import { isEqual } from "../../core/difference.js";
import { isRow, nameOfItem } from "../../kinds/support/rows.js";
import { attemptEncoding, type Job, withRetries } from "../attempts.js";
import { EncodeError, errorFor } from "../error.js";
import type { Guide } from "../layouts.js";
import type { Strategy } from "./editor.js";
import type { Original } from "./original.js";

type Bytes = Uint8Array<ArrayBuffer>;

/** Those that move targets otherwise than the first does need pointers. */
const STRATEGIES: readonly Strategy[] = [
  { moves: "shared", keepsBranches: true, isBold: true },
  { moves: "shared", keepsBranches: true, isBold: false },
  { moves: "none", keepsBranches: true, isBold: false },
  { moves: "changed", keepsBranches: true, isBold: false },
  { moves: "detached", keepsBranches: true, isBold: false },
  { moves: "shared", keepsBranches: false, isBold: false },
  { moves: "all", keepsBranches: true, isBold: false },
];

/** The grammar has read the original, so what its functions throw now is due to the value. */
function outcomeOf(attempt: () => Bytes | (() => EncodeError)): Bytes | EncodeError {
  try {
    const outcome = attempt();
    return outcome instanceof Uint8Array ? outcome : outcome();
  } catch (cause) {
    return errorFor(cause);
  }
}

/** The path to the innermost part that reads the byte at an offset. */
function pathTo(root: Original, offset: number): (string | number)[] {
  const path: (string | number)[] = [];
  for (let part: Original | undefined = root; part && path.length < 32; ) {
    const { node, parts, place }: Original = part;
    const index = parts.findLastIndex(
      (one) =>
        one.place.source === place.source && one.place.unit === place.unit && one.from <= offset && offset < one.to,
    );
    const isList = node.kind === "count" || node.kind === "each" || (node.kind === "repeat" && !node.unnamed);
    const item = node.kind === "repeat" ? Math.floor(index / (node.separator ? 2 : 1)) : index - 1;
    const name = index < 0 ? undefined : isRow(node) ? nameOfItem(node, index) : isList && item >= 0 ? item : undefined;
    if (name !== undefined) path.push(name);
    part = parts[index];
  }
  return path;
}

/** For a value that only `encode` can write. `plain` is what `encode` makes of the original's value. */
function atStake(first: EncodeError, root: Original, plain: Bytes | EncodeError): EncodeError {
  const bytes = root.piece() as Uint8Array;
  let offset = 0;
  while (plain instanceof Uint8Array && offset < bytes.length && bytes[offset] === plain[offset]) offset++;
  const path = plain instanceof Uint8Array && bytes.length === root.to ? pathTo(root, offset) : [];
  const where =
    plain instanceof Uint8Array
      ? `, the first at offset ${offset}${path.length > 0 ? ` in ${describePath(path)}` : ""}`
      : "";
  first.message += `. encode can write the value, but would drop the original's hidden bytes${where}`;
  return first;
}

/** The bytes of `rewrite`. If all attempts fail the first one says why, unless another names hidden bytes. */
export function attemptRewriting(job: Job, root: Original, guideFor: (strategy: Strategy) => Guide): Bytes {
  const errors: EncodeError[] = [];
  let encoded: Bytes | EncodeError | undefined;
  for (const strategy of STRATEGIES) {
    if (strategy.moves !== "shared" && !job.plan.points) continue;
    const outcome = outcomeOf(() => withRetries(job, { guide: guideFor(strategy) }));
    if (outcome instanceof Uint8Array) return outcome;
    errors.push(outcome);
    encoded ??= outcomeOf(() => attemptEncoding(job));
    // A value that is bad in itself is bad for every strategy.
    if (encoded instanceof EncodeError && !encoded.irreversible && encoded.message === outcome.message) break;
  }
  const error = errors.find(({ dropsBytes }) => dropsBytes) ?? errors[0];
  if (!(encoded instanceof Uint8Array) || error.dropsBytes) throw error;
  // An original that is just what `encode` makes of its value has nothing to lose.
  const plain = outcomeOf(() => attemptEncoding({ ...job, value: root.value }));
  if (isEqual(plain, root.piece())) return encoded;
  throw atStake(error, root, plain);
}
