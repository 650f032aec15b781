import { type VarintForm, varintReader } from "../codecs/varints.js";
import type { Step } from "../core/cursor.js";
import type { Kind } from "./node.js";

/** An integer in as many bytes as its value needs. */
export interface VarintNode extends Kind<"varint"> {
  readonly label: string;
  readonly form: VarintForm;
  readonly bits: number;
  readonly read: Step;
}

export function varintNode(label: string, form: VarintForm, bits: number): VarintNode {
  const read = varintReader(label, form, bits);
  return { kind: "varint", step: () => read, children: [], input: "bytes", textual: false, label, form, bits, read };
}
