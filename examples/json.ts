// JSON as RFC 8259 defines it, with the values that JSON.parse gives.
import {
  allConsuming,
  alt,
  value as constant,
  delimited,
  lazy,
  map,
  not,
  opt,
  pair,
  parse,
  preceded,
  separatedList0,
  separatedPair,
  tuple,
} from "nomkit";
import * as text from "nomkit/text";

export type Json = null | boolean | number | string | Json[] | { [key: string]: Json };

export const symbol = (literal: string): text.TextParser<string> => text.token(text.tag(literal));

const ESCAPES: Record<string, string> = { b: "\b", f: "\f", n: "\n", r: "\r", t: "\t" };

// Each \u escape is one UTF-16 code unit, so the halves of a surrogate pair join by themselves.
const codeUnit = map(text.digits(4, { radix: 16 }), String.fromCharCode);
const escaped = alt(
  text.oneOf('"\\/'),
  map(text.oneOf("bfnrt"), (letter) => ESCAPES[letter]),
  preceded(text.char("u"), codeUnit),
);
const unescaped = text.takeWhile1(/[ !#-[\]-\u{10ffff}]/u);

export const string: text.TextParser<string> = delimited(
  text.char('"'),
  text.escapedTransform(unescaped, "\\", escaped),
  text.char('"'),
);

// Without the `not`, a row of values would read 01 as 0 and then 1.
const whole = alt(pair(text.satisfy(/[1-9]/), text.digit0), pair(text.char("0"), not(text.digit1)));
const fraction = pair(text.char("."), text.digit1);
const exponent = tuple(text.oneOf("eE"), opt(text.oneOf("+-")), text.digit1);

export const number: text.TextParser<number> = map(
  text.recognize(tuple(opt(text.char("-")), whole, opt(fraction), opt(exponent))),
  Number,
);

export const boolean: text.TextParser<boolean> = alt(
  constant(true, text.tag("true")),
  constant(false, text.tag("false")),
);

function toObject(members: [string, Json][]): Record<string, Json> {
  const result: Record<string, Json> = {};
  for (const [key, value] of members) {
    // Assigning to __proto__ would set the prototype instead of making a key.
    if (key !== "__proto__") result[key] = value;
    else Object.defineProperty(result, key, { value, enumerable: true, writable: true, configurable: true });
  }
  return result;
}

const nested: text.TextParser<Json> = lazy(() => element);

export const member: text.TextParser<[string, Json]> = separatedPair(text.token(string), symbol(":"), nested);

export const object: text.TextParser<Record<string, Json>> = map(
  delimited(symbol("{"), separatedList0(symbol(","), member), text.char("}")),
  toObject,
);

export const array: text.TextParser<Json[]> = delimited(
  symbol("["),
  separatedList0(symbol(","), nested),
  text.char("]"),
);

const element: text.TextParser<Json> = text.token(
  alt(string, number, object, array, boolean, constant(null, text.tag("null"))),
);

/** One value and the white space around it. `iterate(value, input)` reads several in a row. */
export const value: text.TextParser<Json> = preceded(text.multispace0, element);

/** A whole document. */
export const grammar: text.TextParser<Json> = allConsuming(value);

export const prepare = (bytes: Uint8Array, encoding?: string): string => text.decode(bytes, encoding);

export const read = (bytes: Uint8Array, encoding?: string): Json => parse(grammar, prepare(bytes, encoding));
