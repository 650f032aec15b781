import { formatError, parse, u8 } from "nomkit";
import * as text from "nomkit/text";
import { describe, expect, test } from "vitest";
import { fails, hex, utf8 } from "../support/kit.js";

describe.each([
  ["a string", (input) => input],
  ["bytes", utf8],
])("in %s", (_, encode) => {
  const errorIn = (input) => fails(() => parse(text.takeTill(/!/), encode(input)));
  const excerpt = (input) => formatError(errorIn(input)).split("\n").slice(1);

  test.each([
    ["!", 1, 1],
    ["ab!", 1, 3],
    ["a\n!", 2, 1],
    ["a\r\n\r\nb!", 3, 2],
    ["é💙\t!", 1, 4],
    ["💙\n💙!\n", 2, 2],
  ])("the ! of %j is at line %i, column %i", (input, line, column) => {
    const error = errorIn(input);
    expect(error).toMatchObject({ line, column, offset: encode(input.split("!")[0]).length, found: '"!"' });
    expect(error.message).toContain(`line ${line}, column ${column}`);
  });

  test.each([
    ["one line of several", "a\r\nbc!d\r\ne", "2 | bc!d", "  |   ^"],
    ["tabs", "\ta\t!", "1 | \ta\t!", "  | \t \t^"],
    ["accents", "ée\u0301!", "1 | ée\u0301!", "  |   ^"],
    ["wide characters", "日本💙!", "1 | 日本💙!", "  |       ^"],
    ["a control character", "\u001b!", "1 | \\u001b!", "  |       ^"],
    ["a line number of two digits", `${"\n".repeat(9)}a!`, "10 | a!", "   |  ^"],
  ])("the caret is aligned with %s", (_, input, line, caret) => {
    expect(excerpt(input)).toEqual([line, caret]);
  });

  test("the caret stands after the last character at the end of the input", () => {
    const error = fails(() => parse(text.token(text.tag("ab"), text.digit1), encode("ab")), { found: "end of input" });
    expect(formatError(error).split("\n").slice(1)).toEqual(["1 | ab", "  |   ^"]);
  });

  test("a long line is shortened around the caret", () => {
    const [line, caret] = excerpt(`${"é".repeat(10_000)}!${"é".repeat(10_000)}`);
    expect(line).toMatch(/^1 \| \.\.\.é+!é+\.\.\.$/);
    expect(line.length).toBeLessThan(120);
    expect(caret.indexOf("^")).toBe(line.indexOf("!"));
  });
});

test("a byte parser's error has no line", () => {
  fails(() => u8(hex("")), { line: undefined, column: undefined });
});
