import type { Codec } from "../codecs/codec.js";
import { decodeUtf8 } from "../codecs/utf8.js";
import { CHARS, type Cursor, FAIL, MSB_BITS, type Step, type Unit } from "../core/cursor.js";
import type {
  BitFieldNode,
  ChildStep,
  LiteralNode,
  MeasureNode,
  NumberNode,
  ScanNode,
  TakeNode,
  UntilNode,
  ValueNode,
} from "../core/nodes.js";
import { evaluate } from "../core/refs.js";
import { hasRoom, readSize } from "./size.js";

export function numberStep({ label, size, read }: NumberNode): Step {
  return (cursor) => {
    const { pos } = cursor;
    if (pos + size > cursor.end) return cursor.short(label, pos + size - cursor.end);
    cursor.pos = pos + size;
    return read(cursor.bytes, pos);
  };
}

export function bitFieldStep({ label, width, read }: BitFieldNode): Step {
  return (cursor) => {
    const { pos } = cursor;
    if (pos + width > cursor.end) return cursor.short(label, pos + width - cursor.end);
    cursor.pos = pos + width;
    return read(cursor.bytes, cursor.bitOrigin, pos, cursor.unit === MSB_BITS);
  };
}

export function literalStep({ label, bytes, text }: LiteralNode, _: ChildStep, discard: boolean, unit: Unit): Step {
  const inString = unit === CHARS;
  const codes = inString ? (text as string).split("").map((char) => char.charCodeAt(0)) : [...bytes];
  return (cursor) => {
    const { pos, end } = cursor;
    for (let i = 0; i < codes.length; i++) {
      // Any next byte may mismatch and let a shorter alternative succeed, so no more than one is surely needed.
      if (pos + i >= end) return cursor.short(label, 1);
      if ((inString ? cursor.text.charCodeAt(pos + i) : cursor.bytes[pos + i]) !== codes[i])
        return cursor.mismatch(label);
    }
    cursor.pos = pos + codes.length;
    return discard ? undefined : (text ?? cursor.since(pos));
  };
}

export const valueStep =
  ({ expr }: ValueNode): Step =>
  (cursor) =>
    evaluate(expr, cursor.frame);

export function measureStep({ what, multiple = 1 }: MeasureNode): Step {
  return (cursor) => {
    const { pos, end } = cursor;
    if (what === "position") return cursor.offsetOf(pos);
    if (what === "padding") {
      const used = (cursor.unit > CHARS ? pos : cursor.offsetOf(pos)) - cursor.regionStart;
      return (multiple - (used % multiple)) % multiple;
    }
    if (what === "end" && pos < end) return cursor.mismatch("end of input");
    if (cursor.partial) return cursor.short("end of input", 1);
    return what === "end" ? undefined : end - pos;
  };
}

function decoded(cursor: Cursor, start: number, { decode, label }: Pick<Codec, "decode" | "label">): unknown {
  const value = decode(cursor.bytes, start, cursor.pos);
  return value === FAIL ? cursor.mismatch(label, start) : value;
}

const UTF8 = { decode: decodeUtf8, label: "valid utf-8 text" };

/** The input from `start` to the cursor, as a string if `text`. */
export const matched = (cursor: Cursor, start: number, text: boolean): unknown =>
  text && cursor.unit !== CHARS ? decoded(cursor, start, UTF8) : cursor.since(start);

export function takeStep({ size, codec }: TakeNode, child: ChildStep, discard: boolean): Step {
  const sizeStep = child(size);
  const itemSize = codec?.itemSize ?? 1;
  return (cursor) => {
    const length = readSize(cursor, sizeStep) * itemSize;
    if (length < 0 || !hasRoom(cursor, length)) return FAIL;
    const start = cursor.pos;
    cursor.pos += length;
    return codec ? decoded(cursor, start, codec) : discard ? undefined : cursor.since(start);
  };
}

export function scanStep({ text, set, min, max, size, scan }: ScanNode, child: ChildStep, discard: boolean): Step {
  const sizeStep = size && child(size);
  return (cursor) => {
    const least = sizeStep ? readSize(cursor, sizeStep) : min;
    const start = cursor.pos;
    if (least < 0 || !scan(cursor, set, least, sizeStep ? least : max)) return FAIL;
    return discard ? undefined : matched(cursor, start, text);
  };
}

export function untilStep(node: UntilNode, child: ChildStep): Step {
  const end = child(node.end, true);
  return (cursor) => {
    const start = cursor.pos;
    if (!node.search(cursor, node, end)) return FAIL;
    return node.codec ? decoded(cursor, start, node.codec) : matched(cursor, start, node.text);
  };
}
