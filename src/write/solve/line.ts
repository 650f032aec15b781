// Most functions of a hidden field are straight lines: `size - 3`, `words * 4`, `last + step`. Two points solve those.

/** Inputs at which a mask, a table or a rounding would show. */
const PROBES = [1, 2, 255];
const FAR = 65_537;

/**
 * The input for which a function gives `size`, if the function is seen to be a sloping line. It has yet to be checked.
 */
export function solveLine(measure: (input: number) => number, size: number): number | undefined {
  const start = measure(0);
  const slope = (measure(FAR) - start) / FAR;
  const tolerance = Math.abs(slope) / 1024;
  for (let index = 0; index < PROBES.length; index++) {
    const probe = PROBES[index];
    if (!(Math.abs(measure(probe) - start - slope * probe) < tolerance)) return undefined;
  }
  const input = (size - start) / slope;
  return Math.abs(input) < 2 ** 53 ? input : undefined;
}

/**
 * The integer for which a function gives exactly `target`, if that is 0 or the function is a line. The search would
 * find the same one first. `big` asks for a bigint.
 */
export function solveOnLine(measure: (input: unknown) => unknown, target: unknown, big: boolean): unknown {
  try {
    const start = measure(big ? 0n : 0);
    if (typeof start !== (big ? "bigint" : "number") || typeof target !== typeof start) return undefined;
    if (start === target) return Object.is(start, target) ? (big ? 0n : 0) : undefined;
    // A bigint may be too large for a number, but its distance from the target mostly is not.
    const input = big
      ? solveLine((at) => Number((measure(BigInt(at)) as bigint) - (target as bigint)), 0)
      : solveLine(measure as (input: number) => number, target as number);
    if (input === undefined) return undefined;
    const found = big ? BigInt(Math.round(input)) : Math.round(input) + 0;
    return Object.is(measure(found), target) ? found : undefined;
  } catch {
    // The function may refuse inputs that the data never has, and the search copes with that.
    return undefined;
  }
}
