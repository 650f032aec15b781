import * as n from "nomkit";
import { checkLaws } from "nomkit/testing";
import { afterEach, expect, test } from "vitest";
import { engines } from "../../src/run/engines.js";
import { hex } from "../support/kit.js";

const { u8 } = n;
const breach = (parser, options = {}) => {
  try {
    checkLaws(parser, { seed: 7, ...options });
  } catch (error) {
    return error.message.split("\n").slice(0, 3);
  }
  return [];
};

const { compile } = engines;
afterEach(() => {
  engines.compile = compile;
});

test("a callback that crashes on valid input is shown with the smallest such input", () => {
  const parser = n.many(n.map(u8, (index) => ["a", "b"][index].length));
  expect(breach(parser)).toEqual(["law broken: valid input parses", "input: 02", "seed: 7"]);
});

test("an example that does not parse", () => {
  expect(breach(n.beU16, { examples: [hex("01")] })).toEqual([
    "law broken: valid input parses",
    "input: 01",
    "seed: 7",
  ]);
});

test("a plain function that crashes on short input", () => {
  const careless = (input) => {
    const value = input.view()[1].toString();
    return [input.advance(2), value];
  };
  const [law, input] = breach(careless, { examples: [hex("0102")] });
  expect([law, input]).toEqual(["law broken: damaged input gives a value or a ParseError", "input: (empty)"]);
});

test("a plain function that takes the end of a chunk for the end of the input", () => {
  const greedy = (input) => [input.advance(input.length), input.length];
  expect(breach(greedy, { examples: [hex("0102")] })[0]).toBe("law broken: chunking changes nothing");
});

test("a compiler that differs from the interpreter", () => {
  n.configure({ compile: "never" });
  engines.compile = (node, unit) => {
    const compiled = compile(node, unit);
    const step = (cursor) => {
      const value = compiled.step(cursor);
      return value === 255 ? -1 : value;
    };
    return { ...compiled, step };
  };
  expect(breach(n.map(u8, Number, Number))[0]).toBe("law broken: both engines agree");
});

test("a wrong inverse", () => {
  const parser = n.map(
    u8,
    (byte) => byte * 2,
    (even) => Math.min(even / 2, 99),
  );
  expect(breach(parser).slice(0, 2)).toEqual(["law broken: what can be written reads back", "input: 64"]);
});

test("a grammar that cannot be generated needs examples", () => {
  const parser = n.struct({ name: (input) => n.cString()(input), _tail: n.rest });
  expect(() => checkLaws(parser)).toThrow(/for name: it is a plain function.*examples/);
  expect(breach(parser, { examples: [hex("01 4100")] })).toEqual([]);
});

test("a broken chunking law says how the input was cut and what each side gave", () => {
  const impatient = (input) => {
    if (input.length < 2) throw input.error("two bytes");
    return [input.advance(2), 0];
  };
  expect(() => checkLaws(impatient, { examples: [hex("0102")], seed: 1 })).toThrow(
    /whole input gives 1 record and no error, but a stream cut at .*offset.* gives 0 records and an error .*two bytes/,
  );
  const curious = n.pair(u8, (input) => [input, input.partial]);
  expect(() => checkLaws(curious, { examples: [hex("01")], seed: 1 })).toThrow(
    "at records[0][1], the whole input gives false but a stream of one chunk gives true",
  );
});
