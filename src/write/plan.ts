// Turns nodes into steps. The table has a row for each construct, and a wrapper without one writes as its inner node.

import { factsOf } from "../analysis/facts.js";
import { BYTES, type Unit } from "../core/cursor.js";
import type { Node } from "../kinds/node.js";
import { misuseOf } from "../kinds/support/misuse.js";
import { isRow } from "../kinds/support/rows.js";
import { handlerFor, type Walk } from "../kinds/support/walk.js";
import type { KindWith, LEAF } from "../kinds/traits.js";
import { planBits } from "./constructs/bits.js";
import { planLiteral, planTake } from "./constructs/bytes.js";
import { planChecksum } from "./constructs/checksum.js";
import { planChoice } from "./constructs/choice.js";
import { planDispatch } from "./constructs/dispatch.js";
import { planEach } from "./constructs/each.js";
import { planCount, planRepeat } from "./constructs/list.js";
import { planNot, planPeek } from "./constructs/lookahead.js";
import { planMap } from "./constructs/map.js";
import { planInteger, planNumber } from "./constructs/number.js";
import { planPermutation } from "./constructs/permutation.js";
import { planPointer } from "./constructs/pointer.js";
import { planLazy } from "./constructs/recursion.js";
import { planRegion, planReparse } from "./constructs/region.js";
import { planRow } from "./constructs/row.js";
import { planScan, planUntil } from "./constructs/scan.js";
import { planRegex, planSpan } from "./constructs/span.js";
import { planStateItem, planStateLoop } from "./constructs/state.js";
import { planTaggedFields } from "./constructs/tagged-fields.js";
import { planEcho, planMeasure, planValue } from "./constructs/value.js";
import { planContext, planDeferred, planInner, planWritable } from "./constructs/wrappers.js";
import { FollowSets } from "./follow.js";
import { solvableOf } from "./make-up.js";
import { call, doubting, type Planner } from "./planner.js";
import { WRAP_IT } from "./refusal.js";
import type { Solvable } from "./solve/search.js";
import type { PlanStep } from "./steps.js";
import type { Write } from "./writer.js";

const PLANNERS: Walk<[planner: Planner], PlanStep, KindWith<typeof LEAF>> = {
  wrapper: planInner,
  number: planNumber,
  varint: (node) => planInteger(node),
  bitField: (node) => planInteger(node),
  literal: planLiteral,
  regex: planRegex,
  value: planValue,
  measure: planMeasure,
  plain: (node) => call(node, (writer) => writer.cannotReverse("a plain function", WRAP_IT)),
  take: planTake,
  scan: planScan,
  until: planUntil,
  sequence: planRow,
  struct: planRow,
  choice: planChoice,
  permutation: planPermutation,
  dispatch: planDispatch,
  repeat: planRepeat,
  count: planCount,
  each: planEach,
  map: planMap,
  flatMap: (node) => call(node, (writer) => writer.cannotReverse("flatMap", `use refs or dispatch, or ${WRAP_IT}`)),
  span: planSpan,
  lazy: planLazy,
  region: planRegion,
  reparse: planReparse,
  pointer: planPointer,
  deferred: planDeferred,
  bits: planBits,
  peek: planPeek,
  not: planNot,
  context: planContext,
  writable: planWritable,
  checksum: planChecksum,
  echo: planEcho,
  taggedFields: planTaggedFields,
  stateLoop: planStateLoop,
  stateItem: planStateItem,
};

/** The step for a node, over the steps that a planner gives for the nodes inside it. */
export function planWith(node: Node, planner: Planner): PlanStep {
  const misuse = misuseOf(node, planner.unit);
  if (misuse) {
    return call(node, () => {
      throw new TypeError(misuse);
    });
  }
  const step = handlerFor(PLANNERS, node)(node, planner);
  // These have guards on the parts that clash. A rewrite is read back if its grammar has any clash.
  const isGuarded = node.kind === "choice" || node.kind === "repeat" || isRow(node) || planner.keeping;
  return !isGuarded && planner.follow.clashes(node) ? doubting(step) : step;
}

/** Gives generated code for a step, or `undefined` if its closure is to stay. */
export type CompileStep = (step: PlanStep) => Write | undefined;

/** Has a step compiled when it is first run on its own. One that is written into another's source never is. */
function compileOnFirstRun(step: PlanStep, compile: CompileStep): void {
  if (step.op === "call") return;
  const closure = step.run;
  step.run = (writer, value) => {
    step.run = closure;
    const generated = compile(step) ?? closure;
    // Generated code backpatches its pointers. In a layout of several passes they must run as closures.
    step.run = factsOf(step.node).points
      ? (one, item) => (one.layout.pass ? closure : generated)(one, item)
      : generated;
    return step.run(writer, value);
  };
}

/** How a planner plans. */
export interface PlanSettings {
  readonly round: boolean;
  /** The plan will run often, so it is worth sharpening its follow sets. */
  readonly isHot: boolean;
  /** With it, the steps turn into generated code. */
  readonly compile?: CompileStep;
}

/** The planner for bytes, which leads to those for bits. */
export function newPlanner({ round, isHot, compile }: PlanSettings): Planner {
  const planners: Planner[] = [];
  function inUnit(unit: Unit): Planner {
    if (planners[unit]) return planners[unit];
    const steps = new WeakMap<Node, PlanStep>();
    const compiled = new WeakSet<PlanStep>();
    function step(node: Node): PlanStep {
      let planned = steps.get(node);
      if (planned) return planned;
      planned = planWith(node, planners[unit]);
      steps.set(node, planned);
      // A wrapper shares the step of its inner node.
      if (compile && unit === BYTES && !compiled.has(planned)) compileOnFirstRun(planned, compile);
      compiled.add(planned);
      return planned;
    }
    function solvable(node: Node): Solvable {
      if (!solvables[unit].has(node)) solvables[unit].set(node, solvableOf(node, EXACT.in(unit)));
      return solvables[unit].get(node) as Solvable;
    }
    // Among bits there is no first byte to tell parts apart by.
    const index = isHot && unit === BYTES ? SHARP : unit;
    follows[index] ??= new FollowSets(() => EXACT.in(unit), index === SHARP);
    planners[unit] = {
      unit,
      round,
      step,
      solvable,
      follow: follows[index],
      madeUp: (node) => ({ run: solvable(node).makeUp }),
      in: inUnit,
    };
    return planners[unit];
  }
  return inUnit(BYTES);
}

/** For each unit. All planners share these. */
const solvables = [0, 1, 2, 3].map(() => new WeakMap<Node, Solvable>());

/** The plain sets for each unit, and then the sharp ones. */
const follows: FollowSets[] = [];
const SHARP = 4;

/** Plans closures that never round, for the solver. */
export const EXACT: Planner = newPlanner({ round: false, isHot: true });
