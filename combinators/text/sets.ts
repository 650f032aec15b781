import { encodeUtf8, hasLoneSurrogate } from "../../src/codecs/utf8.js";
import { describe, quote } from "../../src/core/describe.js";
import type { Parser } from "../../src/core/types.js";
import { literalNode } from "../../src/kinds/literal.js";
import type { Node } from "../../src/kinds/node.js";
import type { CharSet } from "../../src/kinds/scan.js";

/**
 * A parser that reads a string or UTF-8 bytes alike.
 *
 * @example
 * const word: TextParser<string> = text.alpha1;
 */
export type TextParser<T> = Parser<T, Uint8Array | string>;

/**
 * A function of one character, or a class such as `/[a-z_]/`. A class is faster, since it becomes a table.
 *
 * @example
 * const isLetter: CharTest = /\p{L}/u;
 */
export type CharTest = RegExp | ((char: string) => boolean);

export const UNBOUNDED: number = Number.POSITIVE_INFINITY;

export function checkText(text: string): string {
  if (typeof text !== "string") throw new TypeError(`expected a string, not ${describe(text)}`);
  if (hasLoneSurrogate(text)) throw new RangeError(`${describe(text)} holds half of a surrogate pair`);
  return text;
}

export const textLiteral = (text: string): Node => literalNode(quote(checkText(text)), encodeUtf8(text), text);

export function tabulated(label: string, has: (code: number) => boolean, asciiOnly = false): CharSet {
  const table = new Uint8Array(128);
  for (let code = 0; code < 128; code++) table[code] = has(code) ? 1 : 0;
  return { label, has, asciiOnly, table };
}

/** Asking an expression about one character is slow, so its answers are kept, in pages of 256 characters. */
function remembering(has: CharSet["has"]): CharSet["has"] {
  const pages: Int8Array[] = [];
  return (code) => {
    if (code < 128 || code > 0xffff) return has(code);
    pages[code >> 8] ??= new Int8Array(256);
    const page = pages[code >> 8];
    page[code & 255] ||= has(code) ? 1 : -1;
    return page[code & 255] === 1;
  };
}

export function classSet(pattern: RegExp, label = `a character of ${pattern}`): CharSet {
  const regex = new RegExp(pattern.source, pattern.flags.replace(/[gy]/g, ""));
  if (/(^|[^\\])(\\\\)*\\([pP]|u)\{/.test(regex.source) && !/[uv]/.test(regex.flags)) {
    throw new TypeError(`${pattern} needs the flag u`);
  }
  // Only plain ASCII classes are sure: negation, most escapes and Unicode case folding reach further.
  const isPlain = /^(\[(?!\^)([ -Z^-~]|\\[dwtnrfv\W])*]|\\[dw])$/.test(regex.source) && /^[ -~]*$/.test(regex.source);
  const foldsUnicode = regex.ignoreCase && /[uv]/.test(regex.flags);
  // One negated class of printable ASCII, ASCII escapes, \d and \w. Anything else in it might reach beyond ASCII.
  const leavesOutAscii = /^\[\^([ -Z^-~]|\\[dwtnrfv!-/:-@[-`{-~]|\\x[0-7][\da-f])*]$/.test(regex.source);
  // A pattern such as /\s*/ matches nothing in every character.
  const mayBeEmpty = /[*?{|]/.test(regex.source) || regex.test("");
  const has = (char: string): boolean => (mayBeEmpty ? Boolean(regex.exec(char)?.[0]) : regex.test(char));
  const set = tabulated(
    label,
    remembering((code) => has(String.fromCodePoint(code))),
    isPlain && !foldsUnicode,
  );
  return { ...set, allBeyondAscii: leavesOutAscii && !foldsUnicode };
}

export function testSet(test: CharTest): CharSet {
  if (test instanceof RegExp) return classSet(test);
  if (typeof test !== "function") throw new TypeError(`a test is a function or a RegExp, not ${describe(test)}`);
  return { label: "a matching character", has: (code) => test(String.fromCodePoint(code)) };
}

export function listSet(chars: string): CharSet {
  const codes = new Set(Array.from(checkText(chars), (char) => char.codePointAt(0) as number));
  return tabulated(
    `one of ${quote(chars)}`,
    (code) => codes.has(code),
    [...codes].every((code) => code < 128),
  );
}

export const complement = ({ label, has, table, asciiOnly }: CharSet): CharSet => ({
  label: `anything but ${label}`,
  has: (code) => !has(code),
  table: table?.map((member) => 1 - member),
  allBeyondAscii: asciiOnly,
});

export const anySet = (): CharSet => tabulated("a character", () => true);
