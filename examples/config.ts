// A configuration file that reports all its bad lines in one pass, and gives the settings of the good ones.
//
//   [server]            # A comment starts with # or ;
//   host = "localhost"  # A value is a quoted string, a number, true or false.
//
// Names are case-sensitive. It does not check which sections and keys exist, nor the type that each key should have.
import {
  alt,
  cut,
  delimited,
  eof,
  expecting,
  type Infer,
  opt,
  pair,
  parse,
  preceded,
  recover,
  struct,
  success,
  terminated,
  tuple,
  untilEnd,
  value,
  verify,
} from "nomkit";
import * as text from "nomkit/text";

const { char, space0 } = text;

const name = expecting("a name", text.takeWhile1(/[\p{L}\p{M}\p{N}_.-]/u));

const escaped = alt(text.oneOf('"\\'), value("\n", char("n")), value("\r", char("r")), value("\t", char("t")));
const quoted = preceded(
  char('"'),
  cut(terminated(text.escapedTransform(text.isNot('"\\\r\n'), "\\", escaped), char('"'))),
);
const number = verify(text.double, (found) => Math.abs(found) <= Number.MAX_SAFE_INTEGER, "a number below 2^53");
const boolean = alt(value(true, text.tagNoCase("true")), value(false, text.tagNoCase("false")));
const literal = alt(quoted, expecting("a number below 2^53, true or false", alt(boolean, number)));

const section = struct({
  type: success("section"),
  name: delimited(pair(char("["), space0), name, pair(space0, char("]"))),
});
const setting = struct({ type: success("setting"), name, _equals: tuple(space0, char("="), space0), value: literal });
const blank = struct({ type: success("blank") });

const toLineEnd = text.takeTill(/[\r\n]/);
const lineEnd = expecting("the end of the line", alt(text.lineEnding, eof));
const afterContent = tuple(space0, opt(pair(text.oneOf("#;"), toLineEnd)), lineEnd);

export const line = recover(
  delimited(space0, alt(section, setting, blank), afterContent),
  pair(text.takeTill(/\n/), lineEnd),
  ({ column, expected, found }) => ({
    type: "bad" as const,
    column,
    message: `expected ${expected.join(" or ")}, found ${found}`,
  }),
);

/** One item for each line. */
export const grammar = untilEnd(line);

export interface Config {
  /** By `section.key`, or by the key alone before the first section. */
  settings: Record<string, Infer<typeof literal>>;
  problems: { line: number; column?: number; message: string }[];
}

function configOf(lines: Infer<typeof grammar>): Config {
  const settings = new Map<string, Infer<typeof literal>>();
  const problems: Config["problems"] = [];
  let prefix = "";
  for (const [index, item] of lines.entries()) {
    if (item.type === "section") prefix = `${item.name}.`;
    else if (item.type === "bad") problems.push({ line: index + 1, column: item.column, message: item.message });
    else if (item.type === "setting") {
      const key = prefix + item.name;
      if (settings.has(key)) problems.push({ line: index + 1, message: `${key} is set already` });
      else settings.set(key, item.value);
    }
  }
  return { settings: Object.fromEntries(settings), problems };
}

export const prepare = (bytes: Uint8Array, encoding?: string): string => text.decode(bytes, encoding);

export const read = (bytes: Uint8Array, encoding?: string): Config =>
  configOf(parse(grammar, prepare(bytes, encoding)));
