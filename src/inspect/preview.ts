import { escapeControls, hexOf, plural, quote } from "../core/describe.js";
import { Handle } from "../core/handle.js";
import type { BitSpan, Report } from "./report.js";
import { totalOf } from "./spans.js";

const MOST_CHARACTERS = 72;
const MOST_BYTES = 8;
const WIDTH_OF_MEMBERS = 56;

export const isPrintable = (byte: number): boolean => byte >= 0x20 && byte < 0x7f;

export const unitOf = ({ input }: Report): string => (typeof input.data === "string" ? "character" : "byte");

function previewText(text: string): string {
  return text.length > MOST_CHARACTERS ? `${quote(text.slice(0, MOST_CHARACTERS))}...` : quote(text);
}

function previewBytes(bytes: Uint8Array): string {
  const size = plural(bytes.length, "byte");
  if (bytes.length === 0) return size;
  const head = bytes.subarray(0, MOST_CHARACTERS + 1);
  if (bytes.length > 1 && head.every(isPrintable)) return `${size} ${previewText(String.fromCharCode(...head))}`;
  return `${size} <${hexOf(bytes.subarray(0, MOST_BYTES))}${bytes.length > MOST_BYTES ? " ..." : ""}>`;
}

/** As many members as fit. `show` is called for those alone, since a list may be huge. */
function members(count: number, show: (index: number) => string): string {
  const shown: string[] = [];
  for (let width = 0; shown.length < count && width < WIDTH_OF_MEMBERS; width += shown[shown.length - 1].length + 2) {
    shown.push(show(shown.length));
  }
  return (shown.length < count ? [...shown, "..."] : shown).join(", ");
}

function previewObject(value: object, depth: number): string {
  if (value instanceof Uint8Array) return depth > 0 ? plural(value.length, "byte") : previewBytes(value);
  if (value instanceof Handle) return "deferred";
  if (value instanceof Date) return value.toJSON() ?? "an invalid date";
  if (value instanceof Map || value instanceof Set) return plural(value.size, "member");
  if (Array.isArray(value) || (ArrayBuffer.isView(value) && "length" in value)) {
    const list = value as ArrayLike<unknown>;
    const size = plural(list.length, "item");
    if (depth > 0 || list.length === 0 || typeof list[0] === "object") return size;
    return `${size} [${members(list.length, (index) => preview(list[index], depth + 1))}]`;
  }
  if (depth > 1) return "{...}";
  const keys = Object.keys(value);
  const show = (index: number): string => {
    // A getter may be slow or throw, and looking at a value should do neither.
    const { get, value: member } = Object.getOwnPropertyDescriptor(value, keys[index]) as PropertyDescriptor;
    return `${escapeControls(keys[index].slice(0, MOST_CHARACTERS))}: ${get ? "..." : preview(member, depth + 1)}`;
  };
  return keys.length === 0 ? "{}" : `{ ${members(keys.length, show)} }`;
}

/** A short form of any value, on one line and without control characters. */
export function preview(value: unknown, depth = 0): string {
  if (value === undefined) return depth > 0 ? "none" : "";
  if (typeof value === "string") return previewText(value);
  if (typeof value === "function") return "a function";
  if (typeof value === "object" && value) return previewObject(value, depth);
  // Writing a huge integer in decimal takes quadratic time.
  const isHuge = typeof value === "bigint" && BigInt.asIntN(129, value) !== value;
  const text = isHuge ? `0x${value.toString(16)}`.replace("0x-", "-0x") : Object.is(value, -0) ? "-0" : String(value);
  return escapeControls(text.length > MOST_CHARACTERS ? `${text.slice(0, MOST_CHARACTERS)}...` : text);
}

/** Draws a bit field in its bytes, as in `..101...`, each byte with its highest bit first. */
export function bitPattern(bytes: Uint8Array, { offset, length, order }: BitSpan): string {
  const drawByte = (byte: number, index: number): string =>
    Array.from(byte.toString(2).padStart(8, "0"), (digit, column) => {
      const place = index * 8 + (order === "msb" ? column : 7 - column);
      return place >= offset && place < offset + length ? digit : ".";
    }).join("");
  return Array.from(bytes, drawByte).join(" ");
}

/** How much was read, as in "10 bytes, 2 unread in 1 range". */
export function summaryOf(report: Report): string {
  const { input, unread } = report;
  const left = unread.length === 0 ? "all read" : `${totalOf(unread)} unread in ${plural(unread.length, "range")}`;
  return `${plural(input.data.length, unitOf(report))}, ${left}`;
}
