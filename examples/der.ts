// ASN.1 as a tree of tags and values. It reads BER, as in SNMP, and writes DER's lengths, as in certificates.
// So it does not check DER's own rules: the shortest definite lengths, FF for true, zero unused bits, strings in one
// piece and sorted sets. Times and the restricted strings, such as PrintableString, are checked only for being ASCII.
import {
  alt,
  bits,
  delimited,
  dispatch,
  enumOf,
  type Infer,
  lazy,
  many,
  not,
  type Parser,
  parse,
  preceded,
  string,
  struct,
  tag,
  untilEnd,
  verify,
  vlq,
  within,
} from "nomkit";
import * as bit from "nomkit/bits";
import { asciiString, bitString, boolean, integer, length, nothing, octetString, oid } from "./der/contents.js";

export * from "./der/contents.js";
export { snmpMessage } from "./snmp.js";

const highTagNumber = preceded(
  not(tag([0x80])),
  verify(vlq, (number) => number >= 31, "a tag number of 31 or more"),
);

export const identifier = bits(
  struct({
    class: enumOf(bit.take(2), ["universal", "application", "context", "private"]),
    constructed: bit.bool,
    number: alt(
      verify(bit.take(5), (number) => number < 31, "a tag number below 31"),
      preceded(bit.tag(31, 5), bit.bytes(highTagNumber)),
    ),
  }),
);

/** The universal types that are decoded, by tag number. Every other primitive stays as bytes. */
const primitives = {
  1: boolean,
  2: integer,
  3: bitString,
  5: nothing,
  6: oid,
  10: integer, // ENUMERATED
  12: string(length, "utf-8"),
  18: asciiString, // NumericString
  19: asciiString, // PrintableString
  20: string(length, "latin1"), // TeletexString, as certificates use it
  22: asciiString, // IA5String
  23: asciiString, // UTCTime
  24: asciiString, // GeneralizedTime
  26: asciiString, // VisibleString
  30: string(length, "utf-16be"), // BMPString
};

export type Tag = Infer<typeof identifier>;

export interface Element {
  tag: Tag;
  value: Element[] | Uint8Array | Infer<(typeof primitives)[keyof typeof primitives]>;
}

/** Zero ends an indefinite length, SEQUENCE and SET are always constructed, and the scalars never are. */
function isAllowed({ class: tagClass, constructed, number }: Tag): boolean {
  return tagClass !== "universal" || !(constructed ? [0, 1, 2, 5, 6, 9, 10, 13] : [0, 16, 17]).includes(number);
}

function contentsOf({ class: tagClass, constructed, number }: Tag): string | number {
  if (constructed) return "children";
  return tagClass === "universal" ? number : "opaque";
}

const child: Parser<Element> = lazy(() => element);
const children = alt(within(length, untilEnd(child)), delimited(tag([0x80]), many(child), tag([0, 0])));

export const element: Parser<Element> = struct({
  tag: verify(identifier, isAllowed, "a universal tag in the form that its type allows"),
}).extend(({ tag }) => ({
  value: dispatch(tag.map(contentsOf), { children, ...primitives }, octetString),
}));

export const grammar = element;
export const read = (bytes: Uint8Array): Element => parse(grammar, bytes);
