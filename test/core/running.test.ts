import { runInNewContext } from "node:vm";
import * as n from "nomkit";
import * as text from "nomkit/text";
import { describe, expect, test, vi } from "vitest";
import { fails, hex } from "../support/kit.js";

const { u8, beU16 } = n;

describe("calls", () => {
  test("attempt and safeParse return what the others throw", () => {
    const { ok, rest, value } = n.attempt(u8, hex("0102"));
    expect([ok, rest.offset, value]).toEqual([true, 1, 1]);
    expect(n.attempt(u8, hex(""))).toEqual({ ok: false, error: expect.any(n.ParseError) });
    expect(n.safeParse(u8, hex("01"))).toEqual({ ok: true, value: 1 });
    expect(n.safeParse(u8, hex("0102")).error.offset).toBe(1);
  });

  test("parse wants the end of the input, and waits for it on a partial slice", () => {
    fails(() => n.parse(u8, hex("0102")), { offset: 1, expected: ["end of input"] });
    fails(() => n.parse(u8, n.slice(hex("01"), { partial: true })), { kind: "incomplete", needed: 1 });
  });

  test("iterate reads each record when asked, and gives those before a bad one", () => {
    const seen = vi.fn((value) => value);
    const records = n.iterate(n.map(beU16, seen), hex("0001 0002 00"));
    expect(seen).not.toHaveBeenCalled();
    expect([records.next().value, seen.mock.calls.length, records.next().value]).toEqual([1, 1, 2]);
    fails(() => records.next(), { offset: 4 });
    expect([...n.iterate(u8, hex(""))]).toEqual([]);
    fails(() => [...n.iterate(n.success(1), hex("00"))], { kind: "limit" });
  });
});

describe("input", () => {
  const { buffer } = hex("ff 0102 ff");
  const shared = new SharedArrayBuffer(2);
  new Uint8Array(shared).set([1, 2]);

  test.each([
    ["a view", new Uint8Array(buffer, 1, 2)],
    ["a Buffer", Buffer.from(buffer, 1, 2)],
    ["a DataView", new DataView(buffer, 1, 2)],
    ["another typed array", new Int8Array(buffer, 1, 2)],
    ["an ArrayBuffer", buffer.slice(1, 3)],
    ["a SharedArrayBuffer", shared],
    ["bytes of another realm", runInNewContext("Uint8Array.of(1, 2)")],
    ["a buffer of another realm", runInNewContext("Uint8Array.of(1, 2).buffer")],
    ["a Slice", n.slice(hex("0102"))],
  ])("%s is read, and nothing around it", (_, input) => {
    expect(n.parse(beU16, input)).toBe(258);
    expect(n.parse(n.string(2), input)).toBe("\x01\x02");
    fails(() => n.beU24(input), { offset: 0 });
    fails(() => n.at(2, u8)(input), { offset: 2 });
  });

  test.each([[undefined], [null], [5], [[1, 2]], [{ length: 1 }]])("%j is a TypeError", (input) => {
    for (const run of [
      () => u8(input),
      () => n.safeParse(u8, input),
      () => n.iterate(u8, input),
      () => n.slice(input),
    ]) {
      expect(run).toThrow(TypeError);
      expect(run).toThrow(/pass a Uint8Array/);
    }
  });
});

describe("Slice", () => {
  test("keeps its place and shares the input's memory", () => {
    const input = hex("010203");
    const start = n.slice(input);
    const later = start.advance(1);
    expect([u8(later)[1], u8(later)[1], u8(later)[0].offset]).toEqual([2, 2, 2]);
    expect([start.offset, start.length, later.offset, later.length]).toEqual([0, 3, 1, 2]);
    expect(later.view()).toEqual(hex("0203"));
    expect(later.view().buffer).toBe(input.buffer);
    expect(text.alpha1("ab1")[0].view()).toBe("1");
    fails(() => n.beU32(later), { offset: 1 });
  });

  test("advance stays inside the input", () => {
    fails(() => n.slice(hex("00")).advance(2), { kind: "mismatch", expected: ["2 bytes"] });
    fails(() => n.slice(hex("00"), { partial: true }).advance(3), { kind: "incomplete", needed: 2 });
    for (const count of [-1, 0.5, Number.NaN]) expect(() => n.slice(hex("00")).advance(count)).toThrow(RangeError);
  });

  test("error makes a mismatch at its start", () => {
    const error = n.slice(hex("0102")).advance(1).error("a zero");
    expect(error).toMatchObject({ kind: "mismatch", offset: 1, expected: ["a zero"], found: "<02>" });
  });

  test("new options keep the place and the other options, and leave the first slice alone", () => {
    const first = n.slice(hex("0102"), { partial: true, maxDepth: 0 }).advance(1);
    const second = n.slice(first, { partial: false });
    expect([first.partial, second.partial, second.offset]).toEqual([true, false, 1]);
    fails(() => n.lazy(() => u8)(second), { kind: "limit" });
  });

  test.each([-1, Number.NaN, "3", null])("a limit of %j is refused", (limit) => {
    expect(() => n.slice("", { maxDepth: limit })).toThrow(RangeError);
    expect(() => n.slice("", { maxAmplification: limit })).toThrow(RangeError);
  });
});

describe("re-entrancy", () => {
  test("a parser runs inside its own callback", () => {
    const nested = n.tuple(
      n.beF64,
      n.map(n.take(u8), (inner) => inner.length && n.parse(nested, inner)),
      u8,
    );
    const input = hex("3ff0000000000000 0a 4000000000000000 00 02 01");
    expect(n.parse(nested, input)).toEqual([1, [2, 0, 2], 1]);
  });

  test("a failure inside a callback leaves the outer error alone", () => {
    const parser = n.struct({ a: n.map(u8, () => n.safeParse(n.beU32, hex("00")).ok), b: beU16 });
    fails(() => parser(hex("0000")), { offset: 1, path: ["b"], expected: ["beU16"] });
  });

  test("an error kept from inside a callback is whole afterwards", () => {
    const { error } = n.parse(
      n.map(n.rest, (bytes) => n.safeParse(n.struct({ a: beU16 }), bytes)),
      hex("00"),
    );
    expect(error).toBeInstanceOf(n.ParseError);
    expect(error).toMatchObject({ name: "ParseError", kind: "mismatch", offset: 0, path: ["a"] });
    expect(n.formatError(error)).toContain("^^");
  });

  test("two iterations of one parser interleave", () => {
    const [a, b] = [n.iterate(u8, hex("0102")), n.iterate(u8, hex("0304"))];
    expect([a, b, a, b].map((records) => records.next().value)).toEqual([1, 3, 2, 4]);
  });
});
