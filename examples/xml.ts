// XML without a DTD. `grammar` reads any document as a tree, and `drawing` reads one vocabulary as typed values.
// It does not check namespaces or the value of xml:space, and it allows white space before the declaration.
import {
  allConsuming,
  alt,
  context,
  cut,
  delimited,
  expecting,
  fail,
  foldMany0,
  type Infer,
  lazy,
  many0,
  many0Count,
  map,
  mapOpt,
  mapParser,
  mapRes,
  opt,
  pair,
  parse,
  peek,
  permutation,
  preceded,
  type Ref,
  separatedPair,
  struct,
  success,
  tagged,
  terminated,
  tuple,
  value,
  verify,
} from "nomkit";
import type { TextParser } from "nomkit/text";
import * as text from "nomkit/text";
import { type Element, toElement, type Written } from "./xml/tree.js";

export type { Element };

const { tag, multispace0, multispace1 } = text;

const NAME_START = String.raw`:A-Z_a-z\xc0-\xd6\xd8-\xf6\xf8-\u02ff\u0370-\u037d\u037f-\u1fff\u200c-\u200d\u2070-\u218f\u2c00-\u2fef\u3001-\ud7ff\uf900-\ufdcf\ufdf0-\ufffd\u{10000}-\u{effff}`;
const NAME_REST = String.raw`${NAME_START}\-.0-9\xb7\u0300-\u036f\u203f-\u2040`;
const among = (ranges: string): RegExp => new RegExp(`[${ranges}]`, "u");

export const name: TextParser<string> = text.recognize(
  expecting("a name", pair(text.satisfy(among(NAME_START)), text.takeWhile(among(NAME_REST)))),
);

const ENTITIES = new Map(Object.entries({ lt: "<", gt: ">", amp: "&", apos: "'", quot: '"' }));
const FORBIDDEN = /[^\t\n\r -\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/u;
const isCharacter = (code: number): boolean => code <= 0x10ffff && !FORBIDDEN.test(String.fromCodePoint(code));
const allowed = (raw: TextParser<string>): TextParser<string> =>
  verify(raw, (found) => !FORBIDDEN.test(found), "text without control characters");

/** Text up to one of `stops`. Most holds nothing `unusual`, and one search shows that it needs none of the `care`. */
function textUpTo(
  stops: string,
  unusual: RegExp,
  care: (raw: TextParser<string>) => TextParser<string>,
): TextParser<string> {
  const raw = text.isNot(stops);
  return alt(
    verify(raw, (found) => !unusual.test(found), "plain text"),
    care(raw),
  );
}

const code = verify(
  alt(
    preceded(
      tag("#x"),
      map(text.hexDigit1, (digits) => Number.parseInt(digits, 16)),
    ),
    preceded(tag("#"), text.u32),
  ),
  isCharacter,
  "an XML character",
);
const character = map(code, (point) => String.fromCodePoint(point));
const entity = mapOpt(name, (found) => ENTITIES.get(found));

export const reference: TextParser<string> = preceded(
  tag("&"),
  alt(
    terminated(character, tag(";")),
    expecting("lt; gt; amp; apos; or quot; (write a plain & as &amp;)", terminated(entity, tag(";"))),
  ),
);

/** XML reads CRLF and a lone CR as LF. */
const withLineFeeds = (raw: string): string => raw.replace(/\r\n?/g, "\n");

const withSpaces = (raw: string): string => raw.replace(/\r\n|[\t\r\n]/g, " ");

function quotedBy(quote: string): TextParser<string> {
  const literal = textUpTo(`${quote}<&`, /[^ -\ud7ff]/, (raw) => map(allowed(raw), withSpaces));
  return delimited(
    tag(quote),
    foldMany0(
      alt(literal, reference),
      () => "",
      (total, piece) => total + piece,
    ),
    tag(quote),
  );
}

const equals = tuple(multispace0, tag("="), multispace0);
const attributeValue = alt(quotedBy('"'), quotedBy("'"));

/** A set is worth making only for a long list. */
const haveDistinctNames = (list: [string, string][]): boolean =>
  list.length > 8
    ? new Set(list.map(([key]) => key)).size === list.length
    : list.every((entry, index) => list.findIndex((other) => other[0] === entry[0]) === index);

export const attributes: TextParser<Record<string, string>> = map(
  verify(
    many0(preceded(multispace1, separatedPair(name, equals, cut(attributeValue)))),
    haveDistinctNames,
    "attributes with different names",
  ),
  Object.fromEntries,
);

export const comment: TextParser<string> = delimited(tag("<!--"), cut(allowed(text.takeUntil("--"))), cut(tag("-->")));

const target = terminated(
  verify(name, (found) => !/^xml$/i.test(found), "a name other than xml"),
  alt(multispace1, tag("?>")),
);
export const instruction: TextParser<string> = delimited(
  tag("<?"),
  cut(preceded(peek(target), allowed(text.takeUntil("?>")))),
  tag("?>"),
);

/** One setting of the declaration. It looks like an attribute, but holds no references. */
function setting(key: string, form: RegExp, expected: string): TextParser<unknown> {
  const between = (quote: string): TextParser<string> =>
    delimited(
      tag(quote),
      verify(text.takeTill(/["'<>]/), (found) => form.test(found), expected),
      tag(quote),
    );
  return preceded(tuple(multispace1, tag(key), equals), cut(alt(between('"'), between("'"))));
}

const declaration = preceded(
  tuple(multispace0, tag("<?xml"), peek(multispace1)),
  cut(
    struct({
      version: setting("version", /^1\.\d+$/, "a version such as 1.0"),
      encoding: opt(setting("encoding", /^[a-z][\w.-]*$/i, "the name of an encoding")),
      standalone: opt(setting("standalone", /^(yes|no)$/, "yes or no")),
      _end: preceded(multispace0, tag("?>")),
    }),
  ),
);
export const cdata: TextParser<string> = delimited(tag("<![CDATA["), cut(allowed(text.takeUntil("]]>"))), tag("]]>"));
const ignored = alt(comment, instruction);

const plainText = textUpTo("<&", /[^\t\n -\\^-\ud7ff]/, (raw) =>
  map(allowed(verify(raw, (found) => !found.includes("]]>"), "text without ]]>")), withLineFeeds),
);
/** Most text between elements is only this, and needs no checks. */
const layout = expecting("white space", text.isA(" \t\n"));
const quotedText = map(alt(map(cdata, withLineFeeds), reference), (quoted) => ({ quoted }));
const nested: TextParser<Written> = lazy(() => written);
const content = many0(alt(layout, plainText, quotedText, value("", ignored), nested));

const endTag = (of: string | Ref<string>): TextParser<unknown> => tuple(tag("</"), tag(of), multispace0, tag(">"));

const written: TextParser<Written> = struct({
  _open: tag("<"),
  name,
  attributes,
  _space: multispace0,
}).extend(({ name: opening }) => ({
  children: alt(
    map(tag("/>"), () => []),
    delimited(tag(">"), content, endTag(opening)),
  ),
}));

/** An element with all its white space. */
export const element: TextParser<Element> = map(written, (root) => toElement(root, false));

const misc = many0Count(alt(multispace1, ignored));
const noDoctype = opt(pair(peek(tag("<!DOCTYPE")), cut(fail("a document without a DOCTYPE (DTDs are not read)"))));

/** A whole document around one root element. */
export const document = <T>(root: TextParser<T>): TextParser<T> =>
  allConsuming(delimited(tuple(opt(declaration), misc, noDoctype), root, misc));

export const grammar: TextParser<Element> = document(map(written, (root) => toElement(root, true)));

/** An attribute whose value, once its entities are replaced, is read by `parser`. */
export const attribute = <T>(key: string, parser: TextParser<T>): TextParser<T> =>
  preceded(
    tuple(multispace1, tag(key), equals),
    cut(context(key, mapParser(attributeValue, allConsuming(preceded(multispace0, text.token(parser)))))),
  );

const boolean = alt(value(true, alt(tag("true"), tag("1"))), value(false, alt(tag("false"), tag("0"))));
const type = attribute("type", name);
const filled = alt(attribute("filled", boolean), success(false));

const circle = map(permutation(type, attribute("r", text.double), filled), ([, r, filled]) => ({ r, filled }));
const rect = map(
  permutation(type, attribute("width", text.u32), attribute("height", text.u32), filled),
  ([, width, height, filled]) => ({ width, height, filled }),
);

const body = <T>(of: string, item: TextParser<T>): TextParser<T[]> =>
  preceded(
    multispace0,
    alt(
      map(tag("/>"), () => []),
      delimited(pair(tag(">"), misc), many0(terminated(item, misc)), endTag(of)),
    ),
  );

/** `<shape type="circle" r="2.5"/>` or `<shape width="3" height="4" type="rect" filled="true"/>` */
export const shape = delimited(
  tag("<shape"),
  tagged(
    peek(
      map(
        verify(attributes, (all) => "type" in all, 'an attribute "type"'),
        (all) => all.type,
      ),
    ),
    { circle: ["circle", circle], rect: ["rect", rect] },
  ),
  pair(multispace0, alt(tag("/>"), tuple(tag(">"), misc, endTag("shape")))),
);

export type Shape = Infer<typeof shape>;

/** A document of the form `<drawing><shape .../>...</drawing>`. */
export const drawing: TextParser<Shape[]> = document(preceded(tag("<drawing"), body("drawing", shape)));

// The declaration is ASCII in every encoding that has no byte-order mark, so it can be read from the bytes.
const declaredEncoding = preceded(
  tuple(multispace0, tag("<?xml"), attribute("version", text.rest)),
  opt(attribute("encoding", mapRes(text.rest, knownEncoding))),
);

function knownEncoding(label: string): string {
  text.decode(new Uint8Array(0), label);
  // A declaration that reads as ASCII is not in UTF-16, whatever it says. As a WHATWG label, ASCII means Windows-1252.
  return /^(utf-?16|(us-)?ascii)/i.test(label) ? "utf-8" : label;
}

/** Decodes by the byte-order mark, then `encoding`, then the declaration, and otherwise as UTF-8. */
export function prepare(bytes: Uint8Array, encoding?: string): string {
  return text.decode(bytes, encoding ?? opt(declaredEncoding)(bytes)[1]);
}

export const read = (bytes: Uint8Array, encoding?: string): Element => parse(grammar, prepare(bytes, encoding));
