import type { Cursor } from "../../core/cursor.js";
import { howToRaise, scaleOf, workOf } from "../../core/work.js";

/** Counts work that consumes no input. False once there is too much of it. */
export function spend(cursor: Cursor, amount: number): boolean {
  const work = workOf(cursor);
  const { maxAmplification } = cursor.source;
  work.spent += amount;
  if (work.spent <= maxAmplification * (work.reach - work.from)) return true;
  if (work.spent <= maxAmplification * scaleOf(cursor, work)) return true;
  return cursor.exceed(
    `pointers and empty items within ${maxAmplification} times the input's size (${howToRaise("maxAmplification")})`,
  );
}
