// Compiled scans of long strings use `indexOf` and regular expressions, which the short inputs of other tests never reach.
import * as n from "nomkit";
import { createDecoder } from "nomkit/stream";
import * as text from "nomkit/text";
import { describe, expect, test, vi } from "vitest";
import { onEngine } from "../support/cases.js";
import { rawOutcome } from "../support/engine-laws.js";
import { inner } from "../support/inner.js";
import { Random } from "../support/random.js";

const { compile } = await inner("compile/index");
const { CHARS } = await inner("core/cursor");
const { lookaheadAt } = await inner("core/lookahead");
const { Feed } = await inner("stream/feed");
const { interpret } = await inner("kinds/support/interpret");
const { nodeOf } = await inner("run/parser");

const RARE = [",", ",", ";", "\n", "\r", '"', "\\", "\0", "\x7f", "é", "\u2c0a", "\u0a2c", "😀", "\ud83d", "\ude00"];
const RUNS = [0, 1, 2, 7, 47, 48, 49, 63, 64, 65, 300, 4095, 4096, 4097, 9000];

/** Runs of every length at which a scan changes its method, with characters between them that may stop it. */
function sample(seed: number): string {
  const random = new Random(seed);
  const piece = () => "x".repeat(RUNS[random.below(RUNS.length - (seed % 2) * 4)]) + RARE[random.below(RARE.length)];
  return Array.from({ length: 1 + random.below(40) }, piece).join("") + "y".repeat(random.below(3) * 40);
}

const SCANS = {
  "one stop": text.isNot(","),
  "several stops": text.isNot(',\r\n"'),
  "stops at both ends of ASCII": text.isNot("\0\x7f\\"),
  "a stop beyond ASCII": text.isNot(",é"),
  "too many stops to search for": text.isNot(',;\r\n"\\\0'),
  "a class that ends a run": text.takeTill(/[,;]/),
  "a negated class": text.takeWhile(/[^,\n]/),
  "a negated range": text.takeWhile1(/[^"\\ -#]/),
  "a negated class of escapes": text.takeWhile(/[^\x2c\x7f]/),
  "a negated class with more beyond ASCII": text.takeWhile(/[^,\s]/),
  "printable ASCII": text.takeWhile(/[ -+.-~]/),
  "letters of any script": text.takeWhile(/[\p{L} -+.-~]/u),
  "at least two": text.takeWhileMN(2, Number.POSITIVE_INFINITY, /[^,]/),
  "at most thirty": text.takeWhileMN(0, 30, /[^,]/),
  "one character": text.noneOf(","),
  "up to a marker": text.takeUntil(",x"),
};

const stepping = (scan) => n.untilEnd(n.pair(n.opt(scan), n.alt(text.anyChar, n.eof)));

const USES = {
  "in a row": stepping,
  "after looking ahead": (scan) => n.pair(n.peek(stepping(scan)), stepping(scan)),
  "after another scan has failed further on": (scan) =>
    stepping(n.alt(n.terminated(n.tuple(text.isNot(";"), text.anyChar, scan), text.tag("?")), scan)),
  "in regions": (scan) => n.untilEnd(n.mapParser(text.takeWhileMN(1, 150, /./su), stepping(scan))),
  "in other data": (scan) =>
    n.untilEnd(
      n.mapParser(
        n.map(text.takeWhileMN(1, 500, /./su), (part) => `z${part}`),
        stepping(scan),
      ),
    ),
};

// These build a step on each engine themselves, so they run in one project only.
describe.runIf(process.env.NOMKIT_COMPILE === "always").each(Object.entries(SCANS))("%s", (_, scan) => {
  test.each(Object.entries(USES))("%s, generated code equals the interpreter", (_, use) => {
    const node = nodeOf(use(scan));
    const { step } = compile(node, CHARS);
    for (let seed = 0; seed < 4; seed++) {
      const input = () => n.slice(sample(seed), { partial: seed % 4 === 3 });
      expect(rawOutcome(step, input())).toBe(rawOutcome(interpret(node, CHARS), input()));
    }
  });
});

const fieldsOf = (input: string) => input.split(/[,\n]/).slice(0, -1);
const field = n.terminated(text.takeTill(/[,\n]/), text.anyChar);

test.each([[1], [70], [1000], [5000], [90, 3000]])(
  "records in chunks of %j are those of the whole string",
  (...sizes) => {
    for (let seed = 0; seed < (sizes[0] === 1 ? 2 : 12); seed++) {
      const input = `a,${sample(seed)}\n`;
      const records = [];
      const decoder = createDecoder(field, (record) => records.push(record));
      for (let at = 0, turn = 0; at < input.length; turn++) {
        const size = sizes[turn % sizes.length];
        decoder.push(input.slice(at, at + size));
        at += size;
      }
      decoder.end();
      expect(records).toEqual(fieldsOf(input));
    }
  },
);

test("slices of one string can be read in any order", () => {
  const input = `${sample(4)}\n`;
  const whole = n.slice(input);
  const random = new Random(1);
  for (let call = 0; call < 500; call++) {
    const start = random.below(input.length);
    expect(field(whole.advance(start))[1]).toBe(fieldsOf(input.slice(start))[0]);
  }
});

test("a stop that never comes is not searched for to the end of a long string, nor again for each field", () => {
  const input = "0123456789,".repeat(20_000);
  const indexOf = String.prototype.indexOf;
  let searched = 0;
  const spy = vi.spyOn(String.prototype, "indexOf").mockImplementation(function (this: string, wanted, from = 0) {
    const found = indexOf.call(this, wanted, from);
    searched += (found < 0 ? this.length : found) - from;
    return found;
  });
  try {
    onEngine("always", () => field(input));
    expect(searched).toBeLessThan(input.length / 10);
    searched = 0;
    expect(onEngine("always", () => n.parse(n.untilEnd(field), input))).toHaveLength(20_000);
  } finally {
    spy.mockRestore();
  }
  expect(searched).toBeGreaterThan(input.length);
  expect(searched).toBeLessThan(3 * input.length);
});

test("a scan does not leave its input as the runtime's last match, which would keep it alive", () => {
  const input = "x".repeat(500);
  const prose = text.takeWhile(/[ -~]/);
  n.parse(prose, input);
  expect(Reflect.get(RegExp, "input")).not.toBe(input);
});

test("a stream lets go of its lookahead with its text", () => {
  const feed = new Feed({}, 1000);
  const scanned = () => {
    feed.append("x".repeat(100), feed.received, undefined);
    const cursor = feed.cursorAt(feed.received - 100);
    expect(feed.source.lookahead).toBeUndefined();
    expect(lookaheadAt(cursor, cursor.pos, cursor.end)).toBeDefined();
  };
  scanned();
  scanned();
  feed.release();
  expect(feed.source.lookahead).toBeUndefined();
});

test("a class gives the same answer for a character each time", () => {
  const letters = text.takeWhile(/\p{Lu}/u);
  for (let round = 0; round < 2; round++) {
    expect(["ÉЖǄ", "Éé", "Жж", "𝐀𝐚", "\u01c9"].map((input) => letters(input)[1])).toEqual(["ÉЖǄ", "É", "Ж", "𝐀", ""]);
  }
});

test("a negated class that folds case still leaves out what folds to its members", () => {
  const input = `${"x".repeat(100)}\u212a${"x".repeat(100)}`;
  expect(text.takeWhile(/[^k]/iu)(input)[1]).toHaveLength(100);
  expect(text.takeWhile(/[^k]/i)(input)[1]).toBe(input);
});
