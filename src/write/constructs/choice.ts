// `alt` and `opt`: the first option that can write the value does.

import { type Edges, NEVER, THE_END, union } from "../../analysis/edges.js";
import { factsOf } from "../../analysis/facts.js";
import type { ChoiceNode } from "../../kinds/choice.js";
import type { Node } from "../../kinds/node.js";
import { isRow } from "../../kinds/support/rows.js";
import { type Edit, type Editor, editing } from "../original/editor.js";
import type { Original } from "../original/original.js";
import { call, doubting, type MakeUp, type Planner } from "../planner.js";
import type { Arm, PlanStep } from "../steps.js";
import type { Write, Writer } from "../writer.js";
import { guarded } from "./guard.js";

export const writeArm = (writer: Writer, { tag, body }: Arm, value: unknown): boolean =>
  (!tag || tag.run(writer, undefined)) && body.run(writer, value);

/** The step for an option. The reader tries the `earlier` ones first, and they must not match what it writes. */
function planOption(option: Node, edges: Edges, earlier: Edges, planner: Planner): PlanStep {
  const step = planner.step(option);
  if (earlier.empty || earlier.starts >= THE_END) return doubting(step);
  return guarded(step, earlier.starts & edges.starts, planner);
}

/** For `fail`, which is a choice without options. */
const refusingAll =
  ({ label }: ChoiceNode): MakeUp =>
  (writer) =>
    writer.refuse(() => `this parser always fails, expecting ${label}`);

/** Whether an option is `preferred`, perhaps under a wrapper such as `map` or `context`. */
function isPreferred(node: Node, lazies = 4): boolean {
  if (node.kind === "lazy") return lazies > 0 && !factsOf(node).opaque && isPreferred(node.resolve(), lazies - 1);
  return node.kind === "choice" ? node.isPreferred === true : "inner" in node && isPreferred(node.inner, lazies);
}

const rankOf = (option: Node): number => (isPreferred(option) ? 0 : 1);

export function planChoice(node: ChoiceNode, planner: Planner): PlanStep {
  const { options } = node;
  if (options.length === 0) return call(node, refusingAll(node));
  const edgesOf = factsOf(node).clash ? planner.follow.of : factsOf;
  let earlier = NEVER;
  const arms = options.map((option): Arm => {
    const edges = edgesOf(option);
    const body = planOption(option, edges, earlier, planner);
    earlier = union(earlier, edges);
    return { body };
  });
  const order = arms.toSorted((a, b) => rankOf(options[arms.indexOf(a)]) - rankOf(options[arms.indexOf(b)]));
  const isReordered = order.some((arm, index) => arm !== arms[index]);
  const run: Write = (writer, value) => {
    // An earlier option may read the bytes of a preferred one, so a wary layout keeps the reader's order.
    writer.clues.mayNeedWariness ||= isReordered;
    const tried = writer.choices.wary ? arms : order;
    return writer.firstOf(arms.length, (index) => writeArm(writer, tried[index], value));
  };
  return { op: "branch", node, arms: order, run };
}

/** While input for a `verify` is sought, a choice keeps the option that it drew for this many tries. */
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

/** The order in which to try options when any will do: from a random one on, or the simplest first once `sated`. */
export function freeOrder({ choices, search }: Writer, node: Node, options: readonly Node[]): number[] {
  const isEmpty = ({ kind }: Node): boolean => kind === "value";
  // Under a `verify` the empty option gets no preference: if the check refuses it, every try would fail alike.
  const isChecked = choices.generation !== undefined && search.depth > 0;
  const emptyCost = isChecked ? 1 : options.some(isEmpty) && choices.wants(node) ? 1.5 : 0;
  function cost(index: number): number {
    if (!choices.generation && isPreferred(options[index])) return -1;
    return isEmpty(options[index]) ? emptyCost : factsOf(options[index]).recursive ? 2 : 1;
  }
  const order = rotatedFrom(choices.dice(options.length), options);
  return choices.sated ? order.sort((a, b) => cost(a) - cost(b)) : order;
}

export function makeUpChoice(node: ChoiceNode, planner: Planner): MakeUp {
  const { options } = node;
  if (options.length === 0) return refusingAll(node);
  const parts = options.map(planner.madeUp);
  return (writer) => {
    const pin = writer.notes?.get(withPinnedChoices)?.get(node) as Pin | undefined;
    const order = pin && pin.tries-- > 0 ? rotatedFrom(pin.option, options) : freeOrder(writer, node, options);
    // Another option may be the one that fills a region.
    const passed = writer.choices.extra() % options.length;
    if (passed > 0) order.push(...order.splice(0, passed));
    return writer.firstOf(options.length, (attempt) => parts[order[attempt]].run(writer, undefined));
  };
}

/** Tries the branch that the old value took, after `select` if that is given, and then the others. */
export function oldBranchFirst(
  editor: Editor,
  writer: Writer,
  edit: Edit,
  value: unknown,
  select = (): boolean => true,
): boolean {
  if (!editor.strategy.keepsBranches && !edit.isUnchanged) return editor.guided(writer, edit, value);
  const branch = edit.original.parts.at(-1) as Original;
  let failed: Original | undefined;
  return writer.firstOf(2, (attempt) => {
    if (attempt > 0) return editor.guided(writer, edit, value, failed);
    if (!select()) return false;
    failed = branch;
    return editing(editor, branch, edit.isHidden)(writer, value);
  });
}
