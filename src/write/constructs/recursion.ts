// `lazy`: one level deeper, with a memo so that alternatives do not write the same subtree again and again.

import { factsOf } from "../../analysis/facts.js";
import { evaluate, type FieldExpr } from "../../core/refs.js";
import type { LazyNode } from "../../kinds/lazy.js";
import type { Piece } from "../output.js";
import { call, type MakeUp, type Planner } from "../planner.js";
import { copyOf, type Refusal } from "../refusal.js";
import { openSlots, Slot } from "../slots.js";
import type { PlanStep, RecursionStep } from "../steps.js";
import type { Part, Write, Writer } from "../writer.js";

/** Runs the target of a `lazy` one level deeper. All levels of a recursion count as one place in the grammar. */
function writeNested(writer: Writer, node: LazyNode, target: Part, value?: unknown): boolean {
  const { choices } = writer;
  const { spot } = choices;
  choices.spot = choices.spacing?.root.of(node);
  const written = writer.nest(target, value);
  choices.spot = spot;
  return written;
}

/**
 * The memo of a value under a `lazy`, as in a packrat parser. Without it, nested alternatives take exponential time.
 */
interface Outcome {
  readonly result: Piece | Refusal;
  /** What the fields that it reads held. */
  readonly inputs: readonly unknown[];
  /** A step refuses more on trial than otherwise. */
  readonly wasOnTrial: boolean;
}

/** The fields that a node reads. An open one is told by its needs, since a selector's earlier case binds the next. */
function inputsOf({ frame }: Writer, fields: readonly FieldExpr[]): unknown[] {
  return fields.flatMap((field) => {
    const held = evaluate(field, frame);
    return held instanceof Slot
      ? [held, ...new Set(held.needs.flatMap(({ use, key }) => (use.role === "selector" ? [use, key] : [])))]
      : [held];
  });
}

/** Generated code refuses without a reason. */
const UNEXPLAINED: Refusal = { reason: () => "no alternative fits it" };

function replay(writer: Writer, outcome: Piece | Refusal): boolean {
  if (outcome instanceof Uint8Array) return writer.doubt() && writer.out.append(outcome);
  writer.refusal = copyOf(outcome);
  return false;
}

/** The step for a `lazy`. What it leads to is planned when a value first gets there. */
export function planLazy(node: LazyNode, planner: Planner): RecursionStep {
  let planned: PlanStep | undefined;
  const target = (): PlanStep => {
    planned ??= planner.step(node.resolve());
    return planned;
  };
  const { fields, points } = factsOf(node);
  const canKeep = (writer: Writer, value: unknown): boolean => typeof value === "object" && !writer.hopeless;
  function note(writer: Writer, value: unknown, result: Piece | Refusal, wasOnTrial = true): void {
    writer.notesOf<Outcome>(target).set(value, { result, inputs: inputsOf(writer, fields), wasOnTrial });
  }
  function recall(writer: Writer, value: unknown): Piece | Refusal | undefined {
    const outcome = writer.notes?.get(target)?.get(value) as Outcome | undefined;
    if (!outcome || (outcome.wasOnTrial && writer.tentative === 0)) return undefined;
    const now = inputsOf(writer, fields);
    const isSame = now.length === outcome.inputs.length && now.every((one, at) => Object.is(one, outcome.inputs[at]));
    return isSame ? outcome.result : undefined;
  }
  function noteRefusal(writer: Writer, value: unknown): void {
    if (canKeep(writer, value)) note(writer, value, copyOf(writer.refusal) ?? UNEXPLAINED);
  }
  /** Bytes can be written again as they are if they leave no need and no target, and do not depend on their offset. */
  const areMovable = (writer: Writer, start: number): boolean =>
    !points &&
    writer.place.offsetUsedAt < start &&
    fields.every((field) => openSlots(field, writer.frame).length === 0);
  const run: Write = (writer, value) => {
    const { out, recursion } = writer;
    const postponed = recursion.postpone?.(node, value);
    if (postponed !== undefined) return postponed;
    const remembers = canKeep(writer, value) && !writer.choices.stretch;
    const earlier = remembers ? recall(writer, value) : undefined;
    if (earlier) return replay(writer, earlier);
    const { pos: start, mark } = out;
    const undos = writer.undos.length;
    // Bytes are kept only after backtracking, since a copy at every level would take quadratic time.
    const isRepeated = start < recursion.reached;
    if (!(writer.choices.spot ? writeNested(writer, node, target(), value) : writer.nest(target(), value))) {
      // The memo is asked with the needs as they were before this try.
      if (remembers && fields.length > 0) writer.rollback({ mark, undos });
      if (remembers && !writer.hopeless)
        note(writer, value, copyOf(writer.refusal) ?? UNEXPLAINED, writer.tentative > 0);
      return false;
    }
    recursion.reached = Math.max(recursion.reached, out.pos, start + 1);
    if (isRepeated && remembers && writer.tentative > 0 && areMovable(writer, start))
      note(writer, value, out.since(mark));
    return true;
  };
  return { op: "recursion", node, target, general: call(node, run), noteRefusal, run };
}

export const makeUpLazy =
  (node: LazyNode, planner: Planner): MakeUp =>
  (writer) => {
    const { choices } = writer;
    const { recursions, recursion, generation } = choices;
    const level = recursions.get(node) ?? 0;
    if (level > (generation?.maxRecursion ?? 0) + 2) return writer.refuse(() => "the recursion finds no end");
    recursions.set(node, level + 1);
    choices.recursion = Math.max(recursion, level);
    const written = writeNested(writer, node, planner.madeUp(node.resolve()));
    recursions.set(node, level);
    choices.recursion = recursion;
    return written;
  };
