import * as n from "nomkit";
import * as text from "nomkit/text";
import { expectError, expectType } from "tsd";

const { u8, struct, taggedFields } = n;
declare function infer<P extends n.AnyParser>(parser: P): n.Infer<P>;

expectType<{ a: string; b: number | undefined; c: number; d: bigint[]; e: number[]; f: number | null }>(
  infer(
    taggedFields(u8, {
      a: [1, n.cString()],
      b: [2, u8, { optional: true }],
      c: [3, u8, { default: 0 }],
      d: [4, n.leU64, { repeated: true }],
      e: [5, n.count(u8, u8), { default: [] }],
      f: [6, u8, { default: null }],
      _pad: [0, u8, { repeated: true }],
    }),
  ),
);
expectType<{ a: number; unknown: { tag: bigint; value: Uint8Array }[] }>(
  infer(taggedFields(n.varU64, { a: [1, u8] }, { otherwise: n.take(u8) })),
);
expectType<{ a: number; unknown: { tag: number; value: string }[] }>(
  infer(taggedFields(u8, { a: [1, u8] }, { otherwiseFor: (tag) => n.string(tag) })),
);
expectError(taggedFields(u8, { a: [1, u8] }, { duplicates: "first" }));

const sized = n.stateful(
  0,
  (before, { data }: { data: Uint8Array }) => before + data.length,
  (size) => {
    expectType<n.Ref<number>>(size);
    return struct({ data: n.take(size) });
  },
);
expectType<{ data: Uint8Array }[]>(infer(n.many(sized)));

expectError(
  n.stateful(
    0,
    (_, value: string) => value.length,
    (size) => n.take(size),
  ),
);

expectType<number | n.ParseError>(infer(n.recover(text.u8, text.anyChar, (error) => error)));

const same = (bytes: Uint8Array) => bytes;
expectType<n.Parser<[number, string]>>(
  n.transformed(n.take(u8), { decode: same, encode: same }, n.pair(u8, n.cString())),
);
expectError(n.transformed(text.alpha1, { decode: same }, u8));

struct({ name: text.alpha1, size: u8 }).extend(({ name, size }) => {
  expectType<string>(infer(text.tag(name)));
  expectType<Uint8Array>(infer(n.tag(name)));
  expectType<Uint8Array>(
    infer(
      n.stateful(
        size,
        (before) => before + 1,
        (now) => n.take(now),
      ),
    ),
  );
  expectError(n.tag(size));
  return {};
});
