import { CHARS, MSB_BITS, type Unit } from "../core/cursor.js";
import type { BitFieldNode } from "../kinds/bit-field.js";
import type { MapNode } from "../kinds/map.js";
import type { Node, WrapperNode } from "../kinds/node.js";
import type { NumberNode } from "../kinds/number.js";
import { inlineSize } from "../kinds/support/analysis.js";
import { isHidden, keepsItem, type Row } from "../kinds/support/rows.js";
import { fromEntries, objectFrom } from "../run/from-entries.js";
import { interpretRow } from "../run/helpers.js";
import { type WideView, wideView } from "../run/wide-views.js";
import type { Emitter, Site } from "./emitter.js";

/** A place at a known distance from `p`: `byte` bytes on, and among bits `bit` bits after that. */
interface Place {
  readonly unit: Unit;
  readonly byte: number;
  readonly bit: number;
  /** The variable that holds a DataView of the input, where there is one. */
  readonly view?: string;
}

const index = (byte: number): string => (byte === 0 ? "p" : `p + ${byte}`);

function integer(byte: number, size: number, little: boolean, view?: string): string {
  if (view && (size === 2 || size === 4))
    return `${view}.${size === 2 ? "getUint16" : "getInt32"}(${index(byte)}, ${little})`;
  const term = (i: number): string => `b[${index(byte + i)}] << ${8 * (little ? i : size - 1 - i)}`;
  return `(${Array.from({ length: size }, (_, i) => term(i)).join(" | ")})`;
}

function number(out: Emitter, { type, size, little, read }: NumberNode, { byte, view }: Place): string {
  const wide = (name: WideView): string => `${out.constant(out.made(wideView, name))}[0]`;
  if (size > 8) return `${out.constant(read)}(b, ${index(byte)})`;
  if (size === 8) {
    const getter = type === "float" ? "getFloat64" : type === "int" ? "getBigInt64" : "getBigUint64";
    if (view) return `${view}.${getter}(${index(byte)}, ${little})`;
    const [low, high] = [0, 4].map((half) => integer(byte + (little ? half : 4 - half), 4, little));
    out.line(`${wide("low")} = ${low}; ${wide("high")} = ${high};`);
    return wide(type as WideView);
  }
  const bits = integer(byte, size, little, view);
  if (type === "uint") return size === 4 ? `${bits} >>> 0` : bits;
  if (type === "int") return `${bits} << ${32 - 8 * size} >> ${32 - 8 * size}`;
  if (size === 2) return `halfToNumber(${bits})`;
  if (view) return `${view}.getFloat32(${index(byte)}, ${little})`;
  out.line(`${wide("low")} = ${bits};`);
  return wide("single");
}

function bitField(out: Emitter, { type, width, read }: BitFieldNode, { unit, byte, bit, view }: Place): string {
  const msb = unit === MSB_BITS;
  const before = bit % 8;
  const size = Math.ceil((before + width) / 8);
  if (type === "big" || size > 4 || width === 0) return `${out.constant(read)}(b, ${index(byte)}, ${bit}, ${msb})`;
  const below = msb ? size * 8 - before - width : before;
  const word = integer(byte + Math.floor(bit / 8), size, !msb, view);
  if (type === "int") return `${word} << ${32 - below - width} >> ${32 - width}`;
  return width === 32 ? `${word} >>> 0` : `${word} >>> ${below} & ${2 ** width - 1}`;
}

/** The expression that builds a row's value from those of its items. */
export function rowValue(node: Row, values: string[]): string {
  if (node.kind === "sequence")
    return node.pick === undefined ? `[${values.join(", ")}]` : (values[node.pick] ?? "undefined");
  return `{ ${node.names.flatMap((name, i) => (isHidden(name) ? [] : `${JSON.stringify(name)}: ${values[i]}`)).join(", ")} }`;
}

export function applyMap(out: Emitter, { role, apply, test }: MapNode, input: string, fail: string): string {
  if (test) {
    out.line(`if (!${out.constant(test)}(${input})) ${fail}`);
    return input;
  }
  const value = out.declare(`${out.constant(apply === fromEntries ? objectFrom : apply)}(${input})`);
  if (role !== "map") out.line(`if (${value} instanceof Rejection) ${fail}`);
  return value;
}

/** Reads a node of fixed size whose room has been checked, and leaves `p` alone. */
export function emitFixed(out: Emitter, node: Node, place: Place, site: Site): string {
  const { unit, byte } = place;
  const size = inlineSize(node, unit) as number;
  const ifKept = (value: () => string): string => (site.keep ? out.declare(value()) : "undefined");
  switch (node.kind) {
    case "value":
      return out.evaluate(node.expr);
    case "number":
      return ifKept(() => number(out, node, place));
    case "bitField":
      return ifKept(() => bitField(out, node, place));
    case "literal": {
      const codeAt = (i: number): number => (unit === CHARS ? (node.text as string).charCodeAt(i) : node.bytes[i]);
      const tests = Array.from({ length: size }, (_, i) => `${out.at(index(byte + i))} !== ${codeAt(i)}`);
      if (size > 0) out.line(`if (${tests.join(" || ")}) ${site.fail}`);
      return node.text === undefined
        ? ifKept(() => out.between(index(byte), index(byte + size)))
        : out.constant(node.text);
    }
    case "take": {
      if (!node.codec) return ifKept(() => out.between(index(byte), index(byte + size)));
      return decode(out, node.codec.decode, index(byte), index(byte + size), site.fail);
    }
    case "sequence":
    case "struct": {
      let next = place;
      const values = node.items.map((item, i) => {
        const here = next;
        const itemSize = inlineSize(item, unit) as number;
        next = unit > CHARS ? { ...here, bit: here.bit + itemSize } : { ...here, byte: here.byte + itemSize };
        return emitFixed(out, item, here, { fail: site.fail, keep: site.keep && keepsItem(node, i) });
      });
      return ifKept(() => rowValue(node, values));
    }
    case "map":
      return applyMap(out, node, emitFixed(out, node.inner, place, { fail: site.fail, keep: true }), site.fail);
    case "bits":
      return emitFixed(out, node.inner, { ...place, unit: node.unit, bit: 0 }, site);
    default:
      // Any other kind with the flag `INLINED` reads as its inner node does.
      return emitFixed(out, (node as WrapperNode).inner, place, site);
  }
}

export function decode(out: Emitter, decoder: unknown, start: string, end: string, fail: string): string {
  const value = out.declare(`${out.constant(decoder)}(b, ${start}, ${end})`);
  out.line(`if (${value} === FAIL) ${fail}`);
  return value;
}

/** Reads nodes of fixed size in a row, behind one bounds check. */
export function emitRun(
  out: Emitter,
  nodes: readonly Node[],
  fail: string,
  keeps: (index: number) => boolean,
): string[] {
  const { unit } = out;
  const sizes = nodes.map((node) => inlineSize(node, unit) as number);
  const total = sizes.reduce((sum, size) => sum + size, 0);
  if (total > 0) {
    // On partial input only the interpreter can tell a shortage from a mismatch that comes before it.
    const slow = out.constant(out.made(interpretRow, nodes, unit));
    out.line(
      `if (${total === 1 ? "p >= e" : `p + ${total} > e`}) { if (c.partial) { c.pos = p; ${slow}(c); } ${fail} }`,
    );
  }
  let byte = 0;
  const values = nodes.map((node, i) => {
    const place = { unit, byte, bit: 0 };
    byte += sizes[i];
    return emitFixed(out, node, place, { fail, keep: keeps(i) });
  });
  if (total > 0) out.line(`p += ${total};`);
  return values;
}
