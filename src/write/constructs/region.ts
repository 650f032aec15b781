// `within`, `lengthValue` and `mapParser`: the body is written, and then measured or padded to a size that is known.

import { regionOf } from "../../analysis/edges.js";
import { factsOf } from "../../analysis/facts.js";
import { BYTES, type Unit } from "../../core/cursor.js";
import type { Node } from "../../kinds/node.js";
import type { RegionNode } from "../../kinds/region.js";
import type { ReparseNode } from "../../kinds/reparse.js";
import { inlineSize } from "../../kinds/support/analysis.js";
import { SIZE, sizing } from "../demands.js";
import { type Rewrite, rewriteConverted, rewriteGuided } from "../original/editor.js";
import { call, type MakeUp, type Planner } from "../planner.js";
import { readBack, type Start, startOf, textOf } from "../read-back.js";
import { knownSize } from "../slots.js";
import type { PlanStep, RegionStep } from "../steps.js";
import type { Part, Write, Writer } from "../writer.js";
import { type Bounds, writeWithHeap } from "./heap.js";
import { chooseSize, planSize } from "./size.js";

/** In data that a function has decoded, as `transformed` does, offsets count from the start of that data. */
const boundsOf = (node: Node, size: number | undefined): Bounds => ({
  size,
  isInput: node.kind === "reparse" && node.source.kind === "map",
  skipsRest: node.kind === "reparse" || (node.kind === "region" && !node.exact),
});

/** The rest of a region without pointers is not the heap of the region around it. */
function withoutHeap(writer: Writer, inner: Part, value: unknown): boolean {
  const { pass } = writer.layout;
  if (!pass?.open) return inner.run(writer, value);
  const { open } = pass;
  pass.open = undefined;
  const written = inner.run(writer, value);
  pass.open = open;
  return written;
}

/** Writes the inside of a region that starts at `start`, and gives its size, or -1 after a refusal. */
export function writeInside(
  writer: Writer,
  node: Node,
  inner: Part,
  value: unknown,
  size?: number,
  start = writer.out.length,
): number {
  const { out } = writer;
  const { regionStart, regionEnd, offsetUsedAt } = writer.place;
  const { length } = out;
  writer.place.regionStart = start;
  writer.place.regionEnd = size === undefined ? undefined : start + size;
  const written =
    node.kind !== "bits" && factsOf(node).points
      ? writeWithHeap(writer, boundsOf(node, size), () => inner.run(writer, value))
      : withoutHeap(writer, inner, value);
  writer.place.regionStart = regionStart;
  writer.place.regionEnd = regionEnd;
  // Padding that counts from the region's start does not care where the region ends up.
  if (writer.place.offsetUsedAt !== offsetUsedAt && factsOf(node).place === 0) writer.place.offsetUsedAt = offsetUsedAt;
  return written ? out.length - length : -1;
}

/** Whether `padDigits` could succeed. */
export const mayPadDigits = (inner: Node, unit: Unit): boolean =>
  unit === BYTES && inlineSize(inner, unit) === undefined;

/** Widens a number that was written as text to `size`, as 7 to "007", if it reads back the same. */
function padDigits(writer: Writer, inner: Node, value: unknown, start: Start, size: number): boolean {
  const { out } = writer;
  if ((typeof value !== "number" && typeof value !== "bigint") || !mayPadDigits(inner, out.unit)) return false;
  const written = out.cut(start.mark);
  const signs = written[0] === 0x2d ? 1 : 0;
  const padded =
    out.append(written.subarray(0, signs)) &&
    out.pad(size - written.length, 0x30) &&
    out.append(written.subarray(signs));
  if (padded && Object.is(readBack(writer, inner, start), value)) return writer.doubt();
  out.rewind(start.mark);
  out.append(written);
  return false;
}

/** Only this many of the hidden runs in a region are tried. */
const MOST_STRETCHED = 16;

/**
 * Writes the inside of a region again, with one hidden run such as `space0` stretched by `lack`. `write` gives the size
 * that is still lacking. The output is as it was if that fails.
 */
function stretchToFit(writer: Writer, lack: number, isKept: boolean, write: () => number): boolean {
  const { choices } = writer;
  let hasMore = true;
  const lackWith = (skip: number, extra: number): number => {
    const [stretch, checkpoint] = [{ skip, extra, isKept }, writer.checkpoint()];
    choices.stretch = stretch;
    const left = write();
    choices.stretch = undefined;
    hasMore = stretch.skip < 0;
    if (left !== 0) writer.rollback(checkpoint);
    return left;
  };
  for (let skip = 0; hasMore && skip < MOST_STRETCHED && !writer.hopeless; skip++) {
    // An item may take several bytes, and a count in front of it may grow too. So the secant method finds their number.
    let [[before, lackBefore], extra] = [[0, lack], Math.sign(lack)];
    for (let tries = 0; tries < 4 && Number.isFinite(extra) && extra !== before; tries++) {
      const left = lackWith(skip, extra);
      if (left === 0) return writer.doubt();
      [before, lackBefore, extra] = [extra, left, extra + Math.round((left * (extra - before)) / (lackBefore - left))];
    }
  }
  return false;
}

/** Where the data of a region comes from, which says how it may be made to fit. */
type Fitting = "given" | "made up" | "rewritten";

/** Writes a region whose size is decided already. */
function writeToFit(
  writer: Writer,
  node: RegionNode,
  inner: Part,
  value: unknown,
  size: number,
  fitting: Fitting,
): boolean {
  const [start, checkpoint, { choices }] = [startOf(writer), writer.checkpoint(), writer];
  const write = (): number => {
    const used = writeInside(writer, node, inner, value, size);
    return used < 0 ? Number.NaN : size - used;
  };
  let lack = write();
  if (lack === 0 || Number.isNaN(lack)) return lack === 0;
  // Fields of a fixed width keep their style: "   17" becomes "    5", and "00017" becomes "00005".
  if (fitting === "rewritten") {
    writer.rollback(checkpoint);
    if (stretchToFit(writer, lack, true, write)) return true;
    lack = write();
  }
  if (lack > 0 && node.fill === undefined && padDigits(writer, node.inner, value, start, size)) return true;
  if (writer.hopeless) return false;
  if (lack > 0 && !node.exact) {
    // The parser may read on into the padding.
    if (factsOf(node.inner).stops !== 0n) writer.doubt();
    return writer.out.pad(lack, node.fill);
  }
  if (lack > 0 && !choices.generation && (fitting === "made up" || writer.mayBend())) {
    writer.rollback(checkpoint);
    if (stretchToFit(writer, lack, false, write)) return true;
    if (writer.hopeless) return false;
  }
  if (node.size.kind === "value")
    writer.clues.unmet = { use: { ...SIZE, expr: node.size.expr }, key: size - lack, frame: writer.frame };
  return writer.refuse(() => `the region's size is ${size}, but its data takes ${size - lack}; make them agree`);
}

/** `writeToFit`, whose runs cannot stretch for the sake of a region further out. */
function writeFitted(writer: Writer, ...rest: [RegionNode, Part, unknown, number, Fitting]): boolean {
  const { stretch } = writer.choices;
  writer.choices.stretch = undefined;
  const written = writeToFit(writer, ...rest);
  writer.choices.stretch = stretch;
  return written;
}

/** Writes a region, and then its size in front of it. */
function writeThenMeasure(writer: Writer, node: RegionNode, size: Part, inner: Part, value: unknown): boolean {
  const takesRoom = node.size.kind !== "value" && node.size.kind !== "measure";
  const hole = takesRoom ? writer.reserve(inlineSize(node.size, writer.out.unit)) : undefined;
  const used = takesRoom && !hole ? -1 : writeInside(writer, node, inner, value);
  if (used < 0) return false;
  return hole ? writer.patchWith(hole, () => size.run(writer, used)) : size.run(writer, used);
}

/** Writes the inner data of `mapParser`, and hands it to the parser that would have given it. */
function writeReparsed(writer: Writer, node: ReparseNode, writeSource: Write, inner: Part, value: unknown): boolean {
  const { source } = node;
  const start = startOf(writer);
  const used = writeInside(writer, node, inner, value);
  if (used < 0) return false;
  const size = source.kind === "take" || source.kind === "scan" ? source.size : undefined;
  const width = size ? knownSize(writer, size) : source.kind === "scan" ? source.min : 0;
  if (used < width) padDigits(writer, node.inner, value, start, width);
  const bytes = writer.out.cut(start.mark);
  const asText = (): unknown => textOf(bytes);
  const givesText = source.kind === "take" || ("text" in source && Boolean(source.text));
  return writer.firstOf(2, (attempt) => writeSource(writer, (attempt === 0) === givesText ? asText() : bytes));
}

export function planRegion(node: RegionNode, planner: Planner): RegionStep {
  const [size, body] = [planSize(node.size, planner), planner.step(node.inner)];
  const run: Write = (writer, value) => {
    const known = knownSize(writer, node.size);
    return known >= 0
      ? writeFitted(writer, node, body, value, known, planner.keeping ? "rewritten" : "given")
      : writeThenMeasure(writer, node, size, body, value);
  };
  return {
    op: "region",
    node,
    size,
    body,
    isSelfEnding: factsOf(node.inner).points && planner.follow.of(node.inner).stops === 0n,
    run,
  };
}

export function planReparse(node: ReparseNode, planner: Planner): PlanStep {
  const region = regionOf(node);
  if (region) return planRegion(region, planner);
  const [source, inner] = [planner.solvable(node.source), planner.step(node.inner)];
  return call(node, (writer, value) => writeReparsed(writer, node, source.write, inner, value));
}

/**
 * It takes turns at two ways: to make the data and then write its size, and to choose a size and make data that fits.
 */
export function makeUpRegion(node: RegionNode, planner: Planner): MakeUp {
  const [size, inner] = [sizing(node.size, planner), planner.madeUp(node.inner)];
  return (writer) => {
    const isOpen = knownSize(writer, node.size) < 0;
    return writer.firstOf(writer.choices.generation ? 12 : 2, (attempt) => {
      if (isOpen && attempt % 2 === 0) return writeThenMeasure(writer, node, size, inner, undefined);
      const chosen = chooseSize(writer, node.size, planner);
      return chosen >= 0 && writeFitted(writer, node, inner, undefined, chosen, "made up");
    });
  };
}

export function makeUpReparse(node: ReparseNode, planner: Planner): MakeUp {
  const [region, source] = [regionOf(node), planner.solvable(node.source)];
  const fromInside: MakeUp = region
    ? makeUpRegion(region, planner)
    : (writer) => writeReparsed(writer, node, source.write, planner.madeUp(node.inner), undefined);
  return (writer) => writer.firstOf(5, (attempt) => (attempt < 4 ? fromInside : source.makeUp)(writer));
}

export const rewriteReparse: Rewrite<ReparseNode> = (node, ...rest) =>
  (regionOf(node) ? rewriteGuided : rewriteConverted)(node, ...rest);
