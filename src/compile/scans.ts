import { decodeUtf8 } from "../codecs/utf8.js";
import { CHARS } from "../core/cursor.js";
import type { EchoNode } from "../kinds/echo.js";
import type { LiteralNode } from "../kinds/literal.js";
import type { ScanNode } from "../kinds/scan.js";
import type { SpanNode } from "../kinds/span.js";
import type { UntilNode } from "../kinds/until.js";
import type { Emitter, Site } from "./emitter.js";
import { decode } from "./fixed.js";
import { emitMembers, emitOneMember } from "./members.js";

function matched(out: Emitter, start: string, text: boolean, fail: string): string {
  return text && out.unit !== CHARS ? decode(out, decodeUtf8, start, "p", fail) : out.declare(out.between(start, "p"));
}

export function emitScan(node: ScanNode, out: Emitter, { fail, keep }: Site): string {
  const start = out.declare("p");
  if (node.set.table && node.min === 1 && node.max === 1) emitOneMember(node, out, fail);
  else emitMembers(node, out, start, fail);
  return keep ? matched(out, start, node.text, fail) : "undefined";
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
