import { CHARS, FAIL } from "../core/cursor.js";
import { describe } from "../core/describe.js";
import type { Node } from "../kinds/node.js";
import { someNode } from "../kinds/support/analysis.js";
import { misuseOf } from "../kinds/support/misuse.js";
import { writeChoice, writeDispatch } from "./choice.js";
import { writeFlatMap, writeMap, writePeek, writeSpan, writeWritable } from "./control.js";
import { isEqual } from "./difference.js";
import { readsBack, writeLiteral, writeRaw, writeScan, writeTake, writeUntil } from "./leaves.js";
import { writeCount, writeEach, writePermutation, writeRepeat } from "./loops.js";
import { writeBitField, writeNumber, writeVarint } from "./numbers.js";
import { writeLazy } from "./recursion.js";
import { writeBits, writeChecksummed, writeRegion, writeReparse } from "./regions.js";
import { writeSequence } from "./sequence.js";
import { constrain, exactly, resolve } from "./slots.js";
import { ANY, type Writer } from "./writer.js";

const WRAP_IT = "wrap it in writable(parser, write)";

/** Writes input from which a node reads `value`, or for `ANY` any input that it accepts. */
export function writeNode(writer: Writer, node: Node, value: unknown): boolean {
  switch (node.kind) {
    case "number":
      return writeNumber(writer, node, value);
    case "varint":
      return writeVarint(writer, node, value);
    case "bitField":
      return writeBitField(writer, node, value);
    case "literal":
      return writeLiteral(writer, node, value);
    case "regex":
      if (value === ANY) return writer.cannotReverse("a regex whose text is not kept", WRAP_IT);
      return readsBack(writer, node, () => writeRaw(writer, value, true), value);
    case "value":
      if (value === ANY) return !writer.generation || resolve(writer, node.expr) !== FAIL;
      if (node.expr.op === "constant")
        return isEqual(node.expr.value, value) || writer.expect(describe(node.expr.value), value);
      return constrain(writer, node.expr, exactly(value));
    case "measure":
      writer.usedOffsets ||= node.what === "position";
      return node.what !== "end" || value === ANY || value === undefined || writer.expect("undefined", value);
    case "plain":
      return writer.cannotReverse("a plain function", WRAP_IT);
    case "take":
      return writeTake(writer, node, value);
    case "scan":
      return writeScan(writer, node, value);
    case "until":
      return writeUntil(writer, node, value);
    case "sequence":
    case "struct":
      return writeSequence(writer, node, value);
    case "choice":
      return writeChoice(writer, node, value);
    case "permutation":
      return writePermutation(writer, node.items, value);
    case "dispatch":
      return writeDispatch(writer, node, value);
    case "repeat":
      return writeRepeat(writer, node, value);
    case "count":
      return writeCount(writer, node, value);
    case "map":
      return writeMap(writer, node, value);
    case "flatMap":
      return writeFlatMap(writer, node, value);
    case "span":
      return writeSpan(writer, node, value);
    case "each":
      return writeEach(writer, node, value);
    case "reparse":
      return writeReparse(writer, node, value);
    case "checksum":
      return writeChecksummed(writer, node, value);
    case "writable":
      return writeWritable(writer, node, value);
    case "peek":
      return writePeek(writer, node, value);
    case "not":
      return true;
    case "context":
      return writer.write(writer, node.inner, value) || writer.under(node.label);
    case "cut":
    case "complete":
    case "expecting":
    case "progress":
    case "memo":
    case "early":
      return writer.write(writer, node.inner, value);
    case "lazy":
      return writeLazy(writer, node, value);
    case "region":
      return writeRegion(writer, node, value);
    case "pointer":
      return writer.cannotReverse(
        "a pointer (at)",
        "lay out the part that holds it and its target with writable(parser, write)",
      );
    case "bits":
      return writeBits(writer, node, value);
  }
}

const stringOnly = new WeakMap<Node, boolean>();

/** Whether a grammar reads strings only, so that its bytes must be decoded before it can read them. */
export function needsString(root: Node): boolean {
  if (!stringOnly.has(root)) {
    stringOnly.set(
      root,
      someNode(root, (node) => node.kind === "regex") && !someNode(root, (node) => misuseOf(node, CHARS) !== undefined),
    );
  }
  return stringOnly.get(root) as boolean;
}
