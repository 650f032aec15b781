import type { Codec } from "../codecs/codec.js";
import { FAIL, type Step, type Unit } from "../core/cursor.js";
import type { ChildStep, Kind, Node } from "./node.js";
import { decoded, since } from "./support/matched.js";
import { hasRoom, readSize } from "./support/size.js";

/** Takes as much input as `size` gives, as a view or as what a codec makes of it. */
export interface TakeNode extends Kind<"take"> {
  readonly size: Node;
  readonly codec?: Codec;
}

export function takeNode(size: Node, codec?: Codec): TakeNode {
  const input = codec?.type === "skip" ? undefined : "bytes";
  return { kind: "take", step: takeStep, children: [size], input, textual: false, size, codec };
}

function takeStep({ size, codec }: TakeNode, child: ChildStep, _: Unit, discard: boolean): Step {
  const sizeStep = child(size);
  const itemSize = codec?.itemSize ?? 1;
  return (cursor) => {
    const length = readSize(cursor, sizeStep) * itemSize;
    if (length < 0 || !hasRoom(cursor, length)) return FAIL;
    const start = cursor.pos;
    cursor.pos += length;
    return codec ? decoded(cursor, start, codec) : discard ? undefined : since(cursor, start);
  };
}
