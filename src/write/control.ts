import { isStackOverflow } from "../core/active.js";
import { FAIL } from "../core/cursor.js";
import { describe } from "../core/describe.js";
import { Rejection } from "../core/tracker.js";
import type { FlatMapNode } from "../kinds/flat-map.js";
import type { MapNode } from "../kinds/map.js";
import type { PeekNode } from "../kinds/peek.js";
import type { SpanNode } from "../kinds/span.js";
import type { WritableNode } from "../kinds/writable.js";
import { cover } from "./choice.js";
import { isEqual } from "./difference.js";
import { readsBack, writeRaw } from "./leaves.js";
import { nested } from "./recursion.js";
import { oneOf } from "./samples.js";
import { writeSome } from "./search.js";
import { ANY, type Writer } from "./writer.js";

/** Calls a user's function on a value that may not be meant for it. Gives `FAIL` after a refusal. */
function call(writer: Writer, callback: (value: unknown) => unknown, value: unknown): unknown {
  try {
    const result = callback(value);
    if (!(result instanceof Rejection)) return result;
    writer.expect(result.expected, value);
  } catch (error) {
    if (isStackOverflow(error)) throw error;
    writer.refuse(
      () => `a callback threw on ${describe(value)}${error instanceof Error ? ` (${error.message})` : ""}`,
      error,
    );
  }
  return FAIL;
}

export function writeMap(writer: Writer, node: MapNode, value: unknown): boolean {
  const { inner, role, apply, inverse, only, edges } = node;
  if (value === ANY) {
    const wantsEdge = edges && writer.generation && !writer.numberBound && writer.dice(4) === 3;
    if (wantsEdge) return writeMap(writer, node, oneOf(writer.dice, edges));
    if (role === "map" || only !== undefined) return writer.write(writer, inner, only ?? ANY);
    return writeSome(writer, inner, { wanted: [], accepts: (input) => !(apply(input) instanceof Rejection) }) !== FAIL;
  }
  if (role === "verify") return call(writer, apply, value) !== FAIL && writer.write(writer, inner, value);
  if (!inverse) {
    if (writer.deriving === 0)
      return writer.cannotReverse("a map without an inverse", "pass the inverse as its third argument");
    const near = typeof value === "number" ? value : undefined;
    return writeSome(writer, inner, { wanted: [], near, accepts: (input) => isEqual(apply(input), value) }) !== FAIL;
  }
  const input = call(writer, inverse, value);
  if (input === FAIL || !writer.write(writer, inner, input)) return false;
  if (writer.tentative === 0) return true;
  // An inverse may turn a value that belongs to another alternative into something that this one can write.
  const again = call(writer, apply, input);
  return (
    again !== FAIL &&
    (isEqual(again, value) || writer.refuse(() => `${describe(value)} would read back as ${describe(again)}`))
  );
}

export function writeFlatMap(writer: Writer, { inner, next }: FlatMapNode, value: unknown): boolean {
  if (value !== ANY)
    return writer.cannotReverse("flatMap", "use refs or dispatch, or wrap it in writable(parser, write)");
  // The first value is often a size, so later tries keep it small.
  return writer.firstOf(6, (attempt) => {
    const first = writeSome(writer, inner, {
      wanted: [],
      accepts: () => true,
      small: attempt > 0 || writer.dice(4) < 3,
    });
    return first !== FAIL && nested(writer, () => writer.write(writer, next(first).node, ANY));
  });
}

export function writeSpan(writer: Writer, node: SpanNode, value: unknown): boolean {
  const { inner, gives, text } = node;
  if (value === ANY) return writer.write(writer, inner, ANY);
  if (gives === "offsets") {
    if (typeof value !== "object" || value === null) return writer.expect("{ start, end, value }", value);
    return writer.write(writer, inner, (value as { value: unknown }).value) || writer.under("value");
  }
  if (gives === "both" && !Array.isArray(value)) return writer.expect("[input, value]", value);
  const raw = (): boolean =>
    readsBack(writer, node, () => writeRaw(writer, gives === "both" ? (value as unknown[])[0] : value, text), value);
  // Going through the parser derives the hidden fields that it refers to, which the raw input cannot.
  if (!writer.frame || (gives === "input" && inner.kind !== "take")) return raw();
  const parsed = (): boolean => writer.write(writer, inner, gives === "both" ? (value as unknown[])[1] : value);
  return writer.firstOf(2, (attempt) => (attempt === 0 ? parsed() : raw()));
}

function writeTaught(writer: Writer, write: (value: unknown) => unknown, value: unknown): boolean {
  const written = call(writer, write, value);
  return written !== FAIL && writeRaw(writer, written, typeof written === "string");
}

export function writeWritable(writer: Writer, { inner, write }: WritableNode, value: unknown): boolean {
  if (value !== ANY) return writeTaught(writer, write, value);
  return writer.firstOf(2, (attempt) =>
    attempt === 0 ? writer.write(writer, inner, ANY) : writeTaught(writer, write, undefined),
  );
}

export function writePeek(writer: Writer, { inner }: PeekNode, value: unknown): boolean {
  writer.trustedLookahead ||= value !== ANY;
  const covers = value === ANY ? writer.generation?.covers : writer.generous;
  return !covers || cover(writer, () => writer.write(writer, inner, value));
}
