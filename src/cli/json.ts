// JSON for any parsed value. It is made in pieces and without recursion, since a value may be longer than a string can
// be and deeper than the stack.
import { Slice } from "nomkit";
import { checkNesting, type Handle, isHandle } from "./deferred.js";
import { UsageError } from "./outcome.js";
import { megabytes, showProgress, write } from "./terminal.js";

/** A list or an object that has been opened. A list has no `keys`. */
interface Level {
  readonly original: unknown;
  readonly container: Record<string | number, unknown>;
  readonly keys: string[] | undefined;
  readonly length: number;
  /** How many handles led to it. */
  readonly nesting: number;
  next: number;
}

const PIECE = 2 ** 16;

/** JSON.stringify leaves DEL and the C1 controls as they are, and a terminal obeys some of them. */
const quote = (text: string): string =>
  JSON.stringify(text).replace(/[\x7f-\x9f]/g, (char) => `\\u00${char.charCodeAt(0).toString(16)}`);

function scalar(value: unknown): string {
  if (typeof value === "string") return quote(value);
  if (typeof value === "number")
    return Object.is(value, -0) ? "-0" : Number.isFinite(value) ? `${value}` : `"${value}"`;
  return typeof value === "bigint" ? `"${value}"` : typeof value === "boolean" ? `${value}` : "null";
}

/** A scalar, bytes, a list or a plain object that stands for `value`. */
function simplified(value: unknown): unknown {
  if (typeof value !== "object" || value === null || value instanceof Uint8Array || Array.isArray(value)) return value;
  if (value instanceof Map || value instanceof Set) return [...value];
  if (value instanceof Slice) return value.view();
  if (value instanceof ArrayBuffer) return new Uint8Array(value);
  if (value instanceof DataView) return new Uint8Array(value.buffer, value.byteOffset, value.byteLength);
  if ("toJSON" in value && typeof value.toJSON === "function") return value.toJSON();
  return value instanceof Error ? { name: value.name, message: value.message, ...(value as object) } : value;
}

function levelOf(original: unknown, value: object, nesting: number): Level {
  const container = value as Level["container"];
  const isList = Array.isArray(value) || ArrayBuffer.isView(value);
  const keys = isList ? undefined : Object.keys(value).filter((key) => container[key] !== undefined);
  return { original, container, keys, length: (keys ?? (value as unknown[])).length, nesting, next: 0 };
}

/** Yields text, and each handle that it meets, for which it is sent what to print. */
function* piecesOf(root: unknown, indent: number): Generator<string | Handle, void, unknown> {
  const levels: Level[] = [];
  const open = new Set<unknown>();
  const newline = (): string => (indent > 0 ? `\n${" ".repeat(indent * levels.length)}` : "");
  let text = "";
  for (let original = root; ; ) {
    let nesting = levels.at(-1)?.nesting ?? 0;
    while (isHandle(original)) {
      checkNesting(++nesting, original);
      original = yield original;
    }
    const value = simplified(original);
    if (value instanceof Uint8Array) {
      const bytes = Buffer.from(value.buffer, value.byteOffset, value.length);
      text += '"';
      for (let at = 0; at < bytes.length; at += PIECE) {
        if (at > 0) yield text;
        text = (at > 0 ? "" : text) + bytes.toString("hex", at, at + PIECE);
      }
      text += '"';
    } else if (typeof value === "object" && value !== null) {
      if (open.has(original)) throw new UsageError("Cannot print the value as JSON: it contains itself");
      open.add(original);
      const level = levelOf(original, value, nesting);
      levels.push(level);
      text += level.keys ? "{" : "[";
    } else text += scalar(value);

    let level = levels.at(-1);
    for (; level && level.next === level.length; level = levels.at(-1)) {
      levels.pop();
      open.delete(level.original);
      text += (level.length > 0 ? newline() : "") + (level.keys ? "}" : "]");
    }
    if (!level || text.length >= PIECE) {
      yield text;
      text = "";
    }
    if (!level) return;
    const key = level.keys?.[level.next];
    text += (level.next > 0 ? "," : "") + newline();
    if (key !== undefined) text += quote(key) + (indent > 0 ? ": " : ":");
    original = level.container[key ?? level.next];
    level.next++;
  }
}

/** Bytes become hex, a Map its entries, and a bigint, NaN or an infinity a string. */
export function toJson(value: unknown, indent = 2): string {
  const pieces = piecesOf(value, indent);
  let json = "";
  for (let next = pieces.next(); !next.done; ) {
    if (typeof next.value === "string") json += next.value;
    next = pieces.next(typeof next.value === "string" ? undefined : next.value.get());
  }
  return json;
}

/** Prints what `toJson` gives. Deferred parts are loaded one at a time, so they need not fit in memory together. */
export async function printJson(value: unknown, skipsDeferred = false): Promise<void> {
  const pieces = piecesOf(value, 2);
  let printed = 0;
  for (let next = pieces.next(); !next.done; ) {
    const piece = next.value;
    if (typeof piece === "string") {
      await write(piece);
      printed += piece.length;
      if (!process.stdout.isTTY) showProgress(() => `Printed ${megabytes(printed)}`);
      next = pieces.next();
    } else next = pieces.next(skipsDeferred ? { offset: piece.offset, length: piece.length } : await piece.load());
  }
  await write("\n");
}
