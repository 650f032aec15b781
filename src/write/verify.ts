// The read-back of a whole output: it is parsed, and compared with the value.

import { nearestFloat } from "../codecs/numbers.js";
import { isUuid } from "../codecs/uuid.js";
import {
  type AreAlike,
  areLikeClosures,
  type Difference,
  describeDifference,
  differenceOf,
  isEqual,
} from "../core/difference.js";
import { slice } from "../core/slice.js";
import type { AnyParser } from "../core/types.js";
import { safeParse } from "../run/calls.js";
import { ROUNDED } from "./constructs/map.js";
import { blaming, EncodeError } from "./error.js";
import type { EncodeOptions } from "./options.js";
import { textOf } from "./read-back.js";
import type { Writer } from "./writer.js";

/** Whether a number reads back as `read` because it was rounded, on its own or under a map. */
function roundingOf(notes: ReadonlyMap<unknown, unknown> | undefined): AreAlike {
  return (given, read) =>
    (typeof given === "number" &&
      (Object.is(read, nearestFloat(given, 4)) || Object.is(read, nearestFloat(given, 2)))) ||
    ((notes?.get(given) as unknown[] | undefined)?.some((rounded) => isEqual(rounded, read)) ?? false);
}

function remedyFor({ path, left, right }: Difference): string {
  if (right === undefined && typeof path.at(-1) === "string") return "leave out fields that the grammar does not give";
  if (isUuid(left) && left.toLowerCase() === right) return "write it in lower case";
  return "check the inverses of its maps, and that no earlier alternative or greedy neighbour reads its bytes";
}

/** Reads the bytes that a writer made, and says how the result differs from the value, if it does. */
export function misreadingOf(
  parser: AnyParser,
  bytes: Uint8Array,
  value: unknown,
  writer: Writer,
  options: EncodeOptions,
): EncodeError | undefined {
  const data = writer.onString ? (textOf(bytes) as string) : bytes;
  const result = safeParse(parser, slice(data, { ...options, partial: false }) as never);
  if (!result.ok) {
    const { error } = result;
    const remedy = error.kind === "limit" ? "" : "; check that no earlier alternative or greedy neighbour reads them";
    return new EncodeError(`its bytes would not read back (${error.message})${remedy}`, error.path, { cause: error });
  }
  const areAlike = options.round ? roundingOf(writer.notes?.get(ROUNDED)) : undefined;
  const difference = differenceOf(value, result.value, areAlike);
  if (!difference) return undefined;
  const error = new EncodeError(`${describeDifference(difference)}; ${remedyFor(difference)}`, difference.path);
  // What a closure holds cannot be seen, so no inverse could do better.
  return blaming(error, differenceOf(value, result.value, areLikeClosures) === undefined);
}
