import { decodeUtf8 } from "../codecs/utf8.js";
import { CHARS } from "../core/cursor.js";
import type { EchoNode } from "../kinds/echo.js";
import type { LiteralNode } from "../kinds/literal.js";
import type { ScanNode } from "../kinds/scan.js";
import type { SpanNode } from "../kinds/span.js";
import type { UntilNode } from "../kinds/until.js";
import type { Emitter, Site } from "./emitter.js";
import { decode } from "./fixed.js";

/** Each stop is searched for on its own, so beyond this many a loop is faster. */
const MOST_STOPS = 6;

function matched(out: Emitter, start: string, text: boolean, fail: string): string {
  return text && out.unit !== CHARS ? decode(out, decodeUtf8, start, "p", fail) : out.declare(out.between(start, "p"));
}

/** Takes exactly one member. Anything but a member of one code unit, or a sure mismatch, goes to the scanner. */
function emitOneMember({ text, set, scan }: ScanNode, out: Emitter, fail: string): void {
  const table = out.constant(set.table);
  const code = out.declare(`p < e ? ${out.at("p")} : 256`);
  out.line(`if (${code} < ${text ? 128 : 256} && ${table}[${code}] === 1) p++;`);
  const isWide = text && !set.asciiOnly ? `${code} > 127` : "false";
  out.line(`else if (p < e ? ${isWide} : c.partial) {`);
  out.line(`c.pos = p; if (!${out.constant(scan)}(c, ${out.constant(set)}, 1, 1)) ${fail} p = c.pos; } else ${fail}`);
}

/** Moves on to the next of some ASCII codes, or less far. */
function emitSkip(out: Emitter, stops: readonly number[]): void {
  out.line("for (let ahead; (ahead = lookaheadAt(c, p, e)) !== undefined; ) {");
  out.line("const { at, next } = ahead; let first = ahead.length, found;");
  for (const code of stops) {
    // The mask turns -1 into more than any index.
    const search = `ahead.window.indexOf(${JSON.stringify(String.fromCharCode(code))}, at) & 0xffff`;
    out.line(`if ((found = next[${code}]) < at) found = next[${code}] = ${search};`);
    out.line(`if (found < first) { first = found; code = ${code}; codeAt = p + found - at; }`);
  }
  out.line("p += first - at; if (p >= e) { p = e; break; } if (first < ahead.length) break; }");
}

/** Loops inline while each member is one code unit. Other characters, and the end of partial input, go to the scanner. */
function emitMembers({ text, set, min, max, scan }: ScanNode, out: Emitter, start: string, fail: string): void {
  const isOpen = max === Number.POSITIVE_INFINITY;
  // Where nothing is counted and all of them are members, the halves of a surrogate pair can be taken one by one.
  const takesWide = out.unit === CHARS && set.allBeyondAscii && isOpen && min <= 1;
  const stops = takesWide ? Array.from(set.table ?? []).flatMap((member, code) => (member ? [] : code)) : undefined;
  if (stops && stops.length <= MOST_STOPS) emitSkip(out, stops);
  const code = out.declare("0");
  const stop = isOpen ? "e" : out.declare(`e - p > ${max} ? p + ${max} : e`);
  const member = set.table ? `${out.constant(set.table)}[${code}] === 1` : `${out.constant(set.has)}(${code})`;
  const range = takesWide ? `${code} > 127 || ` : text ? `${code} < 128 && ` : "";
  out.line(`while (p < ${stop} && (${code} = ${out.at("p")}, ${range}${member})) p++;`);
  const isWide = text && !set.asciiOnly && !takesWide ? `${code} > 127 || ` : "";
  const least = min > 0 ? `Math.max(0, ${min} - (p - ${start}))` : "0";
  out.line(`if (${isWide}p === e && c.partial) {`);
  out.line(
    `c.pos = p; if (!${out.constant(scan)}(c, ${out.constant(set)}, ${least}, ${max} - (p - ${start}))) ${fail}`,
  );
  out.line(`p = c.pos; }${min > 0 ? ` else if (p - ${start} < ${min}) ${fail}` : ""}`);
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
  const ranOut = `e - p < ${held}.length`;
  out.line(`if (${ranOut} || !s.startsWith(${held}, p)) {`);
  out.line(`if (${ranOut} && ${held}.startsWith(s.slice(p, e))) c.short("", 1); ${fail} } p += ${held}.length;`);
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
