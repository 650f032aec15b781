import { factsOf } from "../../analysis/facts.js";
import { BYTES } from "../../core/cursor.js";
import type { LazyNode } from "../../kinds/lazy.js";
import type { Piece } from "../output.js";
import { copyOf, type Refusal } from "../refusal.js";
import { call, type MakeUp, type Planner, type PlanStep } from "../steps.js";
import type { Part, Writer } from "../writer.js";

/** Runs the target of a `lazy` one level deeper. All levels of a recursion count as one place in the grammar. */
export function writeNested(writer: Writer, node: LazyNode, target: Part, value?: unknown): boolean {
  const { choices } = writer;
  const { spot } = choices;
  choices.spot = choices.spacing?.root.of(node);
  const written = writer.nest(target, value);
  choices.spot = spot;
  return written;
}

/** What came of a value under a `lazy`. Alternatives would otherwise write it again exponentially often. */
type Outcome = Piece | Refusal;

/** Generated code refuses without a reason. */
const UNEXPLAINED: Refusal = { reason: () => "no alternative fits it", path: [] };

function replay(writer: Writer, outcome: Outcome): boolean {
  if (outcome instanceof Uint8Array) return writer.doubt() && writer.out.append(outcome);
  writer.refusal = copyOf(outcome);
  return false;
}

/** The step for a `lazy`. What it leads to is planned when a value first gets there. */
export function planLazy(node: LazyNode, planner: Planner): PlanStep {
  let target: PlanStep | undefined;
  const holdsAnywhere = planner.unit === BYTES && factsOf(node).fields.length === 0 && !factsOf(node).points;
  const step = call(node, (writer, value) => {
    const postponed = writer.recursion.postpone?.(node, value);
    if (postponed !== undefined) return postponed;
    target ??= planner.step(node.resolve());
    const remembers = holdsAnywhere && writer.tentative > 0 && typeof value === "object";
    const earlier = remembers ? (writer.notes?.get(step)?.get(value) as Outcome | undefined) : undefined;
    if (earlier) return replay(writer, earlier);
    const { out } = writer;
    const start = out.pos;
    // Bytes are kept only where work is being done again, since a copy at every level would not take linear time.
    const isRepeated = start < writer.recursion.reached;
    const written = writer.choices.spot ? writeNested(writer, node, target, value) : writer.nest(target, value);
    if (written) writer.recursion.reached = Math.max(writer.recursion.reached, out.pos, start + 1);
    if (!remembers || writer.hopeless || (written && !(isRepeated && writer.place.offsetUsedAt < start)))
      return written;
    writer.notesOf(step).set(value, written ? out.since(start) : (copyOf(writer.refusal) ?? UNEXPLAINED));
    return written;
  });
  return step;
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
