// Typed records straight from JSON text. Keys come in any order, and unknown keys are passed over.
//
//   { "name": "plant",
//     "sensors": { "t1": { "unit": "C", "scale": 0.5 }, "door": { "unit": "bool", "scale": null } },
//     "events": [{ "kind": "reading", "sensor": "t1", "value": 21.5 }, { "kind": "reboot" }] }
import {
  allConsuming,
  alt,
  delimited,
  fail,
  type Infer,
  many0Count,
  map,
  not,
  opt,
  parse,
  peek,
  preceded,
  separatedList0,
  separatedPair,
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
  const others = many0Count(delimited(not(keyNamed(key)), json.member, opt(comma)));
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

/** The members of an object. A key that comes twice is refused, since readers disagree on which one counts. */
const members = <T>(parser: TextParser<T>): TextParser<[string, T][]> =>
  verify(
    delimited(
      json.symbol("{"),
      separatedList0(comma, separatedPair(text.token(json.string), colon, text.token(parser))),
      text.char("}"),
    ),
    (entries) => new Set(entries.map(([key]) => key)).size === entries.length,
    "an object in which no key comes twice",
  );

/** Checks the object's syntax, reads its fields, and moves past it. */
export const record = <T>(fields: TextParser<T>): TextParser<T> =>
  delimited(peek(members(json.value)), fields, json.object);

export const list = <T>(item: TextParser<T>): TextParser<T[]> =>
  delimited(json.symbol("["), separatedList0(comma, text.token(item)), text.char("]"));

/** An object as a list, whose items carry their key as `id`. */
export const keyedList = <T extends object>(item: TextParser<T>): TextParser<({ id: string } & T)[]> =>
  map(members(item), (entries) => entries.map(([id, fields]) => ({ id, ...fields })));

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
