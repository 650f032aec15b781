import { FAIL } from "../core/cursor.js";
import { describe } from "../core/describe.js";
import type { ChoiceNode } from "../kinds/choice.js";
import type { DispatchNode } from "../kinds/dispatch.js";
import type { Node } from "../kinds/node.js";
import type { Goal } from "./guesses.js";
import { decidedSelector } from "./selectors.js";
import { demand, exactly, knownValue } from "./slots.js";
import { ANY, type Writer } from "./writer.js";

const recursive = new WeakMap<Node, boolean>();

function mayRecurse(node: Node): boolean {
  if (!recursive.has(node)) recursive.set(node, node.kind === "lazy" || node.children.some(mayRecurse));
  return recursive.get(node) as boolean;
}

/** The order in which to try options when any will do: from a random one on, or once sated the simplest first. */
function freeOrder(writer: Writer, options: readonly Node[]): number[] {
  const emptyCost = writer.generous ? 1.5 : 0;
  const cost = (index: number): number =>
    options[index].kind === "value" ? emptyCost : mayRecurse(options[index]) ? 2 : 1;
  const first = writer.dice(options.length);
  const order = options.map((_, index) => (first + index) % options.length);
  return writer.sated ? order.sort((a, b) => cost(a) - cost(b)) : order;
}

export function writeChoice(writer: Writer, { options, label }: ChoiceNode, value: unknown): boolean {
  if (options.length === 0) return writer.refuse(() => `this parser always fails, expecting ${label}`);
  const order = value === ANY ? freeOrder(writer, options) : undefined;
  return writer.firstOf(options.length, (index) => writer.write(writer, options[order ? order[index] : index], value));
}

/** What the selector must be for the case at an index. One past the last is `otherwise`. */
const goalFor = ({ cases, indexOf }: DispatchNode, index: number): Goal =>
  index < cases.length ? exactly(cases[index].key) : { wanted: [], accepts: (selected) => indexOf(selected) < 0 };

function writeSelector(writer: Writer, node: DispatchNode, index: number): boolean {
  const { selector, cases } = node;
  const key = cases[index]?.key;
  const isPlainNumber = selector.kind === "number" && selector.size < 8 && typeof key === "number";
  if (isPlainNumber) return writer.write(writer, selector, key);
  // What a lookahead saw is written by the case itself.
  if (selector.kind === "peek") {
    return !writer.generation?.covers || cover(writer, () => demand(writer, selector.inner, goalFor(node, index)));
  }
  return demand(writer, selector, goalFor(node, index));
}

/** Has the bytes that `write` makes laid over what comes next. */
export function cover(writer: Writer, write: () => boolean): boolean {
  const mark = writer.out.mark();
  if (!write()) return false;
  const bytes = writer.out.cut(mark);
  writer.out.hole(0).cover = bytes;
  return true;
}

function writeUnknown(writer: Writer, node: DispatchNode, tag: unknown): boolean {
  if (node.indexOf(tag) < 0) return writer.write(writer, node.selector, tag);
  return writer.refuse(() => `the tag ${describe(tag)} is known, so it would read back under its name`);
}

function writeVariant(writer: Writer, node: DispatchNode, variant: unknown): boolean {
  const { cases, otherwise } = node;
  const { type, tag, value } = (variant ?? {}) as Record<string, unknown>;
  for (let index = 0; index < cases.length; index++) {
    if (cases[index].name !== type) continue;
    return (
      writeSelector(writer, node, index) && (writer.write(writer, cases[index].node, value) || writer.under("value"))
    );
  }
  if (type === "unknown" && otherwise) {
    return (
      (writeUnknown(writer, node, tag) || writer.under("tag")) &&
      (writer.write(writer, otherwise, value) || writer.under("value"))
    );
  }
  if (typeof variant !== "object" || variant === null) return writer.expect("a variant, { type, value }", variant);
  return writer.expect(`one of ${cases.map(({ name }) => describe(name)).join(", ")}`, type) || writer.under("type");
}

function writeName(writer: Writer, node: DispatchNode, name: unknown): boolean {
  const names = node.cases.map((entry) => knownValue(writer, entry.node));
  if (names.includes(name)) return writeSelector(writer, node, names.indexOf(name));
  return node.otherwise
    ? writeUnknown(writer, node, name)
    : writer.expect(`one of ${names.map(describe).join(", ")}`, name);
}

export function writeDispatch(writer: Writer, node: DispatchNode, value: unknown): boolean {
  const { shape, cases, otherwise } = node;
  if (value !== ANY && shape !== "plain") return (shape === "tagged" ? writeVariant : writeName)(writer, node, value);
  const selected = decidedSelector(writer, node);
  if (selected !== FAIL) {
    const chosen = cases[node.indexOf(selected)]?.node ?? otherwise;
    return chosen ? writer.write(writer, chosen, value) : writer.expect(`a selector that is ${node.label}`, selected);
  }
  const options = cases.map((entry) => entry.node).concat(otherwise ?? []);
  if (options.length === 0) return writer.refuse(() => "this dispatch has no cases");
  const order = value === ANY ? freeOrder(writer, options) : undefined;
  return writer.firstOf(options.length, (attempt) => {
    const index = order ? order[attempt] : attempt;
    return writeSelector(writer, node, index) && writer.write(writer, options[index], value);
  });
}
