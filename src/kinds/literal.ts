import { CHARS, type Step, type Unit } from "../core/cursor.js";
import type { ChildStep, Kind } from "./node.js";
import { differenceAt } from "./support/difference.js";
import { since } from "./support/matched.js";

/** Matches exactly these bytes. */
export interface LiteralNode extends Kind<"literal"> {
  readonly label: string;
  readonly bytes: Uint8Array;
  /** Set for a text literal, which also reads strings and gives this value. */
  readonly text?: string;
}

export function literalNode(label: string, bytes: Uint8Array, text?: string): LiteralNode {
  const textual = text !== undefined;
  const input = textual ? "text" : "bytes";
  return { kind: "literal", step: literalStep, children: [], input, textual, label, bytes, text };
}

function literalStep({ label, bytes, text }: LiteralNode, _: ChildStep, unit: Unit, discard: boolean): Step {
  const inString = unit === CHARS;
  const codes = inString ? (text as string).split("").map((char) => char.charCodeAt(0)) : [...bytes];
  return (cursor) => {
    const { pos, end } = cursor;
    for (let i = 0; i < codes.length; i++) {
      // Any next byte may mismatch and let a shorter alternative succeed, so no more than one is surely needed.
      if (pos + i >= end) return cursor.short(label, 1);
      if ((inString ? cursor.text.charCodeAt(pos + i) : cursor.bytes[pos + i]) !== codes[i])
        return cursor.mismatch(label, pos, cursor.tracker && differenceAt(cursor, pos, i));
    }
    cursor.pos = pos + codes.length;
    return discard ? undefined : (text ?? since(cursor, pos));
  };
}
