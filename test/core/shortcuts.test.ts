// Compiled code skips the set-up of a run where it can. That starts with a parser's second call, so each is made thrice.
import * as n from "nomkit";
import { inspect } from "nomkit/inspect";
import * as text from "nomkit/text";
import { describe, expect, test } from "vitest";
import { fails, hex } from "../support/kit.js";

const thrice = (check: () => void) => () => {
  for (let call = 0; call < 3; call++) check();
};

describe("a grammar of fixed size", () => {
  const header = n.struct({ _magic: n.tag([7]), size: n.beU16, body: n.take(1) });
  const value = { size: 258, body: hex("09") };

  test(
    "reads all of a view, and neither more nor less",
    thrice(() => {
      const bytes = hex("ff 07 0102 09 ff");
      expect(n.parse(header, bytes.subarray(1, 5))).toEqual(value);
      expect(n.safeParse(header, bytes.subarray(1, 5))).toEqual({ ok: true, value });
      fails(() => n.parse(header, bytes.subarray(1)), { offset: 4, expected: ["end of input"] });
      fails(() => n.parse(header, bytes.subarray(1, 4)), { path: ["body"] });
      fails(() => n.parse(header, bytes.subarray(0, 4)), { offset: 0 });
    }),
  );

  test(
    "gives a rest with the place and the options of its input",
    thrice(() => {
      const [rest, first] = header(n.slice(hex("ff 07 0102 09 07 01"), { partial: true }).advance(1));
      expect([first, rest.offset, rest.length, rest.partial]).toEqual([value, 5, 2, true]);
      expect(n.attempt(header, rest)).toMatchObject({ ok: false, error: { kind: "incomplete", needed: 1 } });
      expect(n.attempt(header, hex("07 0102 09 ff"))).toMatchObject({ ok: true, value, rest: { offset: 4 } });
    }),
  );

  test(
    "stays inside the region of a plain function",
    thrice(() => {
      const inside = n.pair(
        n.within(3, (input) => header(input)),
        n.u8,
      );
      fails(() => inside(hex("07 0102 09")), { offset: 3, found: "end of region" });
    }),
  );

  test("reads a string after it has read bytes", () => {
    const word = text.tag("é");
    thrice(() => expect(word(hex("c3a9"))[0].offset).toBe(2))();
    expect(word("é!")[0].offset).toBe(1);
    expect(word(n.slice("é!"))[0].offset).toBe(1);
  });

  test("still shows its fields to inspect from inside a plain function", () => {
    const plain = (input) => header(input);
    const before = inspect(plain, hex("07 0102 09"));
    expect(before.root.children).not.toEqual([]);
    thrice(() => plain(hex("07 0102 09")))();
    expect(inspect(plain, hex("07 0102 09")).root).toEqual(before.root);
  });
});

describe("callbacks that parse again", () => {
  test("are not run more often for a failure deep inside than a full run needs", () => {
    let calls = 0;
    const nested = n.mapRes(n.preceded(n.tag([1]), n.rest), (inside) => {
      calls++;
      return n.parse(nested, inside);
    });
    thrice(() => {
      calls = 0;
      fails(() => n.parse(nested, new Uint8Array(10).fill(1)));
      expect(calls).toBeLessThan(2000);
    })();
  });

  test(
    "end in an error and not in an overflow, if the data holds itself",
    thrice(() => {
      fails(() => parse(quine, hex("01")), { kind: "limit" });
    }),
  );
  const { parse } = n;
  const quine = n.map(n.rest, (bytes) => parse(quine, bytes));

  test("are called twice for a failure of safeParse, as without the shortcuts", () => {
    let calls = 0;
    const never = n.verify(n.u8, () => ++calls < 0);
    thrice(() => expect(n.safeParse(never, hex("01")).ok).toBe(false))();
    expect(calls).toBe(6);
  });

  test("are called once for a value that is undefined", () => {
    let calls = 0;
    const counted = n.map(n.u8, () => void calls++);
    thrice(() => expect(n.parse(counted, hex("01"))).toBeUndefined())();
    expect(calls).toBe(3);
  });
});

describe("a choice that jumps over options", () => {
  const byByte = (key: number, name: string) => n.dispatch(n.u8, { [key]: n.success(name) });

  test("tries those that may match in their order, for every first byte", () => {
    const choice = n.alt(
      n.value(
        "small",
        n.verify(n.u8, (byte) => byte < 2),
      ),
      n.value("long", n.tag([200, 1])),
      byByte(3, "three"),
      n.take(n.dispatch(n.u8, { 4: n.success(1) })),
      n.many1(n.value("five", n.tag([5]))),
      byByte(200, "short"),
      byByte(255, "last"),
    );
    const expected = { 0: "small", 1: "small", 3: "three", 4: hex("02"), 5: ["five"], 200: "short", 255: "last" };
    for (let byte = 0; byte < 256; byte++) {
      const result = n.attempt(choice, Uint8Array.of(byte, 2));
      expect(result.ok ? result.value : undefined).toEqual(expected[byte]);
    }
    expect(choice(hex("c8 01"))[1]).toBe("long");
    fails(() => choice(n.slice(hex("c8"), { partial: true })), { kind: "incomplete" });
  });

  test("still calls the callback of an option that the byte would fail", () => {
    const seen = [];
    const watched = n.verify(n.u8, (byte) => seen.push(byte) < 0);
    const choice = n.alt(byByte(1, "one"), byByte(2, "two"), watched, byByte(3, "three"));
    expect(n.parse(n.untilEnd(choice), hex("03 01 03 02 03"))).toEqual(["three", "one", "three", "two", "three"]);
    expect(seen).toEqual([3, 3, 3]);
  });
});

describe("Object.fromEntries as a callback", () => {
  const objectOf = (entries) => n.parse(n.map(n.success(entries), Object.fromEntries), hex(""));

  test.each([
    [
      "pairs, of which the last of a key wins",
      [
        ["b", 1],
        ["a", 2],
        ["b", 3],
        ["7", 4],
      ],
    ],
    [
      "__proto__",
      [
        ["a", 1],
        ["__proto__", { polluted: true }],
      ],
    ],
    [
      "names that objects inherit",
      [
        ["toString", 1],
        ["constructor", 2],
      ],
    ],
    [
      "keys of other types",
      [
        ["a", 1],
        [2, 2],
        [Symbol.iterator, 3],
        [["__proto__"], {}],
      ],
    ],
    ["entries that are not lists", [{ 0: "a", 1: 1 }]],
    ["a Map", new Map([["a", 1]])],
  ])("gives its own result for %s", (_, entries) => {
    const [actual, expected] = [objectOf(entries), Object.fromEntries(entries)];
    expect(Reflect.ownKeys(actual).map((key) => [key, actual[key]])).toEqual(
      Reflect.ownKeys(expected).map((key) => [key, expected[key]]),
    );
    expect(Object.getPrototypeOf(actual)).toBe(Object.prototype);
  });

  test("throws as it does", () => {
    expect(() => objectOf(["ab"])).toThrow(TypeError);
  });

  test("defines a key for which a prototype has a setter", () => {
    Object.defineProperty(Object.prototype, "watched", { set: () => expect.unreachable(), configurable: true });
    try {
      expect(Object.entries(objectOf([["watched", 1]]))).toEqual([["watched", 1]]);
    } finally {
      Reflect.deleteProperty(Object.prototype, "watched");
    }
  });

  test("defines a key that a prototype has made read-only", () => {
    Object.defineProperty(Object.prototype, "readOnly", { value: 0, configurable: true });
    try {
      expect(objectOf([["readOnly", 1]]).readOnly).toBe(1);
    } finally {
      Reflect.deleteProperty(Object.prototype, "readOnly");
    }
  });
});

test(
  "iterate stops at the first record of fixed size that is wrong, cut short or outside the region",
  thrice(() => {
    const record = n.preceded(n.tag([7]), n.u8);
    const readAll = (input) => [...n.iterate(record, input)];
    expect(readAll(hex("0701 0702 0703"))).toEqual([1, 2, 3]);
    fails(() => readAll(hex("0701 0702 0803")), { offset: 4 });
    fails(() => readAll(n.slice(hex("0701 0702 07"), { partial: true })), { kind: "incomplete", offset: 5 });
    const [, inside] = n.within(5, (input) => [input.advance(5), input])(hex("0701 0702 0703"));
    fails(() => readAll(inside), { offset: 5, found: "end of region" });
  }),
);
