import * as n from "nomkit";
import * as bit from "nomkit/bits";
import * as text from "nomkit/text";
import { expectType } from "tsd";

const { u8, leU64 } = n;
const name = n.cString();
declare function infer<P extends n.AnyParser>(parser: P): n.Infer<P>;

// Sequences
expectType<[string, number, number]>(infer(n.tuple(n.map(n.leU128, n.uuidFromU128), u8, n.leF32)));
expectType<[]>(infer(n.tuple()));
expectType<bigint>(infer(n.tuple(u8, u8, u8, u8, u8, u8, u8, u8, u8, u8, u8, u8, u8, u8, u8, u8, leU64))[16]);
expectType<[number, string]>(infer(n.separatedPair(u8, leU64, name)));
expectType<string>(infer(n.delimited(u8, name, leU64)));
expectType<{ size: number; name: string }>(infer(n.struct({ _magic: n.tag("PK"), size: u8, name })));

// Refs
const packet = n.struct({ kind: u8, _length: leU64 }).extend(({ kind, _length }) => {
  expectType<n.Ref<bigint>>(_length);
  expectType<n.Ref<string>>(n.derive([kind, _length], (a, b) => a.toFixed() + b.toString(2)));
  return {
    stamp: n.cond(
      kind.map((value) => value > 0),
      n.leU32,
    ),
    body: n.within(_length, n.dispatch(kind, { 1: n.untilEnd(n.leF32), 2: name }, n.success(null))),
  };
});
expectType<{ kind: number; stamp: number | undefined; body: number[] | string | null }>(infer(packet));
const table = n
  .struct({ _offsets: n.count(u8, 2) })
  .extend(({ _offsets }) => ({ names: n.each(_offsets, (offset) => n.at(offset, name)) }));
expectType<{ names: string[] }>(infer(table));

// Choices
expectType<number | string>(infer(n.alt(u8, name)));
expectType<number | undefined>(infer(n.opt(u8)));
expectType<[number, string | undefined]>(infer(n.permutation(u8, n.opt(name))));
expectType<{ type: "ping"; value: number } | { type: "text"; value: string }>(
  infer(n.tagged(u8, { ping: [1, u8], text: [2, name] })),
);
expectType<{ type: "ping"; value: number } | { type: "unknown"; tag: bigint; value: string }>(
  infer(n.tagged(leU64, { ping: [1, u8] }, { otherwise: name })),
);
enum Colour {
  Red,
  Green,
}
expectType<"Red" | "Green">(infer(n.enumOf(u8, Colour)));
expectType<"a" | "b">(infer(n.enumOf(u8, ["a", "b"])));
expectType<"a" | "b">(infer(n.enumOf(u8, { 1: "a", 2: "b" })));
expectType<"a" | number>(infer(n.enumOf(u8, { a: 1 }, { keepUnknown: true })));

// Repetition
expectType<string[]>(infer(n.separatedList0(u8, name)));
expectType<[number[], string]>(infer(n.manyTill(u8, name)));
expectType<bigint>(
  infer(
    n.foldMany0(
      u8,
      () => 0n,
      (total, item) => total + BigInt(item),
    ),
  ),
);
expectType<Float32Array>(infer(n.typedArray(n.endian("le").f32, u8)));

// Values
expectType<"on">(infer(n.value("on", u8)));
expectType<number>(infer(n.alt(u8, n.fail("a byte"))));
expectType<string>(infer(n.mapOpt(u8, (byte) => (byte ? `set${byte}` : undefined))));
expectType<1 | 2>(infer(n.verify(u8, (byte): byte is 1 | 2 => byte === 1 || byte === 2)));
expectType<string | bigint>(infer(n.flatMap(u8, (kind) => (kind ? name : leU64))));
expectType<{ start: number; end: number; value: string }>(infer(n.spanned(name)));
expectType<[boolean, bigint, string]>(infer(n.bits(n.tuple(bit.bool, bit.takeBig(60), bit.bytes(name)))));
expectType<"let" | "var">(infer(n.alt(text.tag("let"), text.tag("var"))));

// Named callbacks after a nested call, with and without an annotation on the result
const add = ([a, b]: [number, number]): number => a + b;
const isPair = (items: number[]): boolean => items.length === 2;
export const sum: n.Parser<number> = n.map(n.pair(u8, u8), add);
expectType<number[]>(infer(n.peek(n.verify(n.many0(u8), isPair))));
expectType<number>(infer(n.mapOpt(leU64, (value) => Number(value), BigInt)));

// Recursion and combinators of one's own
type Tree = { children: Tree[] };
const tree: n.Parser<Tree> = n.struct({
  children: n.lengthCount(
    u8,
    n.lazy(() => tree),
  ),
});
expectType<Tree>(infer(tree));
export const list = <T>(item: n.Parser<T>, size: n.Size): n.Parser<T[]> => n.count(item, size);
const twice = <P extends n.AnyParser>(parser: P) => n.pair(parser, parser);
expectType<[string, string]>(n.parse(twice(text.anyChar), "ab"));
