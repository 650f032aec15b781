import { factsOf } from "../../analysis/facts.js";
import { FAIL } from "../../core/cursor.js";
import type { ChoiceNode } from "../../kinds/choice.js";
import { branchesOf, type DispatchNode } from "../../kinds/dispatch.js";
import type { FlatMapNode } from "../../kinds/flat-map.js";
import type { LazyNode } from "../../kinds/lazy.js";
import type { Node } from "../../kinds/node.js";
import { isRow } from "../../kinds/support/rows.js";
import { cover, selectorOf, writeDecided } from "../layout/selectors.js";
import { writeNested } from "../layout/sites.js";
import { writeSample } from "../solve/search.js";
import type { Writer } from "../writer.js";
import { madeUp } from "./parts.js";

/** For how many tries at a check its choices stay with the option that they drew first. */
const PINNED_TRIES = 8;

interface Pin {
  readonly option: number;
  tries: number;
}

const choicesIn = (node: Node): ChoiceNode[] =>
  isRow(node) ? node.items.flatMap(choicesIn) : node.kind === "choice" ? [node] : [];

/**
 * Runs the search for input that passes a check on `node`, with one draw for each choice that the check looks at
 * directly. If each try drew anew, an option that always passes would crowd out one that passes now and then.
 */
export function withPinnedChoices(writer: Writer, node: Node, search: () => boolean): boolean {
  const pinned = writer.choices.sated ? [] : choicesIn(node);
  if (pinned.length === 0) return search();
  const pins = writer.notesOf<Pin>(withPinnedChoices);
  for (const each of pinned) pins.set(each, { option: writer.choices.dice(each.options.length), tries: PINNED_TRIES });
  const isFound = search();
  for (const each of pinned) pins.delete(each);
  return isFound;
}

const rotatedFrom = (first: number, options: readonly Node[]): number[] =>
  options.map((_, index) => (first + index) % options.length);

/** The order in which to try options when any will do: from a random one on, or once sated the simplest first. */
function freeOrder({ choices, deriving }: Writer, node: Node, options: readonly Node[]): number[] {
  const isEmpty = ({ kind }: Node): boolean => kind === "value";
  // A check may refuse what is empty, and then each of its tries would fail alike.
  const isChecked = choices.generation !== undefined && deriving > 0;
  const emptyCost = isChecked ? 1 : options.some(isEmpty) && choices.wants(node) ? 1.5 : 0;
  const cost = (index: number): number =>
    isEmpty(options[index]) ? emptyCost : factsOf(options[index]).recursive ? 2 : 1;
  const order = rotatedFrom(choices.dice(options.length), options);
  return choices.sated ? order.sort((a, b) => cost(a) - cost(b)) : order;
}

export function makeUpChoice(node: ChoiceNode, writer: Writer): boolean {
  const { options, label } = node;
  if (options.length === 0) return writer.refuse(() => `this parser always fails, expecting ${label}`);
  const pin = writer.notes?.get(withPinnedChoices)?.get(node) as Pin | undefined;
  const order = pin && pin.tries-- > 0 ? rotatedFrom(pin.option, options) : freeOrder(writer, node, options);
  return writer.firstOf(options.length, (attempt) => writer.makeUp(options[order[attempt]]));
}

export function makeUpDispatch(node: DispatchNode, writer: Writer): boolean {
  const options = branchesOf(node);
  const decided = writeDecided(writer, node, options.map(madeUp));
  if (decided !== undefined) return decided;
  const order = freeOrder(writer, node, options);
  return writer.firstOf(options.length, (attempt) => {
    const index = order[attempt];
    const { steps } = writer.choices;
    if (selectorOf(node).run(writer, index < node.cases.length ? index : -1)) return writer.makeUp(options[index]);
    // A long search in vain does not make the input large, so it must not leave the next case to be empty.
    writer.choices.steps = steps;
    return false;
  });
}

export function makeUpRecursive(node: LazyNode, writer: Writer): boolean {
  const { choices } = writer;
  const { recursions, recursion, generation } = choices;
  const level = recursions.get(node) ?? 0;
  if (level > (generation?.maxRecursion ?? 0) + 2) return writer.refuse(() => "the recursion finds no end");
  recursions.set(node, level + 1);
  choices.recursion = Math.max(recursion, level);
  const written = writeNested(writer, node, madeUp(node.resolve()));
  recursions.set(node, level);
  choices.recursion = recursion;
  return written;
}

export function makeUpFlatMap({ inner, next }: FlatMapNode, writer: Writer): boolean {
  // The first value is often a size, so later tries keep it small.
  return writer.firstOf(6, (attempt) => {
    const small = attempt > 0 || writer.choices.dice(4) < 3;
    // What a lookahead sees is laid over what follows, so the value is that of the node inside it.
    const peeked = inner.kind === "peek" ? inner.inner : undefined;
    let first: unknown = FAIL;
    const write = (): boolean => {
      first = writeSample(writer, peeked ?? inner, small);
      return first !== FAIL;
    };
    return (peeked ? cover(writer, write) : write()) && writer.nest(madeUp(next(first).node));
  });
}
