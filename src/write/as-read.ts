// A grammar's callbacks expect values as reading gives them. One that is to be written may hold a `Buffer`, whose
// `slice` and `toString` do something else, or leave out a field that has a default. Those are mended in a copy.

import { factsOf } from "../analysis/facts.js";
import { viewOf } from "../core/source.js";
import { branchesOf, type DispatchNode } from "../kinds/dispatch.js";
import type { Node, WrapperNode } from "../kinds/node.js";
import type { RepeatNode } from "../kinds/repeat.js";
import type { SpanNode } from "../kinds/span.js";
import { handlerFor, type Walk } from "../kinds/support/walk.js";
import { fallbackOf, isImplied, shownFields, type TaggedFieldsNode } from "../kinds/tagged-fields.js";
import { type Fields, fieldOf } from "./solve/records.js";
import type { Writer } from "./writer.js";

/** Recursion is followed this far, which ends a cycle. */
const DEEPEST = 256;

type MakePlain = (node: Node, value: unknown) => unknown;

const plainView = (_: Node, value: unknown): unknown =>
  value instanceof Uint8Array && value.constructor !== Uint8Array ? viewOf(value, 0, value.length) : value;

/** The value with each of some fields visited. It is copied only if one of them changes. */
function withFields(
  value: unknown,
  count: number,
  keyAt: (index: number) => PropertyKey,
  visit: (index: number, field: unknown) => unknown,
): unknown {
  let result = value as Fields;
  for (let index = 0; index < count; index++) {
    const key = keyAt(index);
    const field = typeof key === "string" ? fieldOf(value as Fields, key) : (value as Fields)[key];
    const plain = visit(index, field);
    if (Object.is(plain, field)) continue;
    if (result === value) result = Object.assign(Array.isArray(value) ? [] : {}, value) as Fields;
    result[key] = plain;
  }
  return result;
}

const inList = (value: unknown, visit: (index: number, item: unknown) => unknown): unknown =>
  Array.isArray(value) ? withFields(value, value.length, Number, visit) : value;
const inTuple = (items: readonly Node[], value: unknown, visit: MakePlain): unknown =>
  inList(value, (index, item) => (items[index] ? visit(items[index], item) : item));
const inField = (key: string, node: Node, value: unknown, visit: MakePlain): unknown =>
  withFields(
    value,
    1,
    () => key,
    (_, field) => visit(node, field),
  );
const inItems = ({ item }: { item: Node }, value: unknown, visit: MakePlain): unknown =>
  inList(value, (_, one) => visit(item, one));
const inInner = ({ inner }: WrapperNode, value: unknown, visit: MakePlain): unknown => visit(inner, value);
const inAny = (options: readonly Node[], value: unknown, visit: MakePlain): unknown =>
  options.reduce((plain: unknown, option) => visit(option, plain), value);
const unchanged = (_: Node, value: unknown): unknown => value;

function inDispatch(node: DispatchNode, value: unknown, visit: MakePlain): unknown {
  if (node.shape !== "tagged") return inAny(branchesOf(node), value, visit);
  const variant = node.cases.find(({ name }) => name === (value as Fields).type)?.node ?? node.otherwise;
  return variant ? inField("value", variant, value, visit) : value;
}

function inTaggedFields({ entry, fields }: TaggedFieldsNode, value: unknown, visit: MakePlain): unknown {
  const { cases, otherwise } = entry;
  const inUnknown = (_: number, one: unknown): unknown =>
    typeof one === "object" && one ? inField("value", otherwise as Node, one, visit) : one;
  const inKnown = (index: number, field: unknown): unknown =>
    fields[index].presence === "repeated"
      ? inItems({ item: cases[index].node }, field, visit)
      : visit(cases[index].node, field);
  return withFields(
    value,
    fields.length + (otherwise ? 1 : 0),
    (index) => fields[index]?.name ?? "unknown",
    (index, field) => (index < fields.length ? inKnown(index, field) : inList(field, inUnknown)),
  );
}

/** The value with the defaults that it leaves out, unless its fields show that it is meant for another parser. */
function withDefaults(node: TaggedFieldsNode, record: Fields): unknown {
  const fields = shownFields(node);
  const missing = fields.filter(({ name }) => fieldOf(record, name) === undefined);
  const implied = missing.filter(isImplied);
  if (implied.length === 0 || record.constructor !== Object) return record;
  const isKnown = (key: string): boolean => fields.some(({ name }) => name === key);
  if (missing.some(({ presence }) => presence === "required") || !Object.keys(record).every(isKnown)) return record;
  return { ...record, ...Object.fromEntries(implied.map((field) => [field.name, fallbackOf(field)])) };
}

function inRepeat(node: RepeatNode, value: unknown, visit: MakePlain): unknown {
  if (node.fold) return value;
  return node.till
    ? inList(value, (index, part) => (index === 0 ? inItems(node, part, visit) : visit(node.till as Node, part)))
    : inItems(node, value, visit);
}

function inSpan(node: SpanNode, value: unknown, visit: MakePlain): unknown {
  if (node.gives === "offsets") return inField("value", node.inner, value, visit);
  return node.gives === "input"
    ? plainView(node, value)
    : inList(value, (index, part) => (index === 0 ? plainView(node, part) : visit(node.inner, part)));
}

/** Each is given an object or a list, which may be of the wrong shape. */
const VISITORS: Walk<[value: unknown, visit: MakePlain], unknown> = {
  leaf: plainView,
  wrapper: inInner,
  value: unchanged,
  measure: unchanged,
  plain: unchanged,
  sequence: ({ items, pick }, value, visit) =>
    pick === undefined ? inTuple(items, value, visit) : visit(items[pick], value),
  struct: ({ names, items }, value, visit) =>
    withFields(
      value,
      names.length,
      (index) => names[index],
      (index, field) => visit(items[index], field),
    ),
  choice: ({ options }, value, visit) => inAny(options, value, visit),
  permutation: ({ items }, value, visit) => inTuple(items, value, visit),
  dispatch: inDispatch,
  repeat: inRepeat,
  count: inItems,
  each: inItems,
  flatMap: unchanged,
  span: inSpan,
  lazy: (node, value, visit) => visit(node.resolve(), value),
  region: inInner,
  reparse: inInner,
  pointer: inInner,
  deferred: unchanged,
  bits: inInner,
  peek: inInner,
  not: unchanged,
  checksum: ({ body }, value, visit) => visit(body, value),
  taggedFields: inTaggedFields,
};

/** A value with plain bytes wherever reading a node gives bytes, and with the defaults that it leaves out. */
export function asRead(writer: Writer, root: Node, rootValue: unknown): unknown {
  if (typeof rootValue !== "object" || !factsOf(root).takesLooseValues) return rootValue;
  let [depth, choices] = [0, 0];
  const visit: MakePlain = (node, value) => {
    if (typeof value !== "object" || value === null || !factsOf(node).takesLooseValues) return value;
    if (node.kind !== "lazy") {
      const inChoice = Number(node.kind === "choice");
      choices += inChoice;
      const plain = handlerFor(VISITORS, node)(node, value, visit);
      choices -= inChoice;
      // An option takes a value that leaves a field out only in a lenient layout.
      const fills = node.kind === "taggedFields" && (choices === 0 || writer.choices.lenient);
      return fills ? withDefaults(node, plain as Fields) : plain;
    }
    // A callback at every level of a recursion would otherwise look at all below it again.
    const seen = writer.notesOf(node);
    if (!seen.has(value) && depth < DEEPEST) {
      depth++;
      seen.set(value, value).set(value, VISITORS.lazy(node, value, visit));
      depth--;
    }
    return seen.get(value) ?? value;
  };
  return visit(root, rootValue);
}
