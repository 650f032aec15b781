// The names that the source of a random grammar may use: all of nomkit, and a few pure callbacks that take any value.
import * as nomkit from "nomkit";
import * as bit from "nomkit/bits";
import * as codecs from "nomkit/codecs";
import * as text from "nomkit/text";
import { writable } from "nomkit/write";

/** Spells a value out in full. Two values are the same if their spellings are. */
export function show(value: unknown): string {
  if (typeof value === "string") return JSON.stringify(value);
  if (typeof value === "bigint") return `${value}n`;
  if (typeof value !== "object" || value === null) return Object.is(value, -0) ? "-0" : String(value);
  if (Array.isArray(value)) return `[${Array.from(value, show).join(", ")}]`;
  if (ArrayBuffer.isView(value)) return `${value.constructor.name}.of(${Array.from(value as Uint8Array, show)})`;
  if (value instanceof Map) return `new Map(${show([...value])})`;
  if (value instanceof Date) return `new Date(${value.getTime()})`;
  return `{ ${Object.entries(value).map(([key, field]) => `${key}: ${show(field)}`)} }`;
}

/** Whether a value is what `deferred` gives. */
export const isHandle = (value): boolean => typeof value?.get === "function" && typeof value.load === "function";

/** Any value as a number from 0 to 3. */
function small(value: unknown): number {
  if (typeof value === "number" && Number.isInteger(value)) return value & 3;
  return [...show(value).slice(0, 64)].reduce((sum, char) => sum + char.charCodeAt(0), 0) & 3;
}

const callbacksFor = (nomkit) => ({
  small,
  usual: (value) => small(value) !== 3,
  usualOrThrow(value) {
    if (small(value) === 3) throw new Error("unusual");
    return value;
  },
  same: (value) => value,
  letters: (value) => ["", "a", "ab", "é"][small(value)],
  reversed: (bytes) => bytes.toReversed(),
  placeOf: ({ kind, offset, line, column, path }) => [kind, offset, line, column, path],
  sum: (bytes) => bytes.reduce((total, byte) => total + byte, 0) & 3,
  choose:
    (...parsers) =>
    (value) =>
      parsers[small(value) % parsers.length],
  recursive(define) {
    const self = nomkit.lazy(() => define(self));
    return self;
  },
  // The compiler splits a large grammar into functions, and leaves a very wide node to the interpreter.
  heavy: (parser, width) =>
    nomkit.map(
      nomkit.tuple(...Array.from({ length: width }, () => nomkit.tuple(nomkit.tuple())), parser),
      (values) => values[width],
      (value) => [...Array(width).fill([[]]), value],
    ),
  twice: (parser, combine) => combine(parser),
  plainPair: (first, second) => (input) => {
    const [middle, a] = nomkit.tuple(first)(input);
    const [rest, b] = nomkit.tuple(second)(middle);
    return [rest, [a, b]];
  },
  plainOpt: (parser) => (input) => {
    const result = nomkit.attempt(parser, input);
    if (result.ok) return [result.rest, result.value];
    if (result.error.kind !== "mismatch") throw result.error;
    return [input, null];
  },
  plainVerify: (parser) => (input) => {
    const [rest, value] = nomkit.tuple(parser)(input);
    if (small(value) === 3) throw input.error("a usual value");
    return [rest, value];
  },
  plainSkip: (count) => (input) => [input.advance(count), input.offset],
  plainNeed: (count) => (input) => {
    if (input.length < count) throw input.incomplete(count - input.length);
    return [input.advance(count), count];
  },
});

/** An encoding without the byte 0 or the letter "a". */
const sparseIn = (codecs) =>
  codecs?.singleByte("sparse", "\ufffdé😀z".padEnd(97, "\ufffd").concat("AB").padEnd(257, "\ufffd"));

/** Gives the function that makes a parser of a grammar's source, with one version of the library. */
export function builderFor(library) {
  const scope = { ...library, ...callbacksFor(library), sparse: sparseIn(library.codecs) };
  return (source: string) => new Function(...Object.keys(scope), `return ${source};`)(...Object.values(scope));
}

/** The parser that a grammar's source stands for. */
export const build = builderFor({ ...nomkit, writable, text, bit, codecs });
