import type { Codec } from "../codecs/codec.js";
import { INVALID } from "../core/code-points.js";
import { CHARS, type Cursor, FAIL, type Step } from "../core/cursor.js";
import type { ChildStep, Kind, Node } from "./node.js";
import { charAt, invalidText, sizeOfChar } from "./support/characters.js";
import { decoded, matched } from "./support/matched.js";

/** Takes the input before the first place where `end` matches, and leaves that match. */
export interface UntilNode extends Kind<"until"> {
  readonly text: boolean;
  readonly label: string;
  readonly end: Node;
  readonly nonEmpty: boolean;
  /** The most bytes that may come before `end`. */
  readonly max: number;
  /** `end` is looked for at multiples of this many bytes. */
  readonly stride: number;
  readonly codec?: Codec;
}

type Settings = Partial<Pick<UntilNode, "text" | "nonEmpty" | "max" | "stride" | "codec">>;

export function untilNode(end: Node, settings: Settings): UntilNode {
  const { text = false, nonEmpty = false, max = Number.POSITIVE_INFINITY, stride = 1, codec } = settings;
  const label = ("label" in end && end.label) || "the end marker";
  const common = {
    kind: "until",
    step: untilStep,
    children: [end],
    input: text ? "text" : "bytes",
    textual: text,
  } as const;
  return { ...common, text, label, end, nonEmpty, max, stride, codec };
}

function untilStep(node: UntilNode, child: ChildStep): Step {
  const end = child(node.end, true);
  return (cursor) => {
    const start = cursor.pos;
    if (!searchUntil(cursor, node, end)) return FAIL;
    return node.codec ? decoded(cursor, start, node.codec) : matched(cursor, start, node.text);
  };
}

/** What the input must start with for an end to match, where that is known. */
function codesOf(cursor: Cursor, end: Node): Uint8Array | string | undefined {
  if (end.kind === "literal") return cursor.unit === CHARS ? end.text : end.bytes;
  return end.kind === "echo" ? end.codesAt(cursor) : undefined;
}

/** The next position below `stop` where a literal end could begin. Other ends must be tried everywhere. */
function candidate(cursor: Cursor, { end, stride, text }: UntilNode, from: number, stop: number): number {
  const codes = codesOf(cursor, end);
  if (!codes?.length) return from;
  if (typeof codes === "string") {
    const found = cursor.text.slice(from, stop).indexOf(codes[0]);
    return found < 0 ? Math.max(from, stop) : from + found;
  }
  let pos = from;
  const { bytes } = cursor;
  const first = codes[0];
  while (pos + stride <= stop && bytes[pos] !== first && !(text && bytes[pos] >= 0x80)) pos += stride;
  return pos;
}

/** Moves to where `end` matches. When input runs out, the cursor stays where the search would go on. */
export function searchUntil(cursor: Cursor, node: UntilNode, end: Step): boolean {
  const { pos: start, tracker } = cursor;
  const before = tracker?.best;
  const stop = Math.min(cursor.end, start + node.max);
  let pos = start;
  let found = false;
  let code = 0;
  while (pos - start <= node.max && pos <= cursor.end) {
    pos = candidate(cursor, node, pos, stop);
    cursor.pos = pos;
    found = end(cursor) !== FAIL;
    if (found || cursor.stop || pos === cursor.end) break;
    code = node.text ? charAt(cursor, pos) : 0;
    if (code < 0) break;
    pos += node.text ? sizeOfChar(cursor, code) : node.stride;
  }
  if (cursor.stop === "cut" || cursor.stop === "limit") return false;
  // The places where the end did not match are no mistakes.
  if (tracker) Object.assign(tracker, { best: before, textual: node.text });
  // Half of a wide character is looked at again, so that a search that goes on stays in step.
  cursor.pos = pos > cursor.end ? pos - node.stride : pos;
  if (found && (pos > start || !node.nonEmpty)) return true;
  if (code === INVALID) return invalidText(cursor, pos);
  if (found) cursor.mismatch(`something before ${node.label}`, start);
  else if (pos - start > node.max)
    cursor.mismatch(`${node.label} within ${cursor.amount(node.max + node.stride)}`, start);
  else if (cursor.partial) cursor.short(node.label, cursor.stop ? cursor.needed : 1, start);
  else cursor.mismatch(node.label, start, { found: "none before the end" });
  return false;
}
