// The functions that generated code calls at run time.

import { nearestFloat, numberWriter } from "../../codecs/numbers.js";
import { utf8Length, writeUtf8 } from "../../codecs/utf8.js";
import { isUuid, uuidWriter } from "../../codecs/uuid.js";
import { type VarintWriter, varintWriter } from "../../codecs/varints.js";
import { isStackOverflow } from "../../core/active.js";
import { FAIL, type Unit } from "../../core/cursor.js";
import { isEqual } from "../../core/difference.js";
import { evaluate, type FieldExpr, type Frame, frameOf, newFrame, type Scope } from "../../core/refs.js";
import { Rejection } from "../../core/tracker.js";
import { toSize } from "../../kinds/support/size.js";
import { listFrom } from "../../run/helpers.js";
import { asRead } from "../as-read.js";
import { VARIANT_KEYS } from "../constructs/dispatch.js";
import { sizeStore } from "../constructs/number.js";
import { checkKeys, visibleNames } from "../constructs/row.js";
import { bytesFor } from "../constructs/text.js";
import { copy } from "../copy.js";
import { wouldFlatten } from "../deep-lists.js";
import type { HiddenField } from "../hidden-field.js";
import { addNeed, Slot, settle, type Use } from "../slots.js";
import { type Answer, isKey } from "../solve/answers.js";
import { invert } from "../solve/goal.js";
import { solveOnLine } from "../solve/line.js";
import type { Writer } from "../writer.js";

/** No size and no index of a case. A variable for one holds this until its use is reached. */
export const UNUSED = -2;

/** What the variable for a use's key holds until the use is reached. A value may be any number. */
export const unusedKey = ({ role }: Use): unknown => (role === "value" ? FAIL : UNUSED);

/**
 * Solves a field as the closures would, which also keeps the answer. `inputs` are the other fields that its uses read.
 */
export function solveApart(
  writer: Writer,
  field: HiddenField,
  unit: Unit,
  scopes: readonly Scope[],
  uses: readonly (readonly [use: Use, key: unknown])[],
  inputs: readonly (readonly [field: FieldExpr, value: unknown])[],
): Pick<Answer, "value" | "piece"> | undefined {
  const outer = inputs.reduce((parent: Frame | undefined, [{ scope }]) => newFrame([scope], [], parent), undefined);
  const frame = newFrame(scopes, [], outer);
  for (const [input, value] of inputs) if (value !== undefined) frameOf(input, frame).values[input.index] = value;
  const slot = new Slot(field, frame, unit);
  frame.values[field.index] = slot;
  const { length } = writer.undos;
  for (const [use, key] of uses) if (key !== unusedKey(use)) addNeed(writer, slot, { use, key, frame });
  const isSolved = settle(writer, slot);
  writer.undos.length = length;
  return isSolved ? { value: frame.values[field.index], piece: slot.piece } : undefined;
}

/** Room for the longest varint, which has 128 bits. */
const varintBytes = new Uint8Array(19);

export function patchVarint(
  writer: Writer,
  write: VarintWriter,
  mark: number,
  reserved: number,
  size: number,
): boolean {
  return writer.patch({ mark, size: reserved, id: -1 }, varintBytes, write(varintBytes, 0, size as never));
}

export const indexesOf = (names: readonly unknown[]): Map<unknown, number> =>
  new Map(names.map((name, index) => [name, index]));

/**
 * All of the library that generated writers use as constants. Code that was compiled ahead of time needs it too, so
 * nothing here may import the emitters.
 */
export const WRITING_HELPERS = {
  FAIL,
  invert,
  Number,
  Rejection,
  bytesFor,
  evaluate,
  newFrame,
  sizeStore,
  solveOnLine,
  VARIANT_KEYS,
  asRead,
  checkKeys,
  copy,
  indexesOf,
  isEqual,
  isKey,
  isStackOverflow,
  isUuid,
  listFrom,
  nearestFloat,
  numberWriter,
  patchVarint,
  solveApart,
  toSize,
  utf8Length,
  uuidWriter,
  varintWriter,
  visibleNames,
  wouldFlatten,
  writeUtf8,
};
