import { alt, delimited, lazy, map, memo, opt, pair, parse, peek, safeParse, struct, terminated } from "nomkit";
import * as text from "nomkit/text";
import { expect, test } from "vitest";
import { utf8 } from "../support/kit.js";
import { reads } from "./table.js";

/** Each level reads its term three times, unless `wrap` remembers it. */
function nesting(wrap) {
  const calls = { count: 0 };
  const digit = map(text.u8, (number) => {
    calls.count++;
    return number;
  });
  const term = wrap(
    alt(
      digit,
      delimited(
        text.char("("),
        lazy(() => level),
        text.char(")"),
      ),
    ),
  );
  const level = alt(terminated(term, text.char("+")), terminated(term, text.char("-")), term);
  return { level, calls };
}

const nested = (depth) => `${"(".repeat(depth)}7${")".repeat(depth)}`;

test("a shared prefix is read once", () => {
  const plain = nesting((parser) => parser);
  expect([parse(plain.level, nested(4)), plain.calls.count]).toEqual([7, 3 ** 5]);
  const { level, calls } = nesting(memo);
  expect([parse(level, nested(100)), calls.count]).toEqual([7, 1]);
  expect([parse(level, utf8(nested(100))), calls.count]).toEqual([7, 2]);
});

test("nothing is remembered from one parse to the next, or from partial input", () => {
  const { level } = nesting(memo);
  reads(level, "((12)+);", 12, ";");
  reads(level, "((34)-);", 34, ";");
});

test.each(["((7)", "((x))", "(7*)"])("the error for %s is the same as without memo", (input) => {
  const errorOf = (wrap) => safeParse(nesting(wrap).level, input).error;
  expect(errorOf(memo).message).toBe(errorOf((parser) => parser).message);
});

test("a failure is remembered too", () => {
  const { error } = safeParse(nesting(memo).level, "(".repeat(100));
  expect(error).toMatchObject({ kind: "mismatch", offset: 100 });
});

test("a remembered failure is reported under the path of the use that failed", () => {
  const shared = memo(pair(text.anyChar, text.char("x")));
  expect(safeParse(struct({ a: peek(opt(shared)), b: shared }), "ay").error.path).toEqual(["b", 1]);
});
