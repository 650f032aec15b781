// The walk that writes some input for a node that has no value: a hidden or discarded part, or all of a test input.

import type { Node } from "../kinds/node.js";
import { handlerFor, type Walk } from "../kinds/support/walk.js";
import type { KindWith, LEAF } from "../kinds/traits.js";
import { makeUpBits } from "./constructs/bits.js";
import { makeUpTake } from "./constructs/bytes.js";
import { makeUpChecksum } from "./constructs/checksum.js";
import { makeUpChoice } from "./constructs/choice.js";
import { makeUpDispatch } from "./constructs/dispatch.js";
import { makeUpEach } from "./constructs/each.js";
import { makeUpFlatMap } from "./constructs/flat-map.js";
import { makeUpCount, makeUpRepeat } from "./constructs/list.js";
import { makeUpPeek } from "./constructs/lookahead.js";
import { makeUpMap } from "./constructs/map.js";
import { makeUpInteger, makeUpNumber } from "./constructs/number.js";
import { makeUpPermutation } from "./constructs/permutation.js";
import { makeUpPointer, pointerParts, writePointer } from "./constructs/pointer.js";
import { makeUpLazy } from "./constructs/recursion.js";
import { makeUpRegion, makeUpReparse } from "./constructs/region.js";
import { makeUpRow } from "./constructs/row.js";
import { makeUpScan, makeUpUntil } from "./constructs/scan.js";
import { makeUpStateItem, makeUpStateLoop } from "./constructs/state.js";
import { makeUpTaggedFields } from "./constructs/tagged-fields.js";
import { makeUpEcho, makeUpMeasure, makeUpValue } from "./constructs/value.js";
import { makeUpContext, makeUpInner, makeUpWritable } from "./constructs/wrappers.js";
import type { MakeUp, Planner } from "./planner.js";
import { WRAP_IT } from "./refusal.js";
import type { Solvable } from "./solve/search.js";
import type { PlanStep } from "./steps.js";

const irreversible =
  (part: string): MakeUp =>
  (writer) =>
    writer.cannotReverse(part, WRAP_IT);

const MAKERS: Walk<[planner: Planner], MakeUp, KindWith<typeof LEAF>> = {
  wrapper: makeUpInner,
  number: makeUpNumber,
  varint: makeUpInteger,
  bitField: makeUpInteger,
  literal:
    ({ bytes }) =>
    (writer) =>
      writer.out.append(bytes),
  regex: () => irreversible("a regex whose text is not kept"),
  value: makeUpValue,
  measure: makeUpMeasure,
  plain: () => irreversible("a plain function"),
  take: makeUpTake,
  scan: makeUpScan,
  until: makeUpUntil,
  echo: makeUpEcho,
  sequence: makeUpRow,
  struct: makeUpRow,
  choice: makeUpChoice,
  permutation: makeUpPermutation,
  dispatch: makeUpDispatch,
  taggedFields: makeUpTaggedFields,
  repeat: makeUpRepeat,
  count: makeUpCount,
  each: makeUpEach,
  map: makeUpMap,
  flatMap: makeUpFlatMap,
  lazy: makeUpLazy,
  region: makeUpRegion,
  reparse: makeUpReparse,
  pointer: makeUpPointer,
  deferred: makeUpInner,
  bits: makeUpBits,
  peek: makeUpPeek,
  not: () => () => true,
  context: makeUpContext,
  writable: makeUpWritable,
  checksum: makeUpChecksum,
  stateLoop: makeUpStateLoop,
  stateItem: makeUpStateItem,
};

/** Both ways to write a node. Each is planned when it first runs, since most nodes are never made up or solved for. */
export function solvableOf(node: Node, planner: Planner): Solvable {
  let step: PlanStep | undefined;
  let makeUp: MakeUp | undefined;
  return {
    node,
    write(writer, value) {
      step ??= planner.step(node);
      return step.run(writer, value);
    },
    makeUp(writer) {
      const { generation } = writer.choices;
      makeUp ??= handlerFor(MAKERS, node)(node, planner);
      return generation ? generation.around(writer, node, makeUp) : makeUp(writer);
    },
    peeked: node.kind === "peek" ? planner.solvable(node.inner) : undefined,
    pointer:
      node.kind === "pointer"
        ? {
            target: planner.solvable(node.inner),
            write: (writer, target) => writePointer(writer, node, pointerParts(node, planner, target)),
          }
        : undefined,
  };
}
