import { BYTES } from "../core/cursor.js";
import { newFrame } from "../core/refs.js";
import type { LazyNode } from "../kinds/lazy.js";
import { ANY, copyOf, type Writer } from "./writer.js";

export function nested(writer: Writer, write: () => boolean): boolean {
  if (writer.depth >= writer.maxDepth) {
    writer.hopeless = true;
    return writer.refuse(
      () => `the value is cyclic, or nested more than ${writer.maxDepth} deep (raise maxDepth in encode's options)`,
    );
  }
  writer.depth++;
  const written = write();
  writer.depth--;
  return written;
}

function makeUpRecursive(writer: Writer, node: LazyNode): boolean {
  writer.recursions ??= new Map();
  const { recursions, recursion, generation } = writer;
  const level = recursions.get(node) ?? 0;
  if (level > (generation?.maxRecursion ?? 0) + 2) return writer.refuse(() => "the recursion finds no end");
  recursions.set(node, level + 1);
  writer.recursion = Math.max(recursion, level);
  const written = nested(writer, () => writer.write(writer, node.resolve(), ANY));
  recursions.set(node, level);
  writer.recursion = recursion;
  return written;
}

export function writeLazy(writer: Writer, node: LazyNode, value: unknown): boolean {
  if (value === ANY) return makeUpRecursive(writer, node);
  const { frame, usedOffsets, out } = writer;
  const remembers = writer.tentative > 0 && typeof value === "object" && writer.unit === BYTES;
  const earlier = remembers ? writer.outcomes?.get(node)?.get(value) : undefined;
  if (earlier instanceof Uint8Array) {
    out.bytes(earlier);
    return true;
  }
  if (typeof earlier === "object") {
    writer.refusal = copyOf(earlier);
    return false;
  }
  const mark = earlier && out.mark();
  const fence = frame && newFrame([], [], frame);
  writer.frame = fence;
  writer.usedOffsets = false;
  const written = nested(writer, () => writer.write(writer, node.resolve(), value));
  const holdsAnywhere = !fence?.crossed && !writer.hopeless && !(written && writer.usedOffsets);
  writer.frame = frame;
  writer.usedOffsets ||= usedOffsets;
  // Bytes are kept only from the second time on, since a copy at every level would not take linear time.
  const outcome = !written ? copyOf(writer.refusal) : mark ? out.since(mark) : "written";
  if (remembers && outcome && holdsAnywhere) {
    writer.outcomes ??= new Map();
    writer.outcomes.set(node, (writer.outcomes.get(node) ?? new Map()).set(value, outcome));
  }
  return written;
}
