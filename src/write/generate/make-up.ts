// The walk that writes some input for a node that has no value: a hidden or discarded part, or all of a test input.

import { regionOf } from "../../analysis/edges.js";
import { factsOf } from "../../analysis/facts.js";
import { FAIL } from "../../core/cursor.js";
import { Rejection } from "../../core/tracker.js";
import type { EchoNode } from "../../kinds/echo.js";
import type { MapNode } from "../../kinds/map.js";
import type { MeasureNode } from "../../kinds/measure.js";
import type { ByKind, Node, WrapperNode } from "../../kinds/node.js";
import type { RegionNode } from "../../kinds/region.js";
import type { ReparseNode } from "../../kinds/reparse.js";
import { nameOfItem, type Row } from "../../kinds/support/rows.js";
import { layoutOf, writeScoped } from "../layout/fields.js";
import { writeMembers } from "../layout/members.js";
import { writePointer } from "../layout/pointers.js";
import { writeChecksummed, writeInUnit, writeReparsed, writeThenMeasure, writeToFit } from "../layout/regions.js";
import { WRAP_IT, writeTaught } from "../layout/runs.js";
import { cover } from "../layout/selectors.js";
import { writeAt } from "../layout/sites.js";
import { writeStateItem, writeStateLoop } from "../layout/state.js";
import { offsetting, sizing } from "../solve/demands.js";
import { writeSample, writeSome } from "../solve/search.js";
import { knownSize, resolve } from "../solve/slots.js";
import type { Writer } from "../writer.js";
import { makeUpChoice, makeUpDispatch, makeUpFlatMap, makeUpRecursive, withPinnedChoices } from "./branches.js";
import { makeUpEach, makeUpInteger, makeUpNumber, makeUpScanned, makeUpTaken, makeUpUntil } from "./leaves.js";
import { makeUpPermutation, makeUpRepeat } from "./loops.js";
import { madeUp } from "./parts.js";
import { oneOf } from "./samples.js";
import { chooseSize } from "./sizes.js";
import { makeUpTaggedFields } from "./tagged-fields.js";

function makeUpRow(node: Row, writer: Writer): boolean {
  if (node.kind === "struct" && node.scopes) {
    return writeScoped(writer, layoutOf(node, true), node.items.map(madeUp));
  }
  const failed = node.items.findIndex((item, index) => !writeAt(writer, node, index, madeUp(item), undefined));
  const name = failed < 0 ? undefined : nameOfItem(node, failed);
  return name === undefined ? failed < 0 : writer.under(name);
}

function makeUpMapped(node: MapNode, writer: Writer): boolean {
  const { inner, role, apply, only, edges, below } = node;
  const { generation, numberBound, dice } = writer.choices;
  if (edges && generation && !numberBound && dice(4) === 3) return writer.put(node, oneOf(dice, edges));
  if (below && generation && numberBound) return writer.put(node, dice(Math.min(numberBound, below)));
  if (only !== undefined) return writer.put(inner, only);
  // What holds a pointer cannot be read back on its own, so only the parse of the whole input can check it.
  if (role === "map" || factsOf(inner).points) return writer.makeUp(inner);
  const goal = { wanted: [], accepts: (input: unknown) => !(apply(input) instanceof Rejection) };
  return withPinnedChoices(writer, inner, () => writeSome(writer, inner, goal) !== FAIL);
}

/** Made-up data can be made again until it suits the size, or else be made for a size that is chosen first. */
function makeUpRegion(node: RegionNode, writer: Writer): boolean {
  const inner = madeUp(node.inner);
  const isOpen = knownSize(writer, node.size) < 0;
  return writer.firstOf(writer.choices.generation ? 12 : 2, (attempt) => {
    if (isOpen && attempt % 2 === 0) return writeThenMeasure(writer, node, sizing(node.size), inner, undefined);
    const chosen = chooseSize(writer, node.size);
    return chosen >= 0 && writeToFit(writer, node, inner, undefined, chosen);
  });
}

function makeUpReparsed(node: ReparseNode, writer: Writer): boolean {
  const region = regionOf(node);
  const fromInside = (): boolean =>
    region ? makeUpRegion(region, writer) : writeReparsed(writer, node, madeUp(node.inner), undefined);
  return writer.firstOf(5, (attempt) => (attempt < 4 ? fromInside() : writer.makeUp(node.source)));
}

function makeUpMeasure({ what }: MeasureNode, writer: Writer): boolean {
  if (what === "position") writer.offsetUsedAt = writer.out.pos;
  return true;
}

function makeUpEcho({ ref, bytesOf }: EchoNode, writer: Writer): boolean {
  const held = resolve(writer, ref.expr);
  return held !== FAIL && writer.out.append(bytesOf(held));
}

const makeUpInner = ({ inner }: WrapperNode, writer: Writer): boolean => writer.makeUp(inner);

const MAKERS: ByKind<[writer: Writer], boolean> = {
  number: makeUpNumber,
  varint: (node, writer) => makeUpInteger(writer, node),
  bitField: (node, writer) => makeUpInteger(writer, node),
  literal: ({ bytes }, writer) => writer.out.append(bytes),
  regex: (_, writer) => writer.cannotReverse("a regex whose text is not kept", WRAP_IT),
  value: ({ expr }, writer) => !writer.choices.generation || resolve(writer, expr) !== FAIL,
  measure: makeUpMeasure,
  plain: (_, writer) => writer.cannotReverse("a plain function", WRAP_IT),
  take: makeUpTaken,
  scan: makeUpScanned,
  until: makeUpUntil,
  sequence: makeUpRow,
  struct: makeUpRow,
  choice: makeUpChoice,
  permutation: makeUpPermutation,
  dispatch: makeUpDispatch,
  repeat: makeUpRepeat,
  count: ({ item, size }, writer) => makeUpEach(writer, chooseSize(writer, size), () => item),
  each: (node, writer) => writeMembers(writer, node, madeUp(node.item)),
  map: makeUpMapped,
  flatMap: makeUpFlatMap,
  span: makeUpInner,
  lazy: makeUpRecursive,
  region: makeUpRegion,
  reparse: makeUpReparsed,
  pointer: (node, writer) =>
    writePointer(writer, node, { offset: offsetting(node.offset), target: madeUp(node.inner), yields: true }),
  deferred: makeUpInner,
  bits: (node, writer) => writeInUnit(writer, node, madeUp(node.inner), undefined),
  peek: ({ inner }, writer) => !writer.choices.generation?.covers || cover(writer, () => writer.makeUp(inner)),
  not: () => true,
  cut: makeUpInner,
  complete: makeUpInner,
  context: ({ inner, label }, writer) => writer.makeUp(inner) || writer.under(label),
  expecting: makeUpInner,
  progress: makeUpInner,
  memo: makeUpInner,
  early: makeUpInner,
  writable: (node, writer) =>
    writer.firstOf(2, (attempt) => (attempt === 0 ? writer.makeUp(node.inner) : writeTaught(writer, node, undefined))),
  checksum: (node, writer) => writeChecksummed(writer, node, madeUp(node.body), undefined),
  echo: makeUpEcho,
  taggedFields: makeUpTaggedFields,
  stateLoop: (node, writer) => writeStateLoop(writer, node, madeUp(node.inner)),
  stateItem: (node, writer) => writeStateItem(writer, node, () => writeSample(writer, node.inner, false)),
  recover: makeUpInner,
};

/** Backtracking gives up on one test input after about this many nodes. */
const MOST_EFFORT = 100_000;

/** Writes input that a node is likely to accept, which only a parse can confirm. */
export function makeUp(writer: Writer, node: Node): boolean {
  const { choices } = writer;
  const { generation } = choices;
  if (!generation) return MAKERS[node.kind](node as never, writer);
  choices.steps++;
  if (++choices.effort > MOST_EFFORT + 1000 * generation.maxLength)
    return writer.giveUp(() => "no valid input was found for it");
  const make = (): boolean => {
    const supplied = generation.supply(node, choices.dice);
    return supplied ? writer.out.append(supplied) : MAKERS[node.kind](node as never, writer);
  };
  return generation.watch ? generation.watch(writer, node, make) : make();
}
