import * as n from "nomkit";
import { formatHex, inspect } from "nomkit/inspect";
import { expect, test } from "vitest";
import { hex } from "../support/kit.js";

const { u8 } = n;
const points = n.within(u8, n.many0(n.struct({ x: u8, y: u8 })));
const file = n.struct({ body: n.lengthValue(u8, n.struct({ id: u8, points })) });

test("a region that is cut short shows its contents, under the error of a parse", () => {
  const input = hex("20 07 10 0102 03");
  const report = inspect(file, input);
  expect(report.error.message).toBe(n.safeParse(file, input).error.message);
  expect(report.unread).toEqual([]);
  const dump = formatHex(report);
  for (const row of [/body\.id +7/, /body\.points\[0]\.y +2/, /body\.points\[1]\.x +3/]) expect(dump).toMatch(row);
});

test("a short region in an abandoned branch is not read", () => {
  let calls = 0;
  const region = n.within(
    9,
    n.map(u8, () => calls++),
  );
  expect([inspect(n.alt(region, u8), hex("01")).error, calls]).toEqual([undefined, 0]);
});

test("a callback that cannot cope with the short contents does not end the inspection", () => {
  const region = n.within(
    9,
    n.map(n.rest, (bytes) => new DataView(bytes.slice().buffer).getFloat64(0)),
  );
  expect(inspect(region, hex("0102")).error.kind).toBe("mismatch");
});

test("so does mapParser over bytes that are cut short", () => {
  const parser = n.struct({ body: n.mapParser(n.lengthData(u8), n.struct({ id: u8, size: n.leU16 })) });
  expect(formatHex(inspect(parser, hex("09 07 01")))).toMatch(/body\.id +7/);
});
