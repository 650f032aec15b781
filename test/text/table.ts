import { attempt, slice } from "nomkit";
import { expect } from "vitest";
import { utf8 } from "../support/kit.js";

const asText = (data) => (typeof data === "string" ? data : new TextDecoder().decode(data));

function outcome(parser, data, partial) {
  const result = attempt(parser, slice(data, { partial }));
  return result.ok ? { value: result.value, offset: result.rest.offset } : { kind: result.error.kind };
}

/** Each prefix, even one that splits a character, is incomplete or already gives the answer for the whole input. */
function checkPrefixes(parser, data) {
  const whole = outcome(parser, data, false);
  for (let end = 0; end <= data.length; end++) {
    const early = outcome(parser, data.slice(0, end), true);
    if (early.kind !== "incomplete") expect(early, `the first ${end}`).toEqual(whole);
  }
}

/** Asserts the value and the rest, on the string, on its UTF-8 bytes and on every prefix of both. */
export function reads(parser, input, value, rest) {
  for (const data of [input, utf8(input)]) {
    const [left, actual] = parser(data);
    expect([actual, asText(left.view())]).toEqual([value, rest]);
    checkPrefixes(parser, data);
    // With input to spare, waiting for more is wrong.
    if (rest.length > 0) expect(outcome(parser, data, true)).toEqual({ value, offset: left.offset });
  }
}

/** Asserts a mismatch just after the text `before`, in each input's own unit. */
export function refuses(parser, input, before, expected) {
  for (const encode of [(text) => text, utf8]) {
    const { error } = attempt(parser, encode(input));
    expect(error).toMatchObject({ kind: "mismatch", offset: encode(before).length });
    expect(error.expected.join(" or ")).toContain(expected);
    checkPrefixes(parser, encode(input));
  }
}
