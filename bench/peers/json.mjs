// Strict JSON in two other parser libraries, each giving the values of JSON.parse.
import { createToken, EmbeddedActionsParser, Lexer } from "chevrotain";
import P from "parsimmon";

// biome-ignore lint/suspicious/noControlCharactersInRegex: JSON forbids exactly these in a string
const STRING = /"(?:[^\\"\x00-\x1f]|\\(?:["\\/bfnrt]|u[0-9a-fA-F]{4}))*"/;
const NUMBER = /-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?/;
const ESCAPES = { b: "\b", f: "\f", n: "\n", r: "\r", t: "\t" };

const unescaped = (_, code, char) => (code ? String.fromCharCode(Number.parseInt(code, 16)) : (ESCAPES[char] ?? char));

function unquote(literal) {
  const body = literal.slice(1, -1);
  return body.includes("\\") ? body.replace(/\\(?:u(.{4})|(.))/g, unescaped) : body;
}

function objectOf(members) {
  const object = {};
  for (const [key, value] of members) object[key] = value;
  return object;
}

const space = P.regexp(/[ \t\r\n]*/);
const symbol = (text) => P.string(text).skip(space);
const language = P.createLanguage({
  value: (r) => P.alt(r.string, r.number, r.object, r.array, r.true, r.false, r.null),
  string: () => P.regexp(STRING).map(unquote).skip(space),
  number: () => P.regexp(NUMBER).map(Number).skip(space),
  true: () => symbol("true").result(true),
  false: () => symbol("false").result(false),
  null: () => symbol("null").result(null),
  array: (r) => r.value.sepBy(symbol(",")).wrap(symbol("["), symbol("]")),
  member: (r) => P.seq(r.string.skip(symbol(":")), r.value),
  object: (r) => r.member.sepBy(symbol(",")).wrap(symbol("{"), symbol("}")).map(objectOf),
});
const parsimmonDocument = space.then(language.value);

export const parsimmon = (text) => parsimmonDocument.tryParse(text);

const patterns = {
  Text: STRING,
  Numeral: NUMBER,
  Comma: ",",
  Colon: ":",
  OpenObject: "{",
  CloseObject: "}",
  OpenArray: "[",
  CloseArray: "]",
  True: "true",
  False: "false",
  Null: "null",
};
const T = Object.fromEntries(Object.entries(patterns).map(([name, pattern]) => [name, createToken({ name, pattern })]));
const tokens = [createToken({ name: "Space", pattern: /[ \t\r\n]+/, group: Lexer.SKIPPED }), ...Object.values(T)];

// As Chevrotain's performance guide asks: lexer optimisations, offsets only, one instance and cached alternatives.
const lexer = new Lexer(tokens, { positionTracking: "onlyOffset", ensureOptimizations: true });

class JsonParser extends EmbeddedActionsParser {
  constructor() {
    super(tokens);
    const constant = (token, value) => () => {
      this.CONSUME(token);
      return value;
    };
    const alternatives = [
      { ALT: () => unquote(this.CONSUME(T.Text).image) },
      { ALT: () => Number(this.CONSUME(T.Numeral).image) },
      { ALT: () => this.SUBRULE(this.object) },
      { ALT: () => this.SUBRULE(this.array) },
      { ALT: constant(T.True, true) },
      { ALT: constant(T.False, false) },
      { ALT: constant(T.Null, null) },
    ];
    this.RULE("value", () => this.OR(alternatives));
    this.RULE("object", () => {
      const object = {};
      this.CONSUME(T.OpenObject);
      this.MANY_SEP({
        SEP: T.Comma,
        DEF: () => {
          const key = unquote(this.CONSUME(T.Text).image);
          this.CONSUME(T.Colon);
          object[key] = this.SUBRULE(this.value);
        },
      });
      this.CONSUME(T.CloseObject);
      return object;
    });
    this.RULE("array", () => {
      const items = [];
      this.CONSUME(T.OpenArray);
      this.MANY_SEP({ SEP: T.Comma, DEF: () => items.push(this.SUBRULE(this.value)) });
      this.CONSUME(T.CloseArray);
      return items;
    });
    this.performSelfAnalysis();
  }
}
const parser = new JsonParser();

export function chevrotain(text) {
  const lexed = lexer.tokenize(text);
  parser.input = lexed.tokens;
  const value = parser.value();
  if (lexed.errors.length + parser.errors.length > 0) throw new SyntaxError("not JSON");
  return value;
}
