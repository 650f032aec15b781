import fc from "fast-check";
import * as n from "nomkit";
import { inspect } from "nomkit/inspect";
import { createDecoder } from "nomkit/stream";
import { arbitrary } from "nomkit/testing";
import * as text from "nomkit/text";
import { encode } from "nomkit/write";
import { expect, test } from "vitest";
import { fails, hex, refuses, streamed, utf8 } from "../support/kit.js";

const entry = n.struct({ key: text.alpha1, _is: text.char(":"), value: n.cut(text.u8), _end: text.newline });
const restOfLine = n.pair(text.notLineEnding, text.newline);
const line = n.recover(entry, restOfLine, (error) => error);
const input = "a:1\né\nb:999\nc:3\n";
const placeOf = (item) => (item instanceof n.ParseError ? [item.kind, item.line, item.column, ...item.path] : item.key);
const places = ["a", ["mismatch", 2, 1, "key"], ["cut", 3, 3, "value"], "c"];

test.each([
  ["a string", input],
  ["bytes", utf8(input)],
])("every bad line of %s is reported, whole or in a stream", (_, data) => {
  expect(n.parse(n.untilEnd(line), data).map(placeOf)).toEqual(places);
  expect(streamed(line, data).map(placeOf)).toEqual(places);
  expect(streamed(n.untilEnd(line), data)[0].map(placeOf)).toEqual(places);
});

test("lines are right wherever string chunks are cut", () => {
  for (let size = 2; size < 9; size++) {
    const lists: unknown[][] = [];
    const decoder = createDecoder(n.untilEnd(line), (list) => lists.push(list));
    for (let at = 0; at < input.length; at += size) decoder.push(input.slice(at, at + size));
    decoder.end();
    expect(lists[0].map(placeOf)).toEqual(places);
  }
});

test("a character that a chunk cuts in two is one column", () => {
  const items = n.untilEnd(n.recover(text.oneOf("😀"), text.anyChar, ({ column }) => column));
  expect(streamed(items, "😀😀x😀y")).toEqual([["😀", "😀", 3, "😀", 5]]);
});

test("the error is the one that the parser alone would give", () => {
  const alone = fails(() => n.parse(entry, "b:x\n"));
  const { wrapped } = n.parse(n.struct({ wrapped: line }), "b:x\n");
  expect([wrapped.message, n.formatError(wrapped)]).toEqual([alone.message, n.formatError(alone)]);
  expect(inspect(n.struct({ wrapped: line }), "b:x\n").root.value.wrapped.message).toBe(alone.message);
});

test("if skip fails, the parser's failure stands", () => {
  fails(() => n.parse(n.many(line), "a:1\nb:x"), { kind: "cut", offset: 6, path: [1, "value"] });
});

test("a later error is not confused with one that was recovered from", () => {
  const short = n.recover(n.tuple(n.u8, n.u8, n.tag("x")), n.u8, () => "bad");
  fails(() => n.parse(n.tuple(short, n.tag("y")), hex("00 00 00")), { offset: 1, expected: ['"y"'] });
});

test("running out of input and limits are not recovered from", () => {
  const any = (parser) => n.recover(parser, n.success(0), () => "bad");
  fails(() => n.parse(any(n.beU16), n.slice(hex("00"), { partial: true })), { kind: "incomplete" });
  fails(() => n.parse(any(n.many(n.success(0))), hex("")), { kind: "limit" });
});

test("nested recoveries that all fail do not multiply", () => {
  let calls = 0;
  const open = n.map(text.char("("), () => calls++);
  const block = n.lazy(() => n.recover(n.tuple(open, block, text.char(")")), n.success(0), () => "bad"));
  expect(n.attempt(block, "(".repeat(40)).value).toBe("bad");
  expect(calls).toBeLessThan(40 * 40);
});

test("good values are written, and errors are not", () => {
  expect(encode(n.untilEnd(line), [{ key: "a", value: 1 }])).toEqual(utf8("a:1\n"));
  expect(refuses(() => encode(n.untilEnd(line), n.parse(n.untilEnd(line), input))).path[0]).toBe(1);
});

test("generated inputs need no recovery, unless every input does", () => {
  // An item that is made to end at `eof` runs into the next one.
  const word = n.recover(n.terminated(text.tag("a"), n.alt(text.newline, n.eof)), text.anyChar, () => "bad");
  const sample = (parser) => fc.sample(arbitrary(parser), { numRuns: 50, seed: 1 }).flatMap(({ value }) => value);
  expect(new Set(sample(n.untilEnd(word)))).toEqual(new Set(["a"]));
  const givenUp = n.terminated(
    n.recover(n.fail(), n.success(0), () => "bad"),
    n.fail(),
  );
  expect(sample(n.alt(givenUp, n.u8))).toHaveLength(50);
});
