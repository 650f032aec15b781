import { MSB_BITS } from "../core/cursor.js";
import type { BitFieldNode } from "../kinds/bit-field.js";
import type { Node } from "../kinds/node.js";
import { constantSize } from "../kinds/support/analysis.js";
import type { TakeNode } from "../kinds/take.js";
import type { VarintNode } from "../kinds/varint.js";
import type { Emitter, Site } from "./emitter.js";
import { decode } from "./fixed.js";

/** Emits a node that gives a size, and returns a variable that holds it as a number. */
export function emitSize(out: Emitter, node: Node, fail: string): string {
  const known = constantSize(node);
  if (known !== undefined) return String(known);
  const value = out.emit(node, fail);
  if (node.kind === "number" && node.type === "uint" && node.size <= 4) return value;
  const size = out.declare(`toSize(${value})`);
  out.line(`if (${size} < 0) ${fail}`);
  return size;
}

export function checkRoom(out: Emitter, size: string, fail: string): void {
  out.line(`if (${size} > e - p) { c.short("", ${size} - (e - p)); ${fail} }`);
}

export function emitTake({ size, codec }: TakeNode, out: Emitter, { fail, keep }: Site): string {
  const length = out.declare(`${emitSize(out, size, fail)} * ${codec?.itemSize ?? 1}`);
  checkRoom(out, length, fail);
  const start = out.declare("p");
  out.line(`p += ${length};`);
  if (codec) return decode(out, codec.decode, start, "p", fail);
  return keep ? out.declare(out.between(start, "p")) : "undefined";
}

/** This many bytes of a 32-bit varint cannot overflow. */
const INLINED_BYTES = 4;

/** Inlines the first bytes of a 32-bit varint, and leaves the rest to its reader. */
export function emitVarint({ form, bits, read }: VarintNode, out: Emitter, { fail }: Site): string {
  if (bits > 32 || form === "vlq") return out.callStep(read, fail);
  const value = out.declare("0");
  const byte = out.declare("0");
  out.block((done) => {
    for (let i = 0; i < INLINED_BYTES; i++) {
      const spare = 25 - 7 * i;
      const finish = {
        unsigned: "",
        signed: `${value} = ${value} << ${spare} >> ${spare};`,
        zigzag: `${value} = ${value} >>> 1 ^ -(${value} & 1);`,
      };
      out.line(`if (p + ${i} < e) { ${byte} = b[p + ${i}]; ${value} |= (${byte} & 127) << ${7 * i};`);
      out.line(`if (${byte} < 128) { p += ${i + 1}; ${finish[form]} ${done} }`);
    }
    out.line("}".repeat(INLINED_BYTES));
    out.line(`${value} = ${out.callStep(read, fail)};`);
  });
  return value;
}

export function emitBitField({ width, read }: BitFieldNode, out: Emitter, { fail }: Site): string {
  checkRoom(out, String(width), fail);
  out.line(`p += ${width};`);
  return out.declare(`${out.constant(read)}(b, c.bitOrigin, p - ${width}, ${out.unit === MSB_BITS})`);
}

export function emitEnd(out: Emitter, { fail }: Site): string {
  out.line(`if (p < e) ${fail} if (c.partial) { c.short("", 1); ${fail} }`);
  return "undefined";
}
