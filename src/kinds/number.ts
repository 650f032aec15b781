import type { NumberFormat } from "../codecs/numbers.js";
import { uuidReader } from "../codecs/uuid.js";
import type { Step } from "../core/cursor.js";
import type { Kind } from "./node.js";

/** A number or an id of a fixed size. */
export interface NumberNode extends Kind<"number">, NumberFormat {
  readonly label: string;
  readonly read: (bytes: Uint8Array, at: number) => unknown;
}

export function numberNode(label: string, format: NumberFormat, read: NumberNode["read"]): NumberNode {
  return { kind: "number", step: numberStep, children: [], input: "bytes", textual: false, label, ...format, read };
}

export function uuidNode(label: string, type: "uuid" | "guid", little: boolean): NumberNode {
  const format = { type, size: 16, little };
  return numberNode(label, format, uuidReader(format));
}

function numberStep({ label, size, read }: NumberNode): Step {
  return (cursor) => {
    const { pos } = cursor;
    if (pos + size > cursor.end) return cursor.short(label, pos + size - cursor.end);
    cursor.pos = pos + size;
    return read(cursor.bytes, pos);
  };
}
