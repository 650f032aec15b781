import { type BitFieldReader, type BitFieldType, bitFieldReader } from "../codecs/bit-fields.js";
import { MSB_BITS, type Step } from "../core/cursor.js";
import { plural } from "../core/describe.js";
import type { Kind } from "./node.js";

/** An integer of a fixed number of bits. */
export interface BitFieldNode extends Kind<"bitField"> {
  readonly label: string;
  readonly type: BitFieldType;
  readonly width: number;
  readonly read: BitFieldReader;
}

export function bitFieldNode(type: BitFieldType, width: number): BitFieldNode {
  const [label, read] = [plural(width, "bit"), bitFieldReader(type, width)];
  return {
    kind: "bitField",
    step: bitFieldStep,
    children: [],
    input: "bits",
    textual: false,
    label,
    type,
    width,
    read,
  };
}

function bitFieldStep({ label, width, read }: BitFieldNode): Step {
  return (cursor) => {
    const { pos } = cursor;
    if (pos + width > cursor.end) return cursor.short(label, pos + width - cursor.end);
    cursor.pos = pos + width;
    return read(cursor.bytes, cursor.bitOrigin, pos, cursor.unit === MSB_BITS);
  };
}
