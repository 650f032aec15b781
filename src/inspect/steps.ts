import { type Cursor, FAIL, type Step, type Unit } from "../core/cursor.js";
import type { Node, WrapperNode } from "../kinds/node.js";
import type { PointerNode } from "../kinds/pointer.js";
import type { RegionNode } from "../kinds/region.js";
import type { ReparseNode } from "../kinds/reparse.js";
import type { RepeatNode } from "../kinds/repeat.js";
import { buildStep, noteText, type StepFor } from "../kinds/support/interpret.js";
import { handlerFor, type Walk } from "../kinds/support/walk.js";
import { cachedIn, memoStep, type StepCache, undoing } from "../observe/steps.js";
import { lookingInside } from "./deferred-parts.js";
import { type FieldLog, type Opening, TARGET } from "./log.js";
import { type FieldRecorder, placeOf } from "./recorder.js";
import { notingShortRegion } from "./short-region.js";

// A failure is undone in the log only where the grammar recovers from it. Wrapping every step would halve the depth
// of nesting that fits the native stack.

const recorderOf = (cursor: Cursor): FieldRecorder => cursor.tracker as FieldRecorder;

const enclosed =
  (role: Opening["role"], step: Step, name?: string): Step =>
  (cursor) => {
    const recorder = recorderOf(cursor);
    const opened = recorder.open(cursor, role, name);
    return recorder.end(cursor, opened, step(cursor));
  };

const reading =
  (step: Step): Step =>
  (cursor) => {
    const from = placeOf(cursor);
    const value = step(cursor);
    if (value !== FAIL) recorderOf(cursor).read(cursor, from);
    return value;
  };

const traceless = (step: Step): Step => undoing(step, true);

const steps: StepCache = /* @__PURE__ */ new WeakMap();

/** A copy of `inner` that runs, in one unit, as `wrap` makes of its step. */
function wrapped<N extends Node>(inner: N, unit: Unit, wrap: (step: Step) => Step): N {
  const standIn = { ...inner };
  steps.set(standIn, Object.assign([], { [unit]: wrap(recording(inner, unit)) }));
  return standIn;
}

/** The kind's own step, over the recording steps of the nodes inside it. */
const asDefined = (node: Node, unit: Unit): Step => noteText(node, buildStep(node, unit, recording));

function repeatStep(node: RepeatNode, unit: Unit): Step {
  const till = node.till && wrapped(node.till, unit, undoing);
  const separator = node.separator && wrapped(node.separator, unit, (step) => enclosed("separator", step));
  const item = node.unnamed ? wrapped(node.item, unit, undoing) : node.item;
  const step = asDefined({ ...node, item, till, separator }, unit);
  if (!separator || node.trailing) return step;
  return (cursor) => {
    const recorder = recorderOf(cursor);
    const { log } = recorder;
    const value = step(cursor);
    // A separator with no item after it has been given back.
    if (recorder.log !== log && recorder.log?.entry.role === "separator") recorder.log = recorder.log.before;
    return value;
  };
}

/** A copy of the size of a region that holds `inner`, which notes when that region is cut short. */
const sizeAround = (inner: Node, size: Node, unit: Unit): Node =>
  wrapped(size, unit, (step) => notingShortRegion(step, recording(inner, unit)));

const regionStep = (node: RegionNode, unit: Unit): Step =>
  asDefined({ ...node, size: sizeAround(node.inner, node.size, unit) }, unit);

/** The bytes that `take` gives to `mapParser` are a region too. */
const sourceOf = ({ source, inner }: ReparseNode, unit: Unit): Node =>
  source.kind === "take" && !source.codec ? { ...source, size: sizeAround(inner, source.size, unit) } : source;

function reparseStep(node: ReparseNode, unit: Unit): Step {
  const first = recording(sourceOf(node, unit), unit);
  // Part of the input is parsed with the cursor that read it, and other data with a new one.
  let host: Cursor | undefined;
  const source: Step = (cursor) => {
    const recorder = recorderOf(cursor);
    const start = cursor.offsetOf(cursor.pos);
    const value = first(cursor);
    if (cursor.source === recorder.input) recorder.origin = { start, end: Math.ceil(placeOf(cursor)) };
    if (value !== FAIL) host = cursor;
    return value;
  };
  const inner = (innerUnit: Unit): Step => {
    const step = recording(node.inner, innerUnit);
    return (cursor) => {
      const isInPlace = cursor === host;
      host = undefined;
      if (isInPlace) return step(cursor);
      const recorder = recorderOf(cursor);
      const value = enclosed("other data", step)(cursor);
      // The failure is about to be reported afresh in the input, and should keep what was read before it.
      if (value === FAIL) recorder.log = recorder.verdict(cursor).log as FieldLog;
      return value;
    };
  };
  return node.step(node, (_, __, innerUnit) => (innerUnit === undefined ? source : inner(innerUnit)), unit, false);
}

const primitive = (node: Node, unit: Unit): Step => reading(asDefined(node, unit));

/** The node's own step, with `wrap` around that of its inner node. */
const around =
  (wrap: (step: Step) => Step) =>
  (node: WrapperNode, unit: Unit): Step =>
    asDefined({ ...node, inner: wrapped(node.inner, unit, wrap) }, unit);

function pointerStep(node: PointerNode, unit: Unit): Step {
  const target = (step: Step): Step => enclosed("target", step, TARGET);
  return around(node.from === "last" ? (step) => undoing(target(step)) : target)(node, unit);
}

const RECORDERS: Walk<[unit: Unit], Step> = {
  leaf: primitive,
  wrapper: asDefined,
  value: asDefined,
  measure: asDefined,
  plain: (node, unit) => enclosed("plain", asDefined(node, unit)),
  until: (node, unit) => reading(traceless(asDefined(node, unit))),
  sequence: asDefined,
  struct: asDefined,
  choice: (node, unit) =>
    asDefined({ ...node, options: node.options.map((option) => wrapped(option, unit, undoing)) }, unit),
  permutation: (node, unit) => enclosed("permutation", asDefined(node, unit)),
  dispatch: asDefined,
  repeat: repeatStep,
  count: asDefined,
  each: asDefined,
  flatMap: asDefined,
  lazy: asDefined,
  region: regionStep,
  reparse: reparseStep,
  pointer: pointerStep,
  deferred: (node, unit) => lookingInside(asDefined(node, unit), recording(node.inner, unit)),
  bits: asDefined,
  peek: asDefined,
  not: around(traceless),
  expecting: around(undoing),
  memo: (node, unit) => memoStep(node, recording(node.inner, unit)),
  taggedFields: asDefined,
  recover: around(undoing),
};

/** The step that runs a node as the interpreter does, and logs it with the cursor's `FieldRecorder`. */
const recording: StepFor = /* @__PURE__ */ cachedIn(steps, (node, unit) => handlerFor(RECORDERS, node)(node, unit));

/** The step for a parser that a plain function calls or that `flatMap` chooses. */
export const callStep = (node: Node, unit: Unit): Step => enclosed("group", recording(node, unit));
