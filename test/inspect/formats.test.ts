import * as n from "nomkit";
import * as bit from "nomkit/bits";
import { formatHex, formatHtml, inspect } from "nomkit/inspect";
import * as text from "nomkit/text";
import { describe, expect, test } from "vitest";
import { hex, utf8 } from "../support/kit.js";

const { u8, struct } = n;
const lines = (parser, input, options?) => formatHex(inspect(parser, input), options).split("\n");

describe("formatHex", () => {
  test("shows fields, bits, framing, the failure and what is unread", () => {
    const flags = n.bits(struct({ on: bit.bool, level: bit.take(7) }));
    expect(lines(struct({ flags, list: n.count(n.leU16, u8) }), hex("85 02 0100 41"))).toEqual([
      "00000000  1.......                 flags.on     true",
      "00000000  .0000101                 flags.level  5",
      "00000001  02                       list",
      "00000002  01 00                    list[0]      1",
      "00000004  !! mismatch at offset 4 in list[1]: expected leU16, found only 1 byte",
      "00000004  41                       (unread)     |A| 1 byte",
      "5 bytes, 1 unread in 1 range",
    ]);
  });

  test("shows text as text", () => {
    expect(lines(struct({ word: text.alpha1 }), "ab\n")).toEqual([
      '00000000  ab                       word      "ab"',
      "00000002  \\n                       (unread)  1 character",
      "3 characters, 1 unread in 1 range",
    ]);
  });

  test("shortens long fields and lists, unless told not to", () => {
    const parser = struct({ blob: n.take(100), list: n.separatedList1(u8, u8) });
    const input = new Uint8Array(299);
    expect(lines(parser, input, { maxBytes: 2, maxItems: 2 })).toEqual([
      "00000000  00 00                    blob         100 bytes <00 00 00 00 00 00 00 00 ...>",
      "00000002  ... 98 more bytes",
      "00000064  00                       list[0]      0",
      "00000065  00                       list",
      "00000066  ...                      list[1..98]  98 more items",
      "00000129  00                       list",
      "0000012a  00                       list[99]     0",
      "299 bytes, all read",
    ]);
    expect(lines(parser, input, { maxBytes: Infinity, maxItems: Infinity })).toHaveLength(13 + 199 + 1);
    expect(() => lines(parser, input, { maxItems: 0 })).toThrow(RangeError);
  });

  test("colours only when asked, and changes nothing else", () => {
    const report = inspect(struct({ a: u8, b: n.leU16 }), hex("01 02"));
    const colored = formatHex(report, { color: true });
    expect(colored).toContain("\x1b[1;31m!! mismatch");
    expect(colored.replaceAll("\x1b", "ESC").replace(/ESC\[[\d;]+m/g, "")).toBe(formatHex(report));
  });
});

test("names, values, input and titles stay text", () => {
  const nasty = "</script><!--<img src=x>\x1b[2J\x9b\u202e\r";
  const note = n.map(text.take(nasty.length), (value) => ({ [value]: value }));
  const parser = struct({ [nasty]: note, symbol: n.success(Symbol(nasty)), last: n.context(nasty, n.fail(nasty)) });
  for (const input of [nasty + nasty, utf8(nasty + nasty)]) {
    const report = inspect(parser, input);
    expect(formatHex(report).replaceAll("\n", "")).not.toMatch(/[\p{Cc}\u202e]/u);
    const page = formatHtml(report, { title: nasty });
    expect(page).not.toMatch(/<img|<!--/);
    expect(page.match(/<\/script/g)).toHaveLength(2);
  }
});

test("any value can be drawn", () => {
  const circular = {
    get broken() {
      throw new Error("never called");
    },
    self: {},
  };
  circular.self = circular;
  const values = [circular, Object.create(null), new Date(Number.NaN), -(2n ** 999n), new Float32Array(2), null, -0];
  const notes = lines(n.tuple(...values.map((value) => n.success(value))), hex("")).map((line) => line.slice(40));
  expect(notes.slice(0, -1)).toEqual([
    "{ broken: ..., self: { broken: ..., self: {...} } }",
    "{}",
    "an invalid date",
    `-0x8${"0".repeat(68)}...`,
    "2 items [0, 0]",
    "null",
    "-0",
  ]);
});

test("anything but a report is refused", () => {
  for (const format of [formatHex, formatHtml]) expect(() => format(hex("00"))).toThrow(/takes the report/);
});

describe("large trees", () => {
  const nested = n.lazy(() => n.alt(struct({ _open: n.tag("("), inner: n.many0(nested) }), n.tag("x")));

  test("nest as deeply as a parse may", () => {
    const report = inspect(nested, utf8(`${"(".repeat(510)}x`));
    expect([report.error, report.unread]).toEqual([undefined, []]);
    expect(formatHex(report)).toContain("000001fe  78");
    expect(formatHtml(report)).toContain("511 bytes, all read");
  });

  test("end in a limit beyond that, whatever maxDepth is", () => {
    for (const maxDepth of [512, Infinity]) {
      const report = inspect(nested, n.slice(utf8("(".repeat(100_000)), { maxDepth }));
      expect([report.error.kind, report.root.children[0].name]).toEqual(["limit", "_open"]);
      expect(formatHex(report)).toContain("!! limit");
    }
  });

  test("hold more items than a call takes arguments", () => {
    const report = inspect(n.untilEnd(n.leU16), new Uint8Array(400_001));
    expect(report.root.children).toHaveLength(200_001);
    expect(formatHex(report).split("\n").length).toBeLessThan(60);
    expect(formatHtml(report)).toContain("in [200000]");
  });

  test("stay finite when memos share their subtrees", () => {
    const shared = n.memo(n.lazy(() => n.opt(struct({ byte: u8, ahead: n.peek(shared), next: shared }))));
    expect(formatHtml(inspect(shared, new Uint8Array(60)))).toContain("60 bytes, all read");
  });
});
