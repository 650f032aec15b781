// CSV as RFC 4180 defines it and as spreadsheets save it. Each row becomes an object of strings keyed by the header.
// It accepts more than the RFC: any line ending, any character in a field, and a quote inside an unquoted field.
import {
  alt,
  cut,
  delimited,
  dispatch,
  eof,
  expecting,
  foldMany0,
  many,
  many0Count,
  map,
  mapOpt,
  mapRes,
  not,
  opt,
  pair,
  parse,
  peek,
  preceded,
  separatedList1,
  struct,
  success,
  terminated,
  tuple,
  untilEnd,
  value,
} from "nomkit";
import type { TextParser } from "nomkit/text";
import * as text from "nomkit/text";

export type Row = Record<string, string>;

const DELIMITERS = ",;\t|";
/** How many rows are looked at to tell a title from a header. */
const TOP_ROWS = 10;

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

/** If a field spans lines and text follows its last quote, that quote opens a later field and this one is unclosed. */
function closed(delimiters: string): TextParser<string> {
  const withNext = pair(quoted, peek(opt(text.noneOf(`${delimiters}\r\n`))));
  return mapOpt(withNext, ([field, next]) => (next && /[\r\n]/.test(field) ? undefined : field));
}

/** A row with nothing but delimiters and spaces. A quoted empty field is data. */
const emptyRow = (delimiters: string): TextParser<undefined> =>
  value(undefined, expecting("an empty row", alt(lineBreak, pair(text.isA(`${delimiters} `), endOfRow))));

/** The first rows that are not empty. It consumes nothing. */
const topRows = <T>(empty: TextParser<undefined>, row: TextParser<T>): TextParser<T[]> =>
  peek(many(preceded(pair(many0Count(empty), not(eof)), row), { max: TOP_ROWS }));

interface Header {
  names: string[];
  /** The columns that may hold data: those with a name, and the first, which may be an index and often has none. */
  kept: number[];
  dropped: number[];
  /** A copy of it has its keys already, so filling that is quick, and safe for a column named __proto__. */
  blank: Row;
}

function toHeader(names: string[]): Header {
  if (!names.some(Boolean)) throw new Error("the file has no header row");
  const seen = new Set<string>();
  for (const name of names) {
    if (name && seen.has(name)) throw new Error(`the header names the column ${JSON.stringify(name)} twice`);
    seen.add(name);
  }
  const kept = [...names.keys()].filter((index) => names[index] || index === 0);
  const dropped = [...names.keys()].filter((index) => !names[index] && index > 0);
  return { names, kept, dropped, blank: Object.fromEntries(kept.map((index) => [names[index], ""])) };
}

/** Why a row does not fit the header, if it does not. */
function faultOf({ names, dropped }: Header, fields: string[]): string | undefined {
  if (fields.length !== names.length) return `fields in the header: ${names.length}, in this row: ${fields.length}`;
  const unnamed = dropped.find((index) => fields[index]);
  return unnamed === undefined ? undefined : `column ${unnamed + 1} has data but no name`;
}

function refuse(fault: string, header: Header, top: string[][]): never {
  const mayBeTitle = top.filter((row) => faultOf(header, row)).length > top.length / 2;
  const advice = "; remove any title above the header, or name the delimiter in a first line such as sep=;";
  throw new Error(mayBeTitle ? fault + advice : fault);
}

function toRow([header, top, fields]: [Header, string[][], string[] | undefined]): Row | undefined {
  if (!fields) return undefined;
  const fault = faultOf(header, fields);
  if (fault) refuse(fault, header, top);
  const { names, kept, blank } = header;
  const row = { ...blank };
  for (const index of kept) row[names[index]] = fields[index];
  return row;
}

/** Spreadsheets save columns that were once used, so a first column without a name is dropped too while it is empty. */
const withoutEmptyIndex = ({ names }: Header, rows: Row[]): Row[] =>
  names[0] || rows.some((row) => row[""]) ? rows : rows.map(({ "": _, ...row }) => row);

/** A header and its rows. Any one of `delimiters` parts the fields; if `padded`, so do the spaces after it. */
export function table(delimiters: string, padded = false): TextParser<Row[]> {
  const unquoted = preceded(not(text.char('"')), alt(text.isNot(`${delimiters}\r\n`), success("")));
  // Only a field that starts with a quote can fail.
  const field = expecting("a field whose opening quote is closed", alt(closed(delimiters), unquoted));
  const separator = padded ? text.token(text.oneOf(delimiters), text.takeWhile(/ /)) : text.oneOf(delimiters);
  const fields = terminated(separatedList1(separator, field), endOfRow);
  const empty = emptyRow(delimiters);
  const file = struct({
    _empty: many0Count(empty),
    header: mapRes(fields, toHeader),
    _top: topRows(empty, fields),
  }).extend(({ header, _top }) => ({ rows: untilEnd(mapRes(tuple(header, _top, alt(empty, fields)), toRow)) }));
  return map(file, ({ header, rows }) =>
    withoutEmptyIndex(
      header,
      rows.filter((row) => row !== undefined),
    ),
  );
}

const gap = text.recognize(pair(text.oneOf(DELIMITERS), text.takeWhile(/ /)));

/** A row with its quoted fields emptied. */
const outline = terminated(join(alt(value('""', closed(DELIMITERS)), text.isNot(`${DELIMITERS}\r\n`), gap)), endOfRow);

const countIn = (row: string, part: string): number => row.split(part).length - 1;

/** Under a header of one field, two rows running that split alike show a table, and so that the header is a title. */
function delimiterBelow(rows: string[]): string | undefined {
  const splitsAlike = (each: string): boolean =>
    rows.some((row, index) => row.includes(each) && countIn(row, each) === countIn(rows[index + 1] ?? "", each));
  return [...DELIMITERS].find(splitsAlike);
}

function chooseDelimiter([header = "", ...rows]: string[]): string {
  const [next = ""] = rows;
  const candidates = [...DELIMITERS].filter((each) => header.includes(each));
  if (candidates.length === 0) return delimiterBelow(rows) ?? ",";
  const fitting = candidates.filter((each) => candidates.length === 1 || countIn(header, each) === countIn(next, each));
  if (fitting.length !== 1) {
    const choices = candidates.map((each) => JSON.stringify(each)).join(" or ");
    throw new Error(`the delimiter could be ${choices}; name it in a first line such as sep=;`);
  }
  // Spaces belong to a field, unless the header has one after every delimiter.
  const [found] = fitting;
  return countIn(header, `${found} `) === countIn(header, found) ? `${found} ` : found;
}

/** Excel's `sep=;` line, or else the delimiter that the first rows show. */
export const delimiter: TextParser<string> = alt(
  delimited(pair(text.tagNoCase("sep="), peek(pair(text.anyChar, endOfRow))), cut(text.oneOf(DELIMITERS)), endOfRow),
  mapRes(topRows(emptyRow(DELIMITERS), outline), chooseDelimiter),
);

const tables = [...DELIMITERS].flatMap((each): [string, TextParser<Row[]>][] => [
  [each, table(each)],
  [`${each} `, table(each, true)],
]);

export const grammar: TextParser<Row[]> = dispatch(delimiter, Object.fromEntries(tables));

export const prepare = (bytes: Uint8Array, encoding?: string): string => text.decode(bytes, encoding);

export const read = (bytes: Uint8Array, encoding?: string): Row[] => parse(grammar, prepare(bytes, encoding));
