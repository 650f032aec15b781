// The fast path of `encode`. Where each value has one layout and nothing that follows can change how it is read, a
// closure writes it without alternatives or holes, and the bytes need no reading back. A closure that gives false
// decides nothing: the general walk runs instead, and says why if the value is wrong.
import { Rejection } from "../core/tracker.js";
import type { CountNode } from "../kinds/count.js";
import type { DispatchNode } from "../kinds/dispatch.js";
import type { MapNode } from "../kinds/map.js";
import type { Kind, Node } from "../kinds/node.js";
import type { RepeatNode } from "../kinds/repeat.js";
import type { SequenceNode } from "../kinds/sequence.js";
import type { StructNode } from "../kinds/struct.js";
import { constantSize } from "../kinds/support/analysis.js";
import { isHidden, keepsItem, type Row } from "../kinds/support/rows.js";
import type { TakeNode } from "../kinds/take.js";
import { isEqual } from "./difference.js";
import { directNumber, directVarint } from "./direct-numbers.js";
import { writeLiteral, writeTake } from "./leaves.js";
import { givesPlainNumber } from "./numbers.js";
import { ANY, type Writer } from "./writer.js";

export type Direct = (writer: Writer, value: unknown) => boolean;

type Fields = Record<string, unknown>;

/** Whether a value is a plain object with these keys and no others. */
function hasExactly(value: unknown, keys: readonly string[]): value is Fields {
  if (typeof value !== "object" || value?.constructor !== Object) return false;
  let seen = 0;
  for (const key in value) if (key !== keys[seen++] && !keys.includes(key)) return false;
  return seen === keys.length;
}

/** For a size or a selector, which must be a constant or be read as a plain number. */
function directInteger(node: Node): Direct | undefined {
  const known = constantSize(node);
  if (known !== undefined) return (_, value) => value === known;
  return givesPlainNumber(node) ? directFor(node, false) : undefined;
}

function directTake(node: TakeNode): Direct | undefined {
  const { size, codec } = node;
  const isLossless = !codec || codec.type === "skip" || codec.encoding === "utf-8" || codec.encoding === "latin1";
  return isLossless && directInteger(size) ? (writer, value) => writeTake(writer, node, value) : undefined;
}

/** For a part whose value is dropped. */
function directFiller(node: Node): Direct | undefined {
  const isLeaf = ["literal", "number", "varint", "take"].includes(node.kind) && directFor(node, false);
  return isLeaf ? (writer) => writer.write(writer, node, ANY) : undefined;
}

function directSequence(node: Row, atEnd: boolean): Direct | undefined {
  const { items, names, pick, scopes } = node as Partial<StructNode> &
    Partial<Omit<SequenceNode, keyof Kind<string>>> & { items: readonly Node[] };
  const found = items.map((item, index) =>
    keepsItem(node, index) ? directFor(item, atEnd && index === items.length - 1) : directFiller(item),
  );
  if (scopes || found.includes(undefined)) return undefined;
  const steps = found as Direct[];
  if (pick !== undefined) return (writer, value) => steps.every((step) => step(writer, value));
  const visible = names?.filter((name) => !isHidden(name));
  return (writer, value) => {
    if (visible ? !hasExactly(value, visible) : !Array.isArray(value) || value.length !== steps.length) return false;
    for (let i = 0; i < steps.length; i++) {
      if (!steps[i](writer, names ? (value as Fields)[names[i]] : (value as unknown[])[i])) return false;
    }
    return true;
  };
}

/** Items that take no bytes count against a limit or stop a repeat, so they are left to the general walk. */
function writeItems(writer: Writer, item: Direct, list: unknown[]): boolean {
  const start = writer.out.end;
  for (let i = 0; i < list.length; i++) if (!item(writer, list[i])) return false;
  return list.length === 0 || writer.out.end > start;
}

function directCount(node: CountNode): Direct | undefined {
  const [size, item] = [directInteger(node.size), directFor(node.item, false)];
  if (!size || !item) return undefined;
  return (writer, list) => Array.isArray(list) && size(writer, list.length) && writeItems(writer, item, list);
}

function directRepeat({ item, min, max, separator, till, isLast, fold }: RepeatNode): Direct | undefined {
  const step = directFor(item, false);
  if (!step || separator || till || isLast || fold) return undefined;
  const least = Math.max(min, 1);
  return (writer, list) =>
    Array.isArray(list) && list.length >= least && list.length <= max && writeItems(writer, step, list);
}

const KNOWN_KEYS = ["type", "value"];
const UNKNOWN_KEYS = ["type", "tag", "value"];

function directDispatch({ shape, selector, cases, otherwise, indexOf }: DispatchNode): Direct | undefined {
  const tag = directInteger(selector);
  if (!tag || shape === "plain") return undefined;
  const writeUnknown: Direct = (writer, key) => otherwise !== undefined && indexOf(key) < 0 && tag(writer, key);
  if (shape === "enum") {
    // A second name for one value would read back as the first.
    const firsts = cases.filter(({ key }, index) => indexOf(key) === index);
    const keys = new Map(firsts.map(({ key, node }) => [(node as { expr: { value: unknown } }).expr.value, key]));
    return (writer, name) => (keys.has(name) ? tag(writer, keys.get(name)) : writeUnknown(writer, name));
  }
  const variants = new Map<unknown, { key: unknown; step?: Direct }>();
  for (const { name, key, node } of cases) variants.set(name, { key, step: directFor(node, false) });
  const unknown = otherwise && directFor(otherwise, false);
  if ([...variants.values()].some(({ step }) => !step) || (otherwise && !unknown)) return undefined;
  return (writer, variant) => {
    const known = variants.get((variant as Fields | undefined)?.type);
    if (!hasExactly(variant, known ? KNOWN_KEYS : UNKNOWN_KEYS)) return false;
    if (known) return tag(writer, known.key) && (known.step as Direct)(writer, variant.value);
    return (
      variant.type === "unknown" && writeUnknown(writer, variant.tag) && (unknown as Direct)(writer, variant.value)
    );
  };
}

function directMap({ inner, role, apply, inverse }: MapNode): Direct | undefined {
  const step = directFor(inner, false);
  if (step && role === "verify") return (writer, value) => step(writer, value) && !(apply(value) instanceof Rejection);
  if (!step || !inverse) return undefined;
  return (writer, value) => {
    const input = inverse(value);
    return step(writer, input) && isEqual(apply(input), value);
  };
}

function build(node: Node, atEnd: boolean): Direct | undefined {
  switch (node.kind) {
    case "number":
      return directNumber(node);
    case "varint":
      return directVarint(node);
    case "literal":
      return (writer, value) => writeLiteral(writer, node, value);
    case "value": {
      const { expr } = node;
      return expr.op === "constant" ? (_, value) => isEqual(expr.value, value) : undefined;
    }
    case "take":
      return directTake(node);
    case "sequence":
    case "struct":
      return directSequence(node, atEnd);
    case "count":
      return directCount(node);
    case "repeat":
      return atEnd ? directRepeat(node) : undefined;
    case "dispatch":
      return directDispatch(node);
    case "map":
      return directMap(node);
    case "context":
      return directFor(node.inner, atEnd);
    default:
      return undefined;
  }
}

const built = [new WeakMap<Node, Direct | null>(), new WeakMap<Node, Direct | null>()];

/** With `atEnd`, nothing follows the node, so it may read to the end of the input. */
function directFor(node: Node, atEnd: boolean): Direct | undefined {
  const cache = built[atEnd ? 1 : 0];
  let step = cache.get(node);
  if (step === undefined) {
    step = build(node, atEnd) ?? null;
    cache.set(node, step);
  }
  return step ?? undefined;
}

/** Writes a value by the fast path, or writes nothing and gives false. */
export function writeDirectly(writer: Writer, node: Node, value: unknown): boolean {
  const step = directFor(node, true);
  if (!step) return false;
  const mark = writer.out.mark();
  try {
    if (step(writer, value)) return true;
  } catch {
    // The general walk calls the same callback, and reports what it throws with a path.
  }
  writer.out.rewind(mark);
  return false;
}
