import { type Cursor, FAIL, type Step, type Unit } from "../core/cursor.js";
import type { GuardNode, Node, RegionNode, RepeatNode } from "../core/nodes.js";
import { buildStep, noteText, type StepFor } from "../interpret/index.js";
import { type Log, type Mark, type Scope, TARGET } from "./log.js";
import { placeOf, type Recorder } from "./recorder.js";

// A failure is undone in the log only where the grammar recovers from it. Wrapping every step would halve the depth
// of nesting that fits the native stack.

const recorderOf = (cursor: Cursor): Recorder => cursor.tracker as Recorder;

const scoped =
  (role: Scope["role"], step: Step, name?: string): Step =>
  (cursor) => {
    const recorder = recorderOf(cursor);
    const opened = recorder.open(cursor, role, name);
    return recorder.end(cursor, opened, step(cursor));
  };

const undoing =
  (step: Step, always = false): Step =>
  (cursor) => {
    const recorder = recorderOf(cursor);
    const { log } = recorder;
    const value = step(cursor);
    if (always || value === FAIL) recorder.log = log;
    return value;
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

/** A node that runs as `wrap` makes of the step for `inner`. */
const wrapped = (inner: Node, wrap: (step: Step) => Step): Node => ({ kind: "guard", rule: "early", inner, wrap });

function repeatStep(node: RepeatNode, build: (node: Node) => Step): Step {
  const till = node.till && wrapped(node.till, undoing);
  const separator = node.separator && wrapped(node.separator, (step) => scoped("separator", step));
  const item = node.unnamed ? wrapped(node.item, undoing) : node.item;
  const step = build({ ...node, item, till, separator });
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

/** The memo keeps the mark along with the value, so a hit can log it again. */
function memoStep(wrap: (inner: Step) => Step, inner: Step): Step {
  const remembered = wrap((cursor) => {
    const recorder = recorderOf(cursor);
    const opened = recorder.open(cursor, "group");
    const value = recorder.end(cursor, opened, inner(cursor));
    if (value === FAIL) return FAIL;
    const mark = recorder.log?.entry;
    recorder.log = opened.before;
    return [value, mark];
  });
  return (cursor) => {
    const result = remembered(cursor);
    if (result === FAIL) return FAIL;
    const [value, mark] = result as [unknown, Mark];
    recorderOf(cursor).add(mark);
    return value;
  };
}

function guardStep(node: GuardNode, unit: Unit, build: (node: Node) => Step): Step {
  const { rule, inner, wrap } = node;
  if (rule === "memo" && wrap) return memoStep(wrap, recording(inner, unit));
  if (rule === "not") return build({ ...node, inner: wrapped(inner, traceless) });
  return build(rule === "expecting" ? { ...node, inner: wrapped(inner, undoing) } : node);
}

function reparseStep(node: RegionNode, reparse: NonNullable<RegionNode["reparse"]>, unit: Unit): Step {
  const first = recording(node.source, unit);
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
      const value = scoped("other data", step)(cursor);
      // The failure is about to be reported afresh in the input, and should keep what was read before it.
      if (value === FAIL) recorder.log = recorder.verdict(cursor).log as Log;
      return value;
    };
  };
  return reparse(source, inner);
}

function recordingStep(node: Node, unit: Unit): Step {
  const build = (changed: Node): Step => noteText(changed, buildStep(changed, unit, recording));
  switch (node.kind) {
    case "number":
    case "varint":
    case "bitField":
    case "literal":
    case "regex":
    case "take":
    case "scan":
      return reading(build(node));
    case "until":
      return reading(traceless(build(node)));
    case "plain":
    case "permutation":
      return scoped(node.kind, build(node));
    case "choice":
      return build({ ...node, options: node.options.map((option) => wrapped(option, undoing)) });
    case "repeat":
      return repeatStep(node, build);
    case "guard":
      return guardStep(node, unit, build);
    case "region":
      return node.reparse ? reparseStep(node, node.reparse, unit) : build(node);
    case "pointer":
      return build({ ...node, inner: wrapped(node.inner, (step) => scoped("target", step, TARGET)) });
    case "span":
    case "value":
    case "measure":
    case "sequence":
    case "dispatch":
    case "count":
    case "map":
    case "flatMap":
    case "lazy":
    case "bits":
      return build(node);
  }
}

const steps = /* @__PURE__ */ new WeakMap<Node, Step[]>();

/** The step that runs a node as the interpreter does, and logs it with the cursor's `Recorder`. */
const recording: StepFor = (node, unit) => {
  const known = steps.get(node) ?? [];
  steps.set(node, known);
  known[unit] ??= recordingStep(node, unit);
  return known[unit];
};

/** The step for a parser that a plain function calls or that `flatMap` chooses. */
export const callStep = (node: Node, unit: Unit): Step => scoped("group", recording(node, unit));
