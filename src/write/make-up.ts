// The walk that writes some input for a node that has no value: a hidden or discarded part, or all of a test input.

import { FAIL } from "../core/cursor.js";
import type { ByKind, Node } from "../kinds/node.js";
import { writeInUnit } from "./constructs/bits.js";
import { makeUpTaken } from "./constructs/bytes.js";
import { writeChecksummed } from "./constructs/checksum.js";
import { makeUpChoice } from "./constructs/choice.js";
import { makeUpDispatch } from "./constructs/dispatch.js";
import { writeMembers } from "./constructs/each.js";
import { makeUpFlatMap } from "./constructs/flat-map.js";
import { makeUpEach, makeUpRepeat } from "./constructs/list.js";
import { cover } from "./constructs/lookahead.js";
import { makeUpMapped } from "./constructs/map.js";
import { makeUpInteger, makeUpNumber } from "./constructs/number.js";
import { makeUpPermutation } from "./constructs/permutation.js";
import { writePointer } from "./constructs/pointer.js";
import { makeUpRecursive } from "./constructs/recursion.js";
import { makeUpRegion, makeUpReparsed } from "./constructs/region.js";
import { makeUpRow } from "./constructs/row.js";
import { makeUpScanned, makeUpUntil } from "./constructs/scan.js";
import { chooseSize } from "./constructs/size.js";
import { writeStateItem, writeStateLoop } from "./constructs/state.js";
import { makeUpTaggedFields } from "./constructs/tagged-fields.js";
import { makeUpEcho, makeUpMeasure } from "./constructs/value.js";
import { makeUpInner, writeTaught } from "./constructs/wrappers.js";
import { offsetting } from "./demands.js";
import { WRAP_IT } from "./refusal.js";
import { resolve } from "./slots.js";
import { writeSample } from "./solve/search.js";
import { madeUp } from "./steps.js";
import type { Writer } from "./writer.js";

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
