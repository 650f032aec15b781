import { regionOf } from "../../analysis/edges.js";
import { factsOf } from "../../analysis/facts.js";
import { BYTES, FAIL, type Unit } from "../../core/cursor.js";
import { contentOf } from "../../core/handle.js";
import type { BitsNode } from "../../kinds/bits.js";
import type { ChecksumNode } from "../../kinds/checksum.js";
import type { ContextNode } from "../../kinds/context.js";
import type { DeferredNode } from "../../kinds/deferred.js";
import type { ByKind, Node, WrapperNode } from "../../kinds/node.js";
import type { PeekNode } from "../../kinds/peek.js";
import type { PointerNode } from "../../kinds/pointer.js";
import type { RegionNode } from "../../kinds/region.js";
import type { ReparseNode } from "../../kinds/reparse.js";
import { misuseOf } from "../../kinds/support/misuse.js";
import { writePointer } from "../layout/pointers.js";
import { writeChecksummed, writeInUnit, writeReparsed, writeThenMeasure, writeToFit } from "../layout/regions.js";
import { WRAP_IT, writeTaught } from "../layout/runs.js";
import { cover } from "../layout/selectors.js";
import { offsetting } from "../solve/demands.js";
import { knownSize } from "../solve/slots.js";
import type { Write } from "../writer.js";
import { planChoice, planDispatch } from "./branches.js";
import { planMeasure, planSize, planValue } from "./hidden.js";
import { planCount, planEach, planRepeat } from "./loops.js";
import { planMap } from "./maps.js";
import { planInteger, planNumber } from "./numbers.js";
import { planLazy } from "./recursion.js";
import { planPermutation, planSequence, planStruct } from "./rows.js";
import { planEcho, planLiteral, planRegex, planScan, planSpan, planTake, planUntil } from "./runs.js";
import { planStateItem, planStateLoop } from "./state.js";
import { type BitsStep, call, doubting, type Planner, type PlanStep, type RegionStep, type WrapStep } from "./steps.js";
import { planTaggedFields } from "./tagged-fields.js";

function planRegion(node: RegionNode, planner: Planner): RegionStep {
  const [size, body] = [planSize(node.size, planner), planner.step(node.inner)];
  const run: Write = (writer, value) => {
    const known = knownSize(writer, node.size);
    return known >= 0
      ? writeToFit(writer, node, body, value, known)
      : writeThenMeasure(writer, node, size, body, value);
  };
  return { op: "region", node, size, body, run };
}

function planReparse(node: ReparseNode, planner: Planner): PlanStep {
  const region = regionOf(node);
  if (region) return planRegion(region, planner);
  const inner = planner.step(node.inner);
  return call(node, (writer, value) => writeReparsed(writer, node, inner, value));
}

function planBits(node: BitsNode, planner: Planner): BitsStep {
  const body = planner.in(node.unit).step(node.inner);
  return { op: "bits", node, body, run: (writer, value) => writeInUnit(writer, node, body, value) };
}

function planChecksum(node: ChecksumNode, planner: Planner): PlanStep {
  const body = planner.step(node.body);
  return call(node, (writer, value) => writeChecksummed(writer, node, body, value));
}

function planContext(node: ContextNode, planner: Planner): WrapStep {
  const inner = planner.step(node.inner);
  return {
    op: "wrap",
    node,
    inner,
    doubts: false,
    run: (writer, value) => inner.run(writer, value) || writer.under(node.label),
  };
}

/** What a lookahead gives is mostly written by what follows it. If that does not read back, it is laid over that. */
function planPeek(node: PeekNode, planner: Planner): PlanStep {
  const inner = planner.step(node.inner);
  return call(node, (writer, value) => {
    writer.trustedLookahead = true;
    return !writer.choices.wants(node) || cover(writer, () => inner.run(writer, value));
  });
}

function planDeferred(node: DeferredNode, planner: Planner): PlanStep {
  const inner = planner.step(node.inner);
  return call(node, (writer, value) => {
    const content = writer.call(contentOf, value);
    return content !== FAIL && inner.run(writer, content);
  });
}

function planPointer(node: PointerNode, planner: Planner): PlanStep {
  const parts = { offset: offsetting(node.offset), target: planner.step(node.inner) };
  return call(node, (writer, value) => writePointer(writer, node, parts, value));
}

const planInner = ({ inner }: WrapperNode, planner: Planner): PlanStep => planner.step(inner);

const PLANNERS: ByKind<[planner: Planner], PlanStep> = {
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
  sequence: planSequence,
  struct: planStruct,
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
  not: (node) => call(node, () => true),
  cut: planInner,
  complete: planInner,
  context: planContext,
  expecting: planInner,
  progress: planInner,
  memo: planInner,
  early: planInner,
  writable: (node) => call(node, (writer, value) => writeTaught(writer, node, value)),
  checksum: planChecksum,
  echo: planEcho,
  taggedFields: planTaggedFields,
  stateLoop: planStateLoop,
  stateItem: planStateItem,
  recover: planInner,
};

/** The step for a node, over the steps that a planner gives for the nodes inside it. */
export function planWith(node: Node, planner: Planner): PlanStep {
  const misuse = misuseOf(node, planner.unit);
  if (misuse) {
    return call(node, () => {
      throw new TypeError(misuse);
    });
  }
  const step = PLANNERS[node.kind](node as never, planner);
  // A choice knows which of its arms are in doubt.
  return factsOf(node).clash && node.kind !== "choice" ? doubting(step) : step;
}

/** Gives generated code for a step, or `undefined` if its closure is to stay. */
export type CompileStep = (step: PlanStep) => Write | undefined;

/** Has a step compiled when it is first run on its own. One that is written into another's source never is. */
function compileOnFirstRun(step: PlanStep, compile: CompileStep): void {
  if (step.op === "call") return;
  const closure = step.run;
  step.run = (writer, value) => {
    step.run = closure;
    step.run = compile(step) ?? closure;
    return step.run(writer, value);
  };
}

/** The planner for bytes, which leads to those for bits. */
export function newPlanner(round: boolean, compile?: CompileStep): Planner {
  const planners: Planner[] = [];
  function inUnit(unit: Unit): Planner {
    if (planners[unit]) return planners[unit];
    const steps = new WeakMap<Node, PlanStep>();
    const compiled = new WeakSet<PlanStep>();
    const step = (node: Node): PlanStep => {
      let planned = steps.get(node);
      if (planned) return planned;
      planned = planWith(node, planners[unit]);
      steps.set(node, planned);
      if (compile && unit === BYTES && !compiled.has(planned)) compileOnFirstRun(planned, compile);
      compiled.add(planned);
      return planned;
    };
    planners[unit] = { unit, round, step, in: inUnit };
    return planners[unit];
  }
  return inUnit(BYTES);
}
