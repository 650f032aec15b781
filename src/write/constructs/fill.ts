// Parts whose value is discarded, such as a tag, a separator or padding. Each is written as its simplest input.

import { type ByteSet, EVERY_BYTE } from "../../analysis/edges.js";
import { factsOf, standsAlone } from "../../analysis/facts.js";
import { FAIL, type Unit } from "../../core/cursor.js";
import { DEFAULT_MAX_DEPTH } from "../../core/source.js";
import type { Node } from "../../kinds/node.js";
import { inlineSize } from "../../kinds/support/analysis.js";
import { Choices } from "../choices.js";
import { DEFAULT_MAX_BYTES } from "../options.js";
import { call, type Planner, shared } from "../planner.js";
import { membersWhere, readAhead, readBack, type Start, startOf } from "../read-back.js";
import { type Answer, Answers, answerOf, appendAnswer, LONGEST_KEPT } from "../solve/answers.js";
import { passes } from "../solve/goal.js";
import type { ConstantStep, PlanStep } from "../steps.js";
import { type Write, Writer } from "../writer.js";
import { madeUpUse } from "./size.js";

/**
 * A step whose bytes are found once, with `write`, and kept. That gives `FAIL`, or a value to keep with them.
 * `writeAnew` serves while the writer's choices vary.
 */
export function constantStep(
  node: Node,
  unit: Unit,
  write: (writer: Writer) => unknown,
  writeAnew: Write,
): ConstantStep {
  const answers = new Answers();
  const find = (writer: Writer): Answer =>
    answers.root.answer ??
    answers.to(writer, answers.root, () =>
      answerOf(
        writer,
        (aside) => writer.out.aside(unit, 0, aside),
        () => write(writer),
      ),
    );
  const run: Write = (writer, value) =>
    writer.choices.areSimplest ? appendAnswer(writer, find(writer)) : writeAnew(writer, value);
  function answer(): Answer | undefined {
    try {
      return find(new Writer(new Choices(), false).start(DEFAULT_MAX_DEPTH, DEFAULT_MAX_BYTES));
    } catch {
      // The closure throws the same error if and when a value gets there.
      return undefined;
    }
  }
  return { op: "constant", node, answer, run };
}

/** Whether any bytes of the right length will do for a node, so that making them up cannot go wrong. */
function takesAnything(node: Node): boolean {
  if (node.kind !== "take") return node.kind === "value" || node.kind === "measure";
  const { size, codec } = node;
  return !codec?.encoding && (size.kind === "value" || (size.kind === "measure" && size.what !== "position"));
}

/** The step for a part whose value is dropped. It writes the simplest input that the part accepts. */
export const planFill = (node: Node, planner: Planner): PlanStep =>
  planner.keeping?.fill(node, () => fillStep(node, planner)) ?? fillStep(node, planner);

const fillSteps = [false, true].map((isSharp) => shared((node, planner) => newFillStep(node, planner, isSharp)));

const fillStep = (node: Node, planner: Planner): PlanStep => fillSteps[Number(planner.follow.isSharp)](node, planner);

function newFillStep(node: Node, planner: Planner, isSharp: boolean): PlanStep {
  const [{ unit }, { makeUp }] = [planner, planner.solvable(node)];
  const isSure = takesAnything(node);
  const writeAnew: Write = (writer) =>
    (writer.choices.restyle?.(writer, node, makeUp) ?? makeUp(writer)) && (isSure || writer.doubt());
  if (standsAlone(node) && (inlineSize(node, unit) ?? 0) <= LONGEST_KEPT) {
    const write = (writer: Writer): unknown => {
      const start = startOf(writer);
      if (!makeUp(writer)) return FAIL;
      const stops = isSure ? factsOf(node).stops : stopsOfConstant(writer, node, start, isSharp);
      writer.unsure = stops === undefined;
      return stops;
    };
    return constantStep(node, unit, write, writeAnew);
  }
  const isPadding = node.kind === "take" && isSure && node.codec?.type !== "bcd";
  if (isPadding && node.size.kind === "value")
    return { op: "padding", node, use: madeUpUse(node.size, planner), run: writeAnew };
  const isAlignment = isPadding && node.size.kind === "measure" && node.size.what === "padding";
  return isAlignment ? { op: "padding", node, use: undefined, run: writeAnew } : call(node, writeAnew);
}

/** A longer constant is not read once for each byte that could follow it. */
const LONGEST_PROBED = 64;

/**
 * The bytes that must not follow a constant, found by reading it in front of each: after "\n" a `lineEnding` takes
 * nothing more. Gives `undefined` if the constant must be left to the read-back.
 */
function stopsOfConstant(writer: Writer, node: Node, start: Start, isSharp: boolean): ByteSet | undefined {
  const { stops, tangled } = factsOf(node);
  if (!passes({ accepts: () => readBack(writer, node, start) !== FAIL }, undefined)) return undefined;
  const piece = writer.out.since(start.mark);
  if (!isSharp || piece.length > LONGEST_PROBED) return tangled ? undefined : stops;
  if ((!tangled && stops === 0n) || readAhead(node, piece) === piece.length) return 0n;
  const found = membersWhere(
    tangled ? EVERY_BYTE : stops,
    (byte) => readAhead(node, Uint8Array.of(...piece, byte)) !== piece.length,
  );
  // Where the grammar's own sets show no clash, no guard is planned.
  return (found & ~stops) === 0n ? found : undefined;
}
