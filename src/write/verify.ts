// The read-back of a whole output: it is parsed, and compared with the value.

import { factsOf } from "../analysis/facts.js";
import { nearestFloat } from "../codecs/numbers.js";
import {
  type AreAlike,
  areLikeClosures,
  type Difference,
  describeDifference,
  differenceOf,
  isEqual,
} from "../core/difference.js";
import { slice } from "../core/slice.js";
import type { AnyParser } from "../core/types.js";
import type { Node } from "../kinds/node.js";
import { someNode } from "../kinds/support/analysis.js";
import { fallbackOf, shownFields, type TaggedField } from "../kinds/tagged-fields.js";
import { safeParse } from "../run/calls.js";
import { nodeOf } from "../run/parser.js";
import { Comparison } from "./comparison.js";
import { ROUNDED } from "./constructs/map.js";
import { blaming, EncodeError } from "./error.js";
import type { EncodeOptions } from "./options.js";
import { textOf } from "./read-back.js";
import type { Fields } from "./solve/records.js";
import type { Writer } from "./writer.js";
import type { Suspicion } from "./writer-state.js";

/** Whether a number reads back as `read` because it was rounded, on its own or under a map. */
const isRounded = ({ notes }: Writer, given: unknown, read: unknown): boolean =>
  (typeof given === "number" && (Object.is(read, nearestFloat(given, 4)) || Object.is(read, nearestFloat(given, 2)))) ||
  ((notes?.get(ROUNDED)?.get(given) as unknown[] | undefined)?.some((rounded) => isEqual(rounded, read)) ?? false);

const recordsByRoot = new WeakMap<Node, TaggedField[][]>();

/** Whether an object is the value of some `taggedFields` in a grammar, and holds the default under a key. */
function holdsDefault(root: Node, record: object, key: string): boolean {
  if (!recordsByRoot.has(root)) {
    const found: TaggedField[][] = [];
    someNode(root, (node) => {
      if (node.kind === "taggedFields") found.push(shownFields(node));
      return false;
    });
    recordsByRoot.set(root, found);
  }
  const keys = Object.keys(record);
  return (recordsByRoot.get(root) as TaggedField[][]).some(
    (fields) =>
      fields.length === keys.length &&
      fields.every(({ name }, index) => name === keys[index]) &&
      isEqual(fallbackOf(fields[keys.indexOf(key)]), (record as Fields)[key]),
  );
}

/** The ways in which a value may differ from what it reads back as. */
const toleranceOf =
  (root: Node, writer: Writer, { round }: EncodeOptions): AreAlike =>
  (given, read, holder, key) => {
    if (holder) return holdsDefault(root, holder, key as string);
    return (Object.is(given, -0) && read === 0) || (round === true && isRounded(writer, given, read));
  };

/** What a step has noted of the innermost part on a path. */
function suspicionOn(
  { clues: { suspects } }: Writer,
  value: unknown,
  path: readonly (string | number)[],
): Suspicion | undefined {
  let [part, found] = [value, suspects?.get(value)];
  for (const key of path) {
    part = (part as Fields | undefined)?.[key];
    found = suspects?.get(part) ?? found;
  }
  return found;
}

/** What can give a second reading to bytes that were each written rightly. */
function secondReadingIn(root: Node): Suspicion {
  const clashes = (isChoice: boolean): boolean =>
    someNode(root, (node) => (node.kind === "choice") === isChoice && factsOf(node).clash);
  const [byOption, byNeighbour] = [clashes(true), clashes(false)];
  const readers = [
    ...(byOption ? ["earlier alternative"] : []),
    ...(byNeighbour || !byOption ? ["greedy neighbour"] : []),
  ];
  return { advice: `check that no ${readers.join(" or ")} reads its bytes` };
}

function causeOf(root: Node, writer: Writer, value: unknown, { path, right }: Difference): Suspicion {
  const suspicion = suspicionOn(writer, value, path);
  if (suspicion) return suspicion;
  const isField = (node: Node): boolean => node.kind === "struct" && node.names.includes(path.at(-1) as string);
  const isExtra = right === undefined && typeof path.at(-1) === "string";
  if (isExtra && (!someNode(root, isField) || `${path.at(-1)}`[0] === "_" || !factsOf(root).tangled))
    return { advice: "leave out fields that the grammar does not give" };
  return [...(writer.clues.suspects?.values() ?? [])].find(({ irreversible }) => irreversible) ?? secondReadingIn(root);
}

/** A shorter output holds no list that is worth a quicker comparison. */
const LONG_OUTPUT = 256;

/** Reads the bytes that a writer made. If the result is not the value, it gives the function that says how and why. */
export function misreadingOf(
  parser: AnyParser,
  bytes: Uint8Array,
  value: unknown,
  writer: Writer,
  options: EncodeOptions,
): (() => EncodeError) | undefined {
  const data = writer.onString ? (textOf(bytes) as string) : bytes;
  const result = safeParse(parser, slice(data, { ...options, partial: false }) as never);
  const root = nodeOf(parser);
  if (!result.ok) {
    return () => {
      const { error } = result;
      const [anySuspicion] = writer.clues.suspects?.values() ?? [];
      const { advice, irreversible } = suspicionOn(writer, value, error.path) ?? anySuspicion ?? secondReadingIn(root);
      const reason = `its bytes would not read back (${error.message})${error.kind === "limit" ? "" : `; ${advice}`}`;
      return blaming(new EncodeError(reason, error.path, { cause: error }), irreversible);
    };
  }
  if (bytes.length >= LONG_OUTPUT && new Comparison().areEqual(result.value, value)) return undefined;
  const difference = differenceOf(value, result.value, toleranceOf(root, writer, options));
  if (!difference) return undefined;
  return () => {
    // What a closure holds cannot be seen, so no inverse could do better.
    const isClosure = differenceOf(value, result.value, areLikeClosures) === undefined;
    const { advice, irreversible } = isClosure
      ? { advice: "a function equals only itself, so have the grammar give data", irreversible: true }
      : causeOf(root, writer, value, difference);
    return blaming(new EncodeError(`${describeDifference(difference)}; ${advice}`, difference.path), irreversible);
  };
}
