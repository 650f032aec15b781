// A calculator. From loosest to tightest: + and -, then * / and %, then a sign, then ^, then ! (factorial).
import { allConsuming, alt, delimited, expression, lazy, parse, preceded } from "nomkit";
import * as text from "nomkit/text";

const symbol = (literal: string): text.TextParser<string> => text.token(text.tag(literal));

function factorial(n: number): number {
  if (!Number.isInteger(n) || n < 0) return Number.NaN;
  let product = 1;
  for (let factor = 2; factor <= n && Number.isFinite(product); factor++) product *= factor;
  return product;
}

export const group: text.TextParser<number> = lazy(() => delimited(symbol("("), sum, symbol(")")));

export const sum: text.TextParser<number> = expression(alt(text.token(text.double), group), {
  prefix: [
    { op: symbol("-"), precedence: 3, apply: (x) => -x },
    { op: symbol("+"), precedence: 3, apply: (x) => x },
  ],
  postfix: [{ op: symbol("!"), precedence: 5, apply: factorial }],
  infix: [
    { op: symbol("+"), precedence: 1, apply: (a, b) => a + b },
    { op: symbol("-"), precedence: 1, apply: (a, b) => a - b },
    { op: symbol("*"), precedence: 2, apply: (a, b) => a * b },
    { op: symbol("/"), precedence: 2, apply: (a, b) => a / b },
    { op: symbol("%"), precedence: 2, apply: (a, b) => a % b },
    { op: symbol("^"), precedence: 4, associativity: "right", apply: (a, b) => a ** b },
  ],
});

export const grammar: text.TextParser<number> = allConsuming(preceded(text.multispace0, sum));

export const prepare = (bytes: Uint8Array, encoding?: string): string => text.decode(bytes, encoding);

export const read = (bytes: Uint8Array, encoding?: string): number => parse(grammar, prepare(bytes, encoding));
