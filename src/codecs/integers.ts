/** The integers that a field can hold. `big` ones are bigints. */
export interface IntegerRange {
  readonly bits: number;
  readonly signed: boolean;
  readonly big: boolean;
}

/** The least and the greatest value of a range. */
export function boundsOf({ bits, signed }: IntegerRange): [least: bigint, most: bigint] {
  const limit = 1n << BigInt(signed ? bits - 1 : bits);
  return [signed ? -limit : 0n, limit - 1n];
}

/** Tests whether a value is in a range. Negative zero is not, since it would read back as zero. */
export function integerTest(range: IntegerRange): (value: unknown) => boolean {
  const [least, most] = boundsOf(range);
  if (range.big) return (value) => typeof value === "bigint" && value >= least && value <= most;
  const [low, high] = [Number(least), Number(most)];
  return (value) =>
    Number.isInteger(value) && (value as number) >= low && (value as number) <= high && !Object.is(value, -0);
}

export const describeRange = (range: IntegerRange): string =>
  `${range.big ? "a bigint" : "an integer"} from ${boundsOf(range).join(" to ")}`;
