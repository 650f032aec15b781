// Binary search for the input of a monotone function, such as `size >> 2` or a rounding up.

/** The whole numbers from `least` to `most`. */
export interface Interval {
  readonly least: number;
  readonly most: number;
}

/** The first number above `low`, and at most `high`, that passes a test that fails at `low` and passes at `high`. */
export function firstPassing(low: number, high: number, test: (input: number) => boolean): number {
  let [below, above] = [low, high];
  while (above - below > 1) {
    const middle = below + Math.floor((above - below) / 2);
    if (test(middle)) above = middle;
    else below = middle;
  }
  return above;
}

/**
 * The inputs for which a function gives `size`, if it is monotone: it doubles the input until the size is passed, and
 * then halves the gap. NaN, as below a header's least length, counts as not there yet. Every input in the answer still
 * has to be checked, since the function was only seen at a few of them.
 */
export function bisect(measure: (input: number) => number, size: number): Interval | undefined {
  let [low, last, direction] = [0, Number.NaN, 0];
  // It probes 1, 3, 7 and so on, so that a function which masks its input rises too. 0 often means something special.
  for (let high = 1; high < 2 ** 53; [low, high] = [high, 2 * high + 1]) {
    const result = measure(high);
    const step = Math.sign(result - last) || 0;
    if (step * direction < 0) return undefined;
    direction ||= step;
    if (!Number.isNaN(result)) last = result;
    const sign = direction || 1;
    if (result !== size && !(direction !== 0 && (result - size) * sign > 0)) continue;
    // The direction shows only at the second result, and the size may lie before the first.
    const least = firstPassing(
      step === direction && measure(low) * sign >= size * sign ? 0 : low,
      high,
      (input) => (measure(input) - size) * sign >= 0,
    );
    return measure(least) === size ? { least, most: lastOfRun(least, (input) => measure(input) === size) } : undefined;
  }
  return undefined;
}

/** The last number of the run of those that pass, from `first` on. */
function lastOfRun(first: number, test: (input: number) => boolean): number {
  let [low, gap] = [first, 1];
  for (; low + gap < 2 ** 53 && test(low + gap); gap *= 2) low += gap;
  return firstPassing(low, Math.min(low + gap, 2 ** 53), (input) => !test(input)) - 1;
}
