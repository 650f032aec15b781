// The white space between the items of a text list, where they have new neighbours. It is mended in the bytes that have
// just been written, and a change stands only if the part's own parser still reads the same value from them.

import { factsOf } from "../../analysis/facts.js";
import { CHARS, FAIL } from "../../core/cursor.js";
import { isEqual } from "../../core/difference.js";
import type { Node } from "../../kinds/node.js";
import { someNode } from "../../kinds/support/analysis.js";
import type { MakeUp } from "../planner.js";
import { readWritten, type Start, startOf } from "../read-back.js";
import { openSlots } from "../slots.js";
import { attempting } from "../solve/goal.js";
import type { Writer } from "../writer.js";
import { firstContentOf } from "./content.js";
import type { Original } from "./original.js";

/** Bytes as a string with one character for each, so that regular expressions can work on them. */
export function charsOf(bytes: Uint8Array | undefined): string {
  let chars = "";
  for (let at = 0; bytes && at < bytes.length; at += 4096)
    chars += String.fromCharCode(...bytes.subarray(at, at + 4096));
  return chars;
}

export const bytesOf = (chars: string): Uint8Array => Uint8Array.from(chars, (char) => char.charCodeAt(0));

const isBlank = (code: number): boolean => code === 32 || code === 9;
const isSpace = (code: number): boolean => isBlank(code) || code === 10 || code === 13;

const codeAt = ({ place }: Original, pos: number): number =>
  place.unit === CHARS ? place.text.charCodeAt(pos) : place.bytes[pos];

const charsAt = (part: Original, from: number, to: number): string => charsOf(part.piece(from, to));

/** The white space at the end of a text. */
export function tailOf(chars: string): string {
  let start = chars.length;
  while (start > 0 && isSpace(chars.charCodeAt(start - 1))) start--;
  return chars.slice(start);
}

/** The white space at the end of a part of the original. */
export function tailIn(part: Original): string {
  let start = part.to;
  while (start > part.from && isSpace(codeAt(part, start - 1))) start--;
  return charsAt(part, start, part.to);
}

/** The white space at the start of a part of the original. */
export function headIn(part: Original): string {
  let end = part.from;
  while (end < part.to && isSpace(codeAt(part, end))) end++;
  return charsAt(part, part.from, end);
}

/** The indentation in front of a part and at the start of it, if it begins a line. */
export function indentOf(part: Original): { before: string; inside: string } | undefined {
  let [start, end] = [part.from, part.from];
  while (start > 0 && isBlank(codeAt(part, start - 1))) start--;
  while (end < part.to && isBlank(codeAt(part, end))) end++;
  if (start > 0 && codeAt(part, start - 1) !== 10) return undefined;
  return { before: charsAt(part, start, part.from), inside: charsAt(part, part.from, end) };
}

/** The indentation that a part reads itself: that of its value's line, where comments stand above that. */
export function ownIndentOf(part: Original): string | undefined {
  const content = firstContentOf(part);
  const indent = indentOf(content);
  const isBelow = indent && content.from - indent.before.length > part.from;
  return isBelow && indentOf(part) ? indent.before + indent.inside : indentOf(part)?.inside;
}

const endingAt = (part: Original, pos: number): string => (codeAt(part, pos - 1) === 13 ? "\r\n" : "\n");

const firstEndings = new WeakMap<object, string>();

/** The ending of the first line of the text that a part lies in. */
export function firstEnding(part: Original): string {
  const { source, unit, text, bytes } = part.place;
  if (!firstEndings.has(source))
    firstEndings.set(source, endingAt(part, unit === CHARS ? text.indexOf("\n") : bytes.indexOf(10)));
  return firstEndings.get(source) as string;
}

/** A line ending is looked for this far from a part. Each new item of a list that stands on one long line asks. */
const FURTHEST_ENDING = 160;

/** The ending of the line in which a part ends, or else of the line before, or of the first. */
export function endingNear(part: Original): string {
  const start = Math.max(part.from, part.to - tailIn(part).length);
  for (let pos = start; pos < Math.min(part.place.end, start + FURTHEST_ENDING); pos++)
    if (codeAt(part, pos) === 10) return endingAt(part, pos);
  for (let pos = start; pos >= Math.max(0, start - FURTHEST_ENDING); pos--)
    if (codeAt(part, pos) === 10) return endingAt(part, pos);
  return firstEnding(part);
}

/** A text with other blanks after its last line ending, if only blanks follow that. */
export const reindented = (chars: string, indent: string | undefined): string =>
  indent === undefined || !tailOf(chars).includes("\n") ? chars : chars.slice(0, chars.lastIndexOf("\n") + 1) + indent;

/** What is known of the item or the separator of a list. */
export interface Texture {
  /** It has no binary field, in which a byte that looks like a space could be anything. */
  readonly isText: boolean;
  /** It can tell the end of the input, as `alt(lineEnding, eof)` does. */
  readonly seesEnd: boolean;
  /** It can read more than its literals, as a comment or a reserved byte is. */
  readonly isFree: boolean;
  readonly literals: readonly string[];
}

const textures = new WeakMap<Node, Texture>();

export function textureOf(root: Node): Texture {
  if (!textures.has(root)) {
    const nodes: Node[] = [];
    someNode(root, (node) => nodes.push(node) < 0);
    const isBinary = ({ kind }: Node): boolean => ["number", "varint", "bitField", "pointer"].includes(kind);
    const isRun = (node: Node): boolean => node.kind === "take" && node.size.kind !== "measure";
    textures.set(root, {
      isText: !nodes.some((node) => isBinary(node) || isRun(node)),
      seesEnd: nodes.some((node) => node.kind === "measure" && node.what === "end"),
      isFree: nodes.some(
        (node) =>
          isBinary(node) || ["take", "until", "regex"].includes(node.kind) || (node.kind === "scan" && node.max > 1),
      ),
      literals: [...new Set(nodes.flatMap((node) => (node.kind === "literal" ? charsOf(node.bytes) : [])))],
    });
  }
  return textures.get(root) as Texture;
}

/** Whether a part's bytes can be read on their own and replaced, with nothing waiting on them. */
export function canRespell(writer: Writer, node: Node): boolean {
  const { fields, points } = factsOf(node);
  const isKnown = fields.every((field) => openSlots(field, writer.frame).length === 0);
  return isKnown && !points && node.kind !== "stateItem" && writer.out.unit <= CHARS;
}

/** The value that a node reads from a text that is written at `start` with `next` after it, if it stops just there. */
function readSpelling(writer: Writer, node: Node, start: Start, chars: string, next: string): unknown {
  writer.out.rewind(start.mark);
  if (!writer.out.append(bytesOf(chars + next))) return FAIL;
  const read = attempting(() => readWritten(writer, node, start), undefined);
  return read?.left === next.length ? read.value : FAIL;
}

/**
 * Replaces what was written since `start` with the first of some spellings that a node reads, in front of the ASCII text
 * `next`. If it `keepsValue`, that must be the same. Gives whether one was found.
 */
export function respell(
  writer: Writer,
  node: Node,
  start: Start,
  spellingsOf: (chars: string) => readonly string[],
  { next = "", keepsValue = true } = {},
): boolean {
  const written = writer.out.since(start.mark);
  const chars = charsOf(written);
  const spellings = spellingsOf(chars);
  if (spellings.length === 0 || (spellings[0] === chars && next === "")) return spellings.length > 0;
  writer.doubt();
  const value = keepsValue ? readSpelling(writer, node, start, chars, "") : undefined;
  const found = spellings.find((spelling) => {
    const read = readSpelling(writer, node, start, spelling, next);
    return read !== FAIL && (!keepsValue || isEqual(read, value));
  });
  writer.out.rewind(start.mark);
  writer.out.append(found === undefined ? written : bytesOf(found));
  return found !== undefined;
}

function makeUpWithCrlf(writer: Writer, node: Node, makeUp: MakeUp): boolean {
  const start = startOf(writer);
  if (!makeUp(writer)) return false;
  const ended = (chars: string): string[] => [chars.replace(/\r?\n/g, "\r\n"), chars.replace(/\r?\n$/, "\r\n")];
  if (textureOf(node).isText && canRespell(writer, node)) respell(writer, node, start, ended, { keepsValue: false });
  return true;
}

/** Runs `write`, and has the lines that are made up meanwhile end in `ending` where their parsers read that. */
export function withEnding(writer: Writer, ending: string, write: () => boolean): boolean {
  const { choices } = writer;
  const { restyle } = choices;
  choices.restyle = ending === "\r\n" ? makeUpWithCrlf : undefined;
  const written = write();
  choices.restyle = restyle;
  return written;
}
