// In floating point 3 * 0.1 is 0.30000000000000004, but 3 / 10 is 0.3: one division of exact integers is rounded
// correctly. So a factor and an offset are taken as the fractions that a person meant by them.

interface Fraction {
  readonly top: bigint;
  readonly bottom: bigint;
  /** How many digits it takes to write. */
  readonly digits: number;
}

/** A number that takes more digits than this was computed, as a multiple of pi is, and no fraction was meant. */
const MOST_WRITTEN_DIGITS = 15;

const abs = (value: bigint): bigint => (value < 0n ? -value : value);
const gcd = (a: bigint, b: bigint): bigint => (b === 0n ? abs(a) : gcd(b, a % b));

/** The number that is nearest to a fraction. */
function quotient(top: bigint, bottom: bigint): number {
  const places = String(bottom).length + 40;
  return Number(`${(top * 10n ** BigInt(places)) / bottom}e-${places}`);
}

function asDecimal(value: number): Fraction {
  const [mantissa, exponent] = value.toExponential().split("e");
  const digits = mantissa.replace(/\D/g, "").length;
  const [top, power] = [BigInt(mantissa.replace(".", "")), BigInt(Number(exponent) - digits + 1)];
  return power < 0n ? { top, bottom: 10n ** -power, digits } : { top: top * 10n ** power, bottom: 1n, digits };
}

/** The first convergent of a number's continued fraction that gives it back, as 1 / 255 does. */
function asRatio(value: number): Fraction {
  let [whole, divisor] = [Math.abs(value), 1n];
  while (!Number.isInteger(whole)) [whole, divisor] = [whole * 2, divisor * 2n];
  let dividend = BigInt(whole);
  let [top, bottom, topBefore, bottomBefore] = [1n, 0n, 0n, 1n];
  do {
    const term = dividend / divisor;
    [dividend, divisor] = [divisor, dividend % divisor];
    [top, bottom, topBefore, bottomBefore] = [term * top + topBefore, term * bottom + bottomBefore, top, bottom];
  } while (divisor !== 0n && quotient(top, bottom) !== Math.abs(value));
  // A power of two is short to write, however many digits it has.
  const odd = bottom / (bottom & -bottom);
  return { top: value < 0 ? -top : top, bottom, digits: `${top}${odd}`.length + 1 };
}

function meantBy(value: number): Fraction {
  const [decimal, ratio] = [asDecimal(value), asRatio(value)];
  return ratio.digits < decimal.digits ? ratio : decimal;
}

function scaling(factor: number, offset: number): (raw: number) => number {
  const [step, origin] = [meantBy(factor), meantBy(offset)];
  if (Math.max(step.digits, origin.digits) > MOST_WRITTEN_DIGITS) return (raw) => raw * factor + offset + 0;
  const terms = [step.top * origin.bottom, origin.top * step.bottom, step.bottom * origin.bottom];
  const common = terms.reduce(gcd);
  const [bigTimes, bigPlus, bigOver] = terms.map((term) => term / common);
  const [times, plus, over] = [bigTimes, bigPlus, bigOver].map(Number);
  const isExact = Number.isFinite(over) && BigInt(over) === bigOver;
  const mostExact = isExact ? Math.floor((Number.MAX_SAFE_INTEGER - Math.abs(plus)) / Math.abs(times)) : -1;
  return (raw) =>
    Math.abs(raw) <= mostExact ? (raw * times + plus) / over : quotient(BigInt(raw) * bigTimes + bigPlus, bigOver);
}

export interface Scale {
  /** Integers up to this size give values that differ from their neighbours'. */
  readonly limit: number;
  readonly scale: (raw: number) => number;
  /** The integer whose value is nearest. One beyond the limit is only roughly so. */
  readonly nearest: (value: number) => number;
}

export function scaleOf(factor: number, offset: number): Scale {
  const scale = scaling(factor, offset);
  const steps = Math.min(2 ** 50, Number.MAX_VALUE / 2 / Math.abs(factor));
  const limit = Math.floor(steps - Math.abs(offset / factor));
  const nearest = (value: number): number => {
    // Adding 0 turns -0 into 0.
    const guess = Math.round((value - offset) / factor) + 0;
    if (!(Math.abs(guess) <= limit + 1)) return guess;
    const error = scale(guess) - value;
    if (error === 0) return guess;
    const other = guess - Math.sign(error) * Math.sign(factor);
    return Math.abs(scale(other) - value) < Math.abs(error) ? other : guess;
  };
  return { limit, scale, nearest };
}
