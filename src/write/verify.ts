// The read-back of a whole output: it is parsed, and compared with the value.

import { factsOf } from "../analysis/facts.js";
import { nearestFloat } from "../codecs/numbers.js";
import { type AreAlike, areLikeClosures, describeDifference, differenceOf, isEqual } from "../core/difference.js";
import { contentOf } from "../core/handle.js";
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
import { attempting } from "./solve/goal.js";
import type { Fields } from "./solve/records.js";
import type { Writer } from "./writer.js";
import type { Suspicion } from "./writer-state.js";

type Path = readonly (string | number)[];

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
    return (
      (writer.clues.hasBentZero && Object.is(given, -0) && read === 0) ||
      (round === true && isRounded(writer, given, read))
    );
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

/** What can give a second reading to bytes that were each written rightly, if the grammar has any such thing. */
function secondReadingIn(root: Node): Suspicion | undefined {
  const clashes = (isChoice: boolean): boolean =>
    someNode(root, (node) => (node.kind === "choice") === isChoice && factsOf(node).clash);
  const readers = [...(clashes(true) ? ["earlier alternative"] : []), ...(clashes(false) ? ["greedy neighbour"] : [])];
  return readers.length > 0 ? { advice: `check that no ${readers.join(" or ")} reads its bytes` } : undefined;
}

/** The cause of a misreading at a path. A part that is written wrongly may also spoil those after it. */
function causeOf(root: Node, writer: Writer, value: unknown, path: Path): Suspicion | undefined {
  const elsewhere = [...(writer.clues.suspects?.values() ?? [])].find(({ isLocal }) => !isLocal);
  return suspicionOn(writer, value, path) ?? elsewhere ?? secondReadingIn(root);
}

/** Whether a path ends in a field that the value which was read does not have at all. */
function isExtraField(read: unknown, path: Path): boolean {
  const [key, inside] = [path.at(-1), (part: unknown): unknown => attempting(() => contentOf(part), undefined)];
  const holder = path.slice(0, -1).reduce((part, name) => inside((part as Fields | undefined)?.[name]), inside(read));
  return typeof key === "string" && typeof holder === "object" && holder !== null && !(key in holder);
}

const NO_SUCH_FIELD: Suspicion = { advice: "leave out fields that the grammar does not give" };
/** What a closure holds cannot be seen, so no inverse could do better. */
const CLOSURE: Suspicion = {
  advice: "a function equals only itself, so have the grammar give data",
  irreversible: true,
};

const errorOf = (reason: string, cause: Suspicion | undefined, path: Path, options?: ErrorOptions): EncodeError =>
  blaming(new EncodeError(cause ? `${reason}; ${cause.advice}` : reason, path, options), cause?.irreversible);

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
      const cause = error.kind === "limit" ? undefined : causeOf(root, writer, value, error.path);
      return errorOf(`its bytes would not read back (${error.message})`, cause, error.path, { cause: error });
    };
  }
  if (bytes.length >= LONG_OUTPUT && new Comparison().areEqual(result.value, value)) return undefined;
  const difference = differenceOf(value, result.value, toleranceOf(root, writer, options));
  if (!difference) return undefined;
  return () => {
    const { path } = difference;
    if (!differenceOf(value, result.value, areLikeClosures))
      return errorOf(describeDifference(difference), CLOSURE, path);
    const cause = isExtraField(result.value, path) ? NO_SUCH_FIELD : causeOf(root, writer, value, path);
    return errorOf(describeDifference(difference), cause, path);
  };
}
