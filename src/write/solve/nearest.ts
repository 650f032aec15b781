// In a rewrite, a hidden field changes as little as its needs allow.

import { isEqual } from "../../core/difference.js";
import type { Earlier, Write } from "../writer.js";
import { passes } from "./goal.js";
import { hasFields, withField } from "./records.js";

type Test = (value: unknown) => boolean;

/** In a longer list, trying each item's old value would take time that grows with the square of its length. */
const MOST_FIELDS = 256;

const isBits = (value: unknown): value is number | bigint =>
  (Number.isSafeInteger(value) || typeof value === "bigint") && (value as number) >= 0;

function withOldBits(old: number | bigint, found: number | bigint, isRight: Test): unknown {
  const spell = typeof found === "number" ? Number : BigInt;
  let bits = BigInt(found);
  for (let bit = 1n, differing = bits ^ BigInt(old); bit <= differing; bit <<= 1n)
    if (differing & bit && isRight(spell(bits ^ bit))) bits ^= bit;
  return spell(bits);
}

/**
 * A right value that is as much like `old` as can be, given one that is right. So a flag that nothing reads, or a
 * reserved field of a hidden header, outlives a change to its neighbours.
 */
export function nearestTo(old: unknown, found: unknown, isRight: Test): unknown {
  if (isEqual(old, found) || isRight(old)) return old;
  if (isBits(old) && isBits(found)) return withOldBits(old, found, isRight);
  if (!hasFields(old) || !hasFields(found) || Object.keys(found).length > MOST_FIELDS) return found;
  return Object.keys(found)
    .filter((key) => key in old)
    .reduce((value: unknown, key) => {
      const field = nearestTo(old[key], found[key], (one) => isRight(withField(value, [key], one)));
      return withField(value, [key], field);
    }, found);
}

/** The old value of a hidden part. `write` writes that or another value with as few changes to its bytes as can be. */
export function earlierOf(old: unknown, size: number, write: Write): Earlier {
  const solve: Earlier["solve"] = (writer, slot, goal, anew) => {
    const writes = (value: unknown): boolean =>
      writer.firstOf(1, () => {
        writer.search.depth++;
        const piece = slot.writeAside(writer, () => write(writer, value));
        writer.search.depth--;
        return piece !== undefined && slot.fill(writer, value, piece);
      });
    // A table that an `each` has decided is written as that very list, whose rows are known to follow their items.
    const table = goal.wanted.find(Array.isArray);
    if (table && passes(goal, table) && writes(table)) return true;
    if (passes(goal, old) && writes(old)) return true;
    const checkpoint = writer.checkpoint();
    if (!anew()) return false;
    const found = slot.frame.values[slot.field.index];
    writer.rollback(checkpoint);
    return writes(nearestTo(old, found, (value) => passes(goal, value))) || writes(found) || anew();
  };
  return { value: old, size, solve };
}
