import * as n from "nomkit";
import { checkLaws } from "nomkit/testing";
import { encode } from "nomkit/write";
import { expect, test } from "vitest";
import { hex } from "../support/kit.js";

const { map, u8 } = n;

test("two classes with the same fields are told apart", () => {
  const classes = [class Add {}, class Sub {}];
  const options = classes.map((Class, tag) =>
    map(
      n.preceded(n.tag([tag]), u8),
      (size) => Object.assign(new Class(), { size }),
      ({ size }) => size,
    ),
  );
  expect(encode(n.alt(...options), Object.assign(new classes[1](), { size: 7 }))).toEqual(hex("0107"));
});

test("private state is compared through getters and text", () => {
  class Id {
    #number;
    constructor(number) {
      this.#number = number;
    }
    get number() {
      return this.#number;
    }
  }
  const id = map(
    u8,
    (byte) => new Id(byte),
    ({ number }) => number & 255,
  );
  expect(encode(id, new Id(44))).toEqual(hex("2c"));
  expect(() => encode(id, new Id(300))).toThrow("300 would read back as 44");
  const url = map(
    n.string(u8),
    (href) => new URL(href),
    ({ origin }) => origin,
  );
  expect(encode(url, new URL("http://a.example/"))).toHaveLength(17);
  expect(() => encode(url, new URL("http://a.example/b"))).toThrow("would read back");
});

test("buffers are compared by their bytes", () => {
  const buffer = map(
    n.take(1),
    (bytes) => bytes.slice().buffer,
    () => hex("01"),
  );
  expect(encode(buffer, hex("01").buffer)).toEqual(hex("01"));
  expect(() => encode(buffer, hex("02").buffer)).toThrow("would read back");
});

test("values with closures or links to their parent obey the laws", () => {
  checkLaws(
    map(
      u8,
      (byte) => ({ get: () => byte }),
      ({ get }) => get(),
    ),
    { seed: 1 },
  );
  const family = (sizes) => {
    const parent = {};
    return Object.assign(parent, { children: sizes.map((size) => ({ size, parent })) });
  };
  checkLaws(
    map(n.count(u8, u8), family, ({ children }) => children.map(({ size }) => size)),
    { seed: 1, mustWrite: true },
  );
});
