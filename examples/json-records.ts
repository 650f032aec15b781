// Typed records straight from JSON text. Keys come in any order, and unknown keys are passed over.
// A key that comes twice is refused in a record, but not inside a value that is passed over.
//
//   { "name": "plant",
//     "sensors": { "t1": { "unit": "C", "scale": 0.5 }, "door": { "unit": "bool", "scale": null } },
//     "events": [{ "kind": "reading", "sensor": "t1", "value": 21.5 }, { "kind": "reboot" }] }
import {
  allConsuming,
  alt,
  context,
  delimited,
  expecting,
  fail,
  flatMap,
  type Infer,
  lazy,
  many0Count,
  map,
  not,
  opt,
  parse,
  peek,
  preceded,
  separatedList0,
  struct,
  tagged,
  terminated,
  value,
  verify,
} from "nomkit";
import type { TextParser } from "nomkit/text";
import * as text from "nomkit/text";
import * as json from "./json.js";

const [comma, colon] = [json.symbol(","), json.symbol(":")];

const keyNamed = (key: string): TextParser<string> =>
  terminated(text.token(verify(json.string, (found) => found === key, `the key "${key}"`)), colon);

/** Looks into the object at the cursor, and runs `parser` where `key` is or else where the members end. */
function atKey<T>(key: string, parser: TextParser<T>): TextParser<T> {
  // `expecting` keeps the members that are passed over out of errors.
  const others = expecting("members", many0Count(delimited(not(keyNamed(key)), json.member, opt(comma))));
  return peek(preceded(json.symbol("{"), preceded(others, parser)));
}

/** The value under `key`. It consumes nothing, so each field of a record searches the same object. */
export const field = <T>(key: string, parser: TextParser<T>): TextParser<T> =>
  atKey(key, alt(preceded(keyNamed(key), parser), fail(`the key "${key}"`)));

/** Like `field`, but gives `fallback` if the key is missing or its value is null. */
export function fieldOr<T>(key: string, parser: TextParser<T>, fallback: T): TextParser<T> {
  const present = preceded(keyNamed(key), alt(parser, value(fallback, text.tag("null"))));
  return atKey(key, alt(present, value(fallback, text.char("}"))));
}

export const list = <T>(item: TextParser<T>): TextParser<T[]> =>
  delimited(json.symbol("["), separatedList0(comma, text.token(item)), text.char("]"));

const anyKey = terminated(text.token(json.string), colon);

/** The members of an object, each read by the parser that `valueFor` makes for its key. */
const members = <T>(valueFor: (key: string) => TextParser<T>): TextParser<T[]> =>
  delimited(json.symbol("{"), separatedList0(comma, text.token(flatMap(anyKey, valueFor))), text.char("}"));

/** Checks the syntax of every value, with its key in the path of an error, and gives the keys. */
const keys: TextParser<string[]> = members((key) => value(key, context(key, anyValue)));
const anyValue: TextParser<unknown> = alt(
  json.string,
  json.number,
  keys,
  list(lazy(() => anyValue)),
  json.boolean,
  text.tag("null"),
);

/** A key that comes twice is refused, since readers disagree on which one counts. */
const uniqueKeys = verify(keys, (all) => new Set(all).size === all.length, "an object in which no key comes twice");

// `recognize` leaves the members' numbers out of the path.
const wellFormed = peek(text.recognize(uniqueKeys));

/** Checks the object's syntax, reads its fields, and moves past it. */
export const record = <T>(fields: TextParser<T>): TextParser<T> => delimited(wellFormed, fields, json.object);

/** An object as a list, whose items carry their key as `id`. */
export const keyedList = <T extends object>(item: TextParser<T>): TextParser<({ id: string } & T)[]> =>
  preceded(
    wellFormed,
    members((id) => map(item, (fields) => ({ id, ...fields }))),
  );

export const sensor = record(
  struct({
    unit: field("unit", json.string),
    scale: fieldOr("scale", json.number, 1),
    enabled: fieldOr("enabled", json.boolean, true),
  }),
);

const reading = struct({ sensor: field("sensor", json.string), value: field("value", json.number) });
const alarm = struct({
  message: field("message", json.string),
  level: fieldOr("level", verify(json.number, Number.isSafeInteger, "a whole number"), 1),
});

/** The variant that "kind" names. An unknown kind keeps its whole object; a known one that is broken is an error. */
export const event = record(
  tagged(
    field("kind", json.string),
    { reading: ["reading", reading], alarm: ["alarm", alarm] },
    { otherwise: peek(json.object) },
  ),
);

export const site = record(
  struct({
    name: field("name", json.string),
    sensors: field("sensors", keyedList(sensor)),
    events: field("events", list(event)),
  }),
);

export type Site = Infer<typeof site>;

export const grammar: TextParser<Site> = allConsuming(preceded(text.multispace0, text.token(site)));

export const prepare: typeof json.prepare = json.prepare;

export const read = (bytes: Uint8Array, encoding?: string): Site => parse(grammar, prepare(bytes, encoding));
