import { nearestFloat, numberWriter } from "../../codecs/numbers.js";
import { utf8Length, writeUtf8 } from "../../codecs/utf8.js";
import { isUuid, uuidWriter } from "../../codecs/uuid.js";
import { type VarintWriter, varintWriter } from "../../codecs/varints.js";
import { isStackOverflow } from "../../core/active.js";
import type { Unit } from "../../core/cursor.js";
import { isEqual } from "../../core/difference.js";
import { newFrame, type Scope } from "../../core/refs.js";
import { Rejection } from "../../core/tracker.js";
import { toSize } from "../../kinds/support/size.js";
import { listFrom } from "../../run/helpers.js";
import { asRead } from "../as-read.js";
import { VARIANT_KEYS } from "../constructs/dispatch.js";
import { checkKeys, visibleNames } from "../constructs/row.js";
import { copy, type Piece } from "../output.js";
import { Slot, settle, type Use } from "../slots.js";
import { type Answer, isKey } from "../solve/answers.js";
import type { HiddenField } from "../solve/settle.js";
import type { ConstantStep } from "../steps.js";
import type { Writer } from "../writer.js";

/** What a variable holds until its use is reached. It is no size, and no index of a case. */
export const UNUSED = -2;

/** Solves a field as the closures would, which also keeps the answer. Gives its bytes, or `undefined`. */
export function solveApart(
  writer: Writer,
  field: HiddenField,
  unit: Unit,
  scopes: readonly Scope[],
  uses: readonly Use[],
  keys: unknown[],
): Piece | undefined {
  const frame = newFrame(scopes, [], undefined);
  const slot = new Slot(field, frame, unit);
  frame.values[field.index] = slot;
  for (const [index, key] of keys.entries()) if (key !== UNUSED) slot.needs.push({ use: uses[index], key, frame });
  const { length } = writer.undos;
  const piece = settle(writer, slot) ? slot.piece : undefined;
  writer.undos.length = length;
  return piece;
}

const varintBytes = new Uint8Array(16);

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

/** The bytes that generated code holds in place of a step, if they can be found. */
export function answerFor(step: ConstantStep, scratch: Writer): Answer | undefined {
  try {
    return step.find(scratch);
  } catch {
    // The closure throws the same error if and when a value gets there.
    return undefined;
  }
}

/**
 * All of the library that generated writers use as constants. Code that was compiled ahead of time needs it too, so
 * nothing here may import the emitters.
 */
export const WRITING_HELPERS = {
  Rejection,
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
  writeUtf8,
};
