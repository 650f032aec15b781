import * as n from "nomkit";
import { expect, test, vi } from "vitest";
import { hex } from "../support/kit.js";
import { reads, refuses } from "../support/tables.js";

const { struct, u8 } = n;
const after = (more) => struct({ _n: u8 }).extend(({ _n }) => ({ x: more(_n) }));

const packet = struct({ _magic: n.tag("PK"), kind: u8, _length: n.leU16, flags: u8 }).extend(
  ({ kind, _length, flags }) => ({
    stamp: n.cond(
      flags.map((f) => (f & 1) !== 0),
      n.leU32,
    ),
    body: n.within(_length, n.dispatch(kind, { 1: n.untilEnd(n.leF32), 2: n.cString() }, n.rest)),
  }),
);
const grid = struct({ _width: u8, _height: u8 })
  .extend(({ _width, _height }) => ({ area: n.derive([_width, _height], (width, height) => width * height) }))
  .extend(({ area }) => ({ cells: n.take(area) }));
const tree = struct({ _size: u8 }).extend(({ _size }) => ({
  child: n.cond(
    _size,
    n.lazy(() => tree),
  ),
  data: n.take(_size),
}));

reads([
  ["a packet", packet, "504b 02 0200 01 07000000 6100", { kind: 2, flags: 1, stamp: 7, body: "a" }],
  ["a packet", packet, "504b 09 0100 00 ff", { kind: 9, flags: 0, stamp: undefined, body: hex("ff") }],
  ["derive", grid, "0102 aabb", { area: 2, cells: hex("aabb") }],
  ["a ref as a field", after((ref) => ref), "07", { x: 7 }],
  ["a ref in a nested struct", after((ref) => struct({ _n: u8, y: n.take(ref) })), "01 09 aa", { x: { y: hex("aa") } }],
  ["a ref behind lazy", after((ref) => n.lazy(() => n.take(ref))), "01aa", { x: hex("aa") }],
  ["a ref behind flatMap", after((ref) => n.flatMap(u8, () => n.take(ref))), "0109aa", { x: hex("aa") }],
  ["a ref in a plain function", after((ref) => (input) => n.take(ref)(input)), "01aa", { x: hex("aa") }],
  ["a ref in other data", after((ref) => n.mapParser(n.success(hex("0102")), n.take(ref))), "01", { x: hex("01") }],
  [
    "recursion, which keeps each level's values apart,",
    tree,
    "02 01 00 aa bbcc",
    { child: { child: { child: undefined, data: hex("") }, data: hex("aa") }, data: hex("bbcc") },
  ],
]);

refuses([
  ["a negative derived size", after((ref) => n.take(ref.map((size) => size - 4))), "01", { path: ["x"], found: "-3" }],
]);

test("extend calls its function once, and leaves its base as it was", () => {
  const base = struct({ size: u8 });
  const more = vi.fn(({ size }) => ({ data: n.take(size) }));
  const extended = base.extend(more);
  expect([...n.iterate(extended, hex("00 01aa"))]).toHaveLength(2);
  expect(more).toHaveBeenCalledTimes(1);
  expect(n.parse(base, hex("01"))).toEqual({ size: 1 });
});

test("a ref that has left its struct is a TypeError", () => {
  let leaked: unknown;
  after((ref) => {
    leaked = ref;
    return ref;
  });
  expect(() => n.take(leaked)(hex("00"))).toThrow(/"_n" is used outside its struct/);
});

test.each([
  (ref) => ref * 2,
  (ref) => 1 + ref,
  (ref) => ref & 1,
  (ref) => ref > 0,
  (ref) => Math.min(ref.map(Number), 1),
])("arithmetic on a ref names ref.map (%#)", (compute) => {
  const build = () => n.struct({ size: n.u8 }).extend(({ size }) => ({ field: n.success(compute(size)) }));
  expect(build).toThrow(TypeError);
  expect(build).toThrow(/ref\.map/);
});
