import { decodeUtf8 } from "../codecs/utf8.js";
import { CHARS, MSB_BITS } from "../core/cursor.js";
import type { BitFieldNode } from "../kinds/bit-field.js";
import type { EchoNode } from "../kinds/echo.js";
import type { LiteralNode } from "../kinds/literal.js";
import type { Node } from "../kinds/node.js";
import type { ScanNode } from "../kinds/scan.js";
import type { SpanNode } from "../kinds/span.js";
import { constantSize } from "../kinds/support/analysis.js";
import type { TakeNode } from "../kinds/take.js";
import type { UntilNode } from "../kinds/until.js";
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

/** Inlines the first four bytes of a 32-bit varint, which cannot overflow, and leaves the rest to its reader. */
export function emitVarint({ form, bits, read }: VarintNode, out: Emitter, { fail }: Site): string {
  if (bits > 32 || form === "vlq") return out.callStep(read, fail);
  const value = out.declare("0");
  const byte = out.declare("0");
  out.block((done) => {
    for (let i = 0; i < 4; i++) {
      const spare = 25 - 7 * i;
      const finish = {
        unsigned: "",
        signed: `${value} = ${value} << ${spare} >> ${spare};`,
        zigzag: `${value} = ${value} >>> 1 ^ -(${value} & 1);`,
      };
      out.line(`if (p + ${i} < e) { ${byte} = b[p + ${i}]; ${value} |= (${byte} & 127) << ${7 * i};`);
      out.line(`if (${byte} < 128) { p += ${i + 1}; ${finish[form]} ${done} } }`);
    }
    out.line(`${value} = ${out.callStep(read, fail)};`);
  });
  return value;
}

export function emitBitField({ width, read }: BitFieldNode, out: Emitter, { fail }: Site): string {
  checkRoom(out, String(width), fail);
  out.line(`p += ${width};`);
  return out.declare(`${out.constant(read)}(b, c.bitOrigin, p - ${width}, ${out.unit === MSB_BITS})`);
}

function matched(out: Emitter, start: string, text: boolean, fail: string): string {
  return text && out.unit !== CHARS ? decode(out, decodeUtf8, start, "p", fail) : out.declare(out.between(start, "p"));
}

/** Loops inline while each member is one code unit. Other characters, and the end of partial input, go to the scanner. */
export function emitScan({ text, set, min, max, scan }: ScanNode, out: Emitter, { fail, keep }: Site): string {
  const start = out.declare("p");
  const code = out.declare("0");
  const stop = max === Number.POSITIVE_INFINITY ? "e" : out.declare(`e - p > ${max} ? p + ${max} : e`);
  const member = set.table ? `${out.constant(set.table)}[${code}] === 1` : `${out.constant(set.has)}(${code})`;
  out.line(`while (p < ${stop} && (${code} = ${out.at("p")}, ${text ? `${code} < 128 && ` : ""}${member})) p++;`);
  const isWide = text && !set.asciiOnly ? `${code} > 127 || ` : "";
  const least = min > 0 ? `Math.max(0, ${min} - (p - ${start}))` : "0";
  out.line(`if (${isWide}p === e && c.partial) {`);
  out.line(
    `c.pos = p; if (!${out.constant(scan)}(c, ${out.constant(set)}, ${least}, ${max} - (p - ${start}))) ${fail}`,
  );
  out.line(`p = c.pos; }${min > 0 ? ` else if (p - ${start} < ${min}) ${fail}` : ""}`);
  return keep ? matched(out, start, text, fail) : "undefined";
}

/** Compares a string with the string that the ref gives. */
export function emitEcho({ ref, bytesOf }: EchoNode, out: Emitter, { fail }: Site): string {
  const held = out.evaluate(ref.expr);
  out.line(`if (typeof ${held} !== "string") ${out.constant(bytesOf)}(${held});`);
  const at = out.declare("0");
  out.line(
    `while (${at} < ${held}.length && p + ${at} < e && s.charCodeAt(p + ${at}) === ${held}.charCodeAt(${at})) ${at}++;`,
  );
  out.line(`if (${at} < ${held}.length) { if (p + ${at} >= e) c.short("", 1); ${fail} } p += ${at};`);
  return held;
}

/** Whether `emitUntil` can look for a node's end: one byte, at any distance. */
export const endsInOneByte = ({ end, text, stride, nonEmpty, max }: UntilNode): boolean =>
  end.kind === "literal" &&
  end.bytes.length === 1 &&
  !text &&
  stride === 1 &&
  !nonEmpty &&
  max === Number.POSITIVE_INFINITY;

export function emitUntil({ end, codec }: UntilNode, out: Emitter, { fail, keep }: Site): string {
  const start = out.declare("p");
  out.line(`while (p < e && b[p] !== ${(end as LiteralNode).bytes[0]}) p++;`);
  out.line(`if (p >= e) { c.short("", 1); ${fail} }`);
  if (codec) return decode(out, codec.decode, start, "p", fail);
  return keep ? out.declare(out.between(start, "p")) : "undefined";
}

export function emitSpan({ inner, gives, text }: SpanNode, out: Emitter, { fail, keep }: Site): string {
  const start = out.declare("p");
  const value = out.emit(inner, fail, keep && gives !== "input");
  // Bytes must be decoded even if nobody wants the text, because invalid text is a mismatch.
  if (!keep && !(text && out.unit !== CHARS)) return "undefined";
  if (gives === "offsets") return out.declare(`{ start: c.offsetOf(${start}), end: c.offsetOf(p), value: ${value} }`);
  const input = matched(out, start, text, fail);
  return gives === "input" ? input : out.declare(`[${input}, ${value}]`);
}
