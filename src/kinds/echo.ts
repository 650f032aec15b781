import { encodeUtf8 } from "../codecs/utf8.js";
import { CHARS, type Cursor, type Step } from "../core/cursor.js";
import { describe } from "../core/describe.js";
import { evaluate } from "../core/refs.js";
import type { Kind } from "./node.js";
import { differenceAt } from "./support/difference.js";
import { since } from "./support/matched.js";
import type { ValueNode } from "./value.js";

/** Matches the bytes or the text that a ref gives, as a closing tag repeats its opening one. */
export interface EchoNode extends Kind<"echo"> {
  readonly ref: ValueNode;
  readonly textual: boolean;
  readonly label: string;
  /** The bytes that stand for a value of the ref. */
  readonly bytesOf: (held: unknown) => Uint8Array;
  /** The bytes, or the string's code units, that must come next. */
  readonly codesAt: (cursor: Cursor) => Uint8Array | string;
}

export function echoNode(ref: ValueNode, textual: boolean): EchoNode {
  // A search for an end marker asks for the same text at every place.
  let [lastText, lastBytes] = ["", encodeUtf8("")];
  function bytesOf(held: unknown): Uint8Array {
    if (held instanceof Uint8Array && !textual) return held;
    if (typeof held !== "string") {
      const wanted = textual ? "text.tag needs a ref to a string" : "tag needs a ref to bytes or a string";
      throw new TypeError(`${wanted}, not to ${describe(held)}; convert it with ref.map`);
    }
    if (held !== lastText) [lastText, lastBytes] = [held, encodeUtf8(held)];
    return lastBytes;
  }
  function codesAt({ frame, unit }: Cursor): Uint8Array | string {
    const held = evaluate(ref.expr, frame);
    return unit === CHARS && typeof held === "string" ? held : bytesOf(held);
  }
  const label = ref.expr.op === "field" ? `what ${ref.expr.name} held` : "what an earlier field held";
  const input = textual ? "text" : "bytes";
  return { kind: "echo", step: echoStep, children: [ref], input, textual, ref, label, bytesOf, codesAt };
}

function echoStep({ ref, textual, codesAt }: EchoNode): Step {
  return (cursor) => {
    const { pos, end, tracker } = cursor;
    const codes = codesAt(cursor);
    const label = (): string => (tracker ? describe(evaluate(ref.expr, cursor.frame)) : "");
    for (let i = 0; i < codes.length; i++) {
      if (pos + i >= end) return cursor.short(label(), 1);
      const isSame =
        typeof codes === "string"
          ? codes.charCodeAt(i) === cursor.text.charCodeAt(pos + i)
          : codes[i] === cursor.bytes[pos + i];
      if (!isSame) return cursor.mismatch(label(), pos, differenceAt(cursor, pos, i));
    }
    cursor.pos = pos + codes.length;
    return textual ? evaluate(ref.expr, cursor.frame) : since(cursor, pos);
  };
}
