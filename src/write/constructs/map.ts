// `map`, `verify` and `scaled`: the inverse gives the inner value, and the function itself checks that.

import { factsOf } from "../../analysis/facts.js";
import { FAIL } from "../../core/cursor.js";
import { type Difference, describeDifference, differenceOf, isEqual } from "../../core/difference.js";
import { Rejection } from "../../core/tracker.js";
import type { MapNode } from "../../kinds/map.js";
import { asRead } from "../as-read.js";
import { isDeepList, wouldFlatten } from "../deep-lists.js";
import { call, doubting, type MakeUp, type Planner } from "../planner.js";
import { readBack, startOf } from "../read-back.js";
import { oneOf } from "../samples.js";
import { constrain, openSlots, type Slot, type Use } from "../slots.js";
import { writeSome } from "../solve/search.js";
import type { ConvertStep, PlanStep } from "../steps.js";
import type { Write, Writer } from "../writer.js";
import { withPinnedChoices } from "./choice.js";
import { isBentZero, mayRound, orAsZero } from "./number.js";

/** With `round`, a function and its inverse may lose this share of a number to floating-point error. */
const ARITHMETIC_ERROR = 1e-9;

/** The key of the writer's note on what each value under a map became through rounding. */
export const ROUNDED: object = {};

function planVerify(node: MapNode, inner: PlanStep): ConvertStep {
  const passes: Write = (writer, value) => writer.call(node.apply, asRead(writer, node.inner, value)) !== FAIL;
  const isFlat = !factsOf(node).recursive;
  const run: Write = (writer, value) =>
    isFlat && isDeepList(value)
      ? inner.run(writer, value) && passes(writer, value)
      : passes(writer, value) && inner.run(writer, value);
  return { op: "convert", node, inner, run };
}

const ONE_WAY_MAP = { part: "a map without an inverse", remedy: "pass the inverse as its third argument" };

/** Without an inverse only a size or a selector can be written, by looking for an input that gives it. */
function planOneWay(node: MapNode, planner: Planner): PlanStep {
  const { apply, oneWay = ONE_WAY_MAP } = node;
  const inner = planner.solvable(node.inner);
  return call(node, (writer, value) => {
    if (writer.search.depth === 0) return writer.cannotReverse(oneWay.part, oneWay.remedy);
    const size = typeof value === "number" ? value : undefined;
    return (
      writeSome(writer, inner, {
        wanted: [],
        size,
        measure: apply,
        accepts: (input) => isEqual(apply(input), value),
      }) !== FAIL
    );
  });
}

const WRONG_INVERSE = { advice: "check the inverse of its map, which does not lead back to it" };

/**
 * For a value that comes back from its inverse and its function as `again`. On trial, it must belong to another
 * alternative. Otherwise an outer map may yet turn `again` into the right value, so the read-back decides.
 */
function differs(writer: Writer, value: unknown, again: unknown): boolean {
  if (again === 0 && isBentZero(writer, value)) return true;
  if (writer.tentative === 0) return writer.doubt() && writer.suspect(value, WRONG_INVERSE);
  return (
    again !== FAIL &&
    writer.refuse(() => `${describeDifference(differenceOf(value, again) as Difference, true)}; check the inverse`)
  );
}

function planInverse(node: MapNode, inverse: (value: unknown) => unknown, inner: PlanStep): ConvertStep {
  const isFlat = !factsOf(node).recursive;
  const run: Write = (writer, value) => {
    if (isFlat && wouldFlatten(inverse, value)) return writer.expect("a value that is no list", value);
    const input = writer.call(inverse, value);
    if (input === FAIL || !inner.run(writer, input)) return false;
    const again = writer.call(node.apply, asRead(writer, node.inner, input));
    return isEqual(again, value) || differs(writer, value, again);
  };
  return {
    op: "convert",
    node,
    inner,
    run: node.below === undefined && !node.nearest && !node.edges ? run : orAsZero(run),
  };
}

const isClose = (left: unknown, right: unknown): boolean =>
  typeof left === "number" &&
  typeof right === "number" &&
  Math.abs(left - right) <= ARITHMETIC_ERROR * Math.max(1, Math.abs(left));

function noteRounded(writer: Writer, value: unknown, rounded: unknown): true {
  const notes = writer.notesOf<unknown[]>(ROUNDED);
  const known = notes.get(value) ?? [];
  if (!known.some((one) => isEqual(one, rounded))) notes.set(value, [...known, rounded]);
  return true;
}

/**
 * For a map over a float that may be rounded. What its bytes read back as is noted, so that the read-back accepts it.
 */
function planRounding(node: MapNode, inverse: (value: unknown) => unknown, inner: PlanStep): PlanStep {
  return call(node, (writer, value) => {
    const start = startOf(writer);
    const input = writer.call(inverse, value);
    if (input === FAIL || !inner.run(writer, input)) return false;
    const again = writer.call(node.apply, asRead(writer, node.inner, input));
    if (differenceOf(value, again, isClose)) return differs(writer, value, again);
    const rounded = writer.call(() => readBack(writer, node, start), value);
    return rounded === FAIL ? writer.doubt() : noteRounded(writer, value, rounded);
  });
}

/**
 * A scaled value between two steps takes the nearest with `round`, and is refused with that remedy without it. A size
 * or a selector must be met exactly either way.
 */
function planScaled(exact: ConvertStep, nearest: (value: unknown) => unknown, round: boolean): PlanStep {
  const { node, inner } = exact;
  const isBetweenSteps = (value: unknown): boolean =>
    node.inverse?.(value) instanceof Rejection && !(nearest(value) instanceof Rejection);
  const refusing: Write = (writer, value) =>
    exact.run(writer, value) ||
    (writer.search.depth === 0 &&
      isBetweenSteps(value) &&
      writer.reword((reason) => `${reason}; pass { round: true }`));
  const rounding: Write = (writer, value) => {
    if (writer.search.depth > 0) return exact.run(writer, value);
    const input = writer.call(nearest, value);
    if (input === FAIL || !inner.run(writer, input)) return false;
    const rounded = node.apply(input);
    return Object.is(rounded, value) || (noteRounded(writer, value, rounded) && writer.doubt());
  };
  return round ? call(node, rounding) : { ...exact, run: refusing };
}

export function planMap(node: MapNode, planner: Planner): PlanStep {
  const { role, inverse, nearest } = node;
  if (role !== "verify" && !inverse) return planOneWay(node, planner);
  const [inner, rounds] = [planner.step(node.inner), mayRound(node.inner, planner)];
  if (inverse && nearest) return planScaled(planInverse(node, inverse, inner), nearest, planner.round);
  if (inverse) return (rounds ? planRounding : planInverse)(node, inverse, inner);
  // The test is handed the number before it is rounded.
  return rounds ? doubting(planVerify(node, inner)) : planVerify(node, inner);
}

/** A field that holds a pointer cannot wait, since the offsets that are derived from it would then count as free. */
const canWait = (slots: readonly Slot[]): boolean =>
  slots.length > 0 && slots.every(({ field: { node } }) => !node || !factsOf(node).points);

export function makeUpMap(node: MapNode, planner: Planner): MakeUp {
  const { role, apply, only, edges, below } = node;
  const [own, inner] = [planner.solvable(node), planner.solvable(node.inner)];
  const goal = { wanted: [], accepts: (input: unknown) => !(apply(input) instanceof Rejection) };
  const check: Use | undefined =
    node.inner.kind === "value" && role !== "map"
      ? { role: "check", expr: node.inner.expr, meets: goal.accepts, wanted: () => (only === undefined ? [] : [only]) }
      : undefined;
  return (writer) => {
    const { generation, numberBound, dice } = writer.choices;
    // A check of a hidden field must not settle it, since the parts that decide it may come later.
    if (check && !generation && canWait(openSlots(check.expr, writer.frame))) return constrain(writer, check, 0);
    if (edges && generation && !numberBound && dice(4) === 3) return own.write(writer, oneOf(dice, edges));
    if (below && generation && numberBound) return own.write(writer, dice(Math.min(numberBound, below)));
    if (only !== undefined) return inner.write(writer, only);
    // A part with a pointer cannot be read back on its own, so its check is left to the parse of the whole input.
    if (role === "map" || factsOf(node.inner).points) return inner.makeUp(writer);
    return withPinnedChoices(writer, node.inner, () => writeSome(writer, inner, goal) !== FAIL);
  };
}
