// `lazy`: one level deeper, with a memo so that alternatives do not write the same subtree again and again.

import { factsOf } from "../../analysis/facts.js";
import { BYTES } from "../../core/cursor.js";
import type { LazyNode } from "../../kinds/lazy.js";
import type { Piece } from "../output.js";
import { call, type MakeUp, type Planner } from "../planner.js";
import { copyOf, type Refusal } from "../refusal.js";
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
type Outcome = Piece | Refusal;

/** Generated code refuses without a reason. */
const UNEXPLAINED: Refusal = { reason: () => "no alternative fits it", path: [] };

function replay(writer: Writer, outcome: Outcome): boolean {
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
  const holdsAnywhere = planner.unit === BYTES && factsOf(node).fields.length === 0 && !factsOf(node).points;
  const canKeep = (writer: Writer, value: unknown): boolean =>
    holdsAnywhere && typeof value === "object" && !writer.hopeless;
  const remembers = (writer: Writer, value: unknown): boolean => writer.tentative > 0 && canKeep(writer, value);
  function noteRefusal(writer: Writer, value: unknown): void {
    if (canKeep(writer, value)) writer.notesOf(target).set(value, copyOf(writer.refusal) ?? UNEXPLAINED);
  }
  const run: Write = (writer, value) => {
    const { out, recursion } = writer;
    const postponed = recursion.postpone?.(node, value);
    if (postponed !== undefined) return postponed;
    const earlier = remembers(writer, value)
      ? (writer.notes?.get(target)?.get(value) as Outcome | undefined)
      : undefined;
    if (earlier) return replay(writer, earlier);
    const start = out.pos;
    // Bytes are kept only after backtracking, since a copy at every level would take quadratic time.
    const isRepeated = start < recursion.reached;
    if (!(writer.choices.spot ? writeNested(writer, node, target(), value) : writer.nest(target(), value))) {
      if (writer.tentative > 0) noteRefusal(writer, value);
      return false;
    }
    recursion.reached = Math.max(recursion.reached, out.pos, start + 1);
    if (isRepeated && remembers(writer, value) && writer.place.offsetUsedAt < start)
      writer.notesOf(target).set(value, out.since(start));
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
