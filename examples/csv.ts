// CSV as RFC 4180 defines it and as spreadsheets save it. Each row becomes an object of strings keyed by the header.
import {
  alt,
  cut,
  delimited,
  dispatch,
  eof,
  foldMany0,
  many0Count,
  map,
  mapRes,
  opt,
  pair,
  parse,
  peek,
  separatedList1,
  struct,
  success,
  terminated,
  untilEnd,
  value,
} from "nomkit";
import type { TextParser } from "nomkit/text";
import * as text from "nomkit/text";

export type Row = Record<string, string>;

const DELIMITERS = ",;\t|";

const lineBreak = alt(text.lineEnding, text.char("\r"));
const endOfRow = alt(lineBreak, eof);

const join = (piece: TextParser<string>): TextParser<string> =>
  foldMany0(
    piece,
    () => "",
    (total, next) => total + next,
  );

export const quoted: TextParser<string> = delimited(
  text.char('"'),
  join(alt(text.isNot('"'), value('"', text.tag('""')))),
  text.char('"'),
);

/** A row with nothing but delimiters and spaces. A quoted empty field is data. */
const emptyRow = (delimiters: string): TextParser<undefined> =>
  value(undefined, alt(lineBreak, pair(text.isA(`${delimiters} `), endOfRow)));

function checkHeader(names: string[]): string[] {
  if (!names.some(Boolean)) throw new Error("the file has no header row");
  const seen = new Set<string>();
  for (const name of names) {
    if (name && seen.has(name)) throw new Error(`the header names the column ${JSON.stringify(name)} twice`);
    seen.add(name);
  }
  return names;
}

function toRow([names, fields]: [string[], string[] | undefined]): Row | undefined {
  if (!fields) return undefined;
  const advice = "remove any title above the header, or name the delimiter in a first line such as sep=;";
  if (fields.length !== names.length) {
    throw new Error(`fields in the header: ${names.length}, in this row: ${fields.length}; ${advice}`);
  }
  // Spreadsheets save columns that were once used, so a column without a name is dropped while it is empty.
  const unnamed = fields.findIndex((field, index) => field && !names[index]);
  if (unnamed >= 0)
    throw new Error(`column ${unnamed + 1} has data but no name; name it, or remove any title above the header`);
  return Object.fromEntries(names.map((name, index) => [name, fields[index]]).filter(([name]) => name));
}

/** A header and its rows. Any one of `delimiters` parts the fields; if `padded`, so do the spaces after it. */
export function table(delimiters: string, padded = false): TextParser<Row[]> {
  const field = alt(quoted, text.isNot(`${delimiters}"\r\n`), success(""));
  const separator = padded ? text.token(text.oneOf(delimiters), text.takeWhile(/ /)) : text.oneOf(delimiters);
  const fields = terminated(separatedList1(separator, field), endOfRow);
  const empty = emptyRow(delimiters);
  const file = struct({ _empty: many0Count(empty), header: mapRes(fields, checkHeader) }).extend(({ header }) => ({
    rows: untilEnd(mapRes(pair(header, alt(empty, fields)), toRow)),
  }));
  return map(file, ({ rows }) => rows.filter((row) => row !== undefined));
}

/** A row with its quoted fields emptied. */
const outline = delimited(
  many0Count(emptyRow(DELIMITERS)),
  join(alt(value('""', quoted), text.isNot('"\r\n'))),
  opt(lineBreak),
);

function chooseDelimiter([header, next]: [string, string]): string {
  const countIn = (row: string, part: string): number => row.split(part).length - 1;
  const candidates = [...DELIMITERS].filter((each) => header.includes(each));
  if (candidates.length === 0) return "none";
  const fitting = candidates.filter((each) => candidates.length === 1 || countIn(header, each) === countIn(next, each));
  if (fitting.length !== 1) {
    const choices = candidates.map((each) => JSON.stringify(each)).join(" or ");
    throw new Error(`the delimiter could be ${choices}; name it in a first line such as sep=;`);
  }
  // Spaces belong to a field, unless the header has one after every delimiter.
  const [found] = fitting;
  return countIn(header, `${found} `) === countIn(header, found) ? `${found} ` : found;
}

/** Excel's `sep=;` line, or else the delimiter that the first two rows show. */
export const delimiter: TextParser<string> = alt(
  delimited(pair(text.tagNoCase("sep="), peek(pair(text.anyChar, endOfRow))), cut(text.oneOf(DELIMITERS)), endOfRow),
  mapRes(peek(pair(outline, outline)), chooseDelimiter),
);

const tables = [...DELIMITERS].flatMap((each): [string, TextParser<Row[]>][] => [
  [each, table(each)],
  [`${each} `, table(each, true)],
]);

// Under a header of one field, any delimiter shows that the "header" was a title.
export const grammar: TextParser<Row[]> = dispatch(delimiter, Object.fromEntries(tables), table(DELIMITERS));

export const prepare = (bytes: Uint8Array, encoding?: string): string => text.decode(bytes, encoding);

export const read = (bytes: Uint8Array, encoding?: string): Row[] => parse(grammar, prepare(bytes, encoding));
