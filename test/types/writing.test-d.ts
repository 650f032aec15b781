import * as n from "nomkit";
import * as text from "nomkit/text";
import { EncodeError, edit, encode, encodeInto, encodeText } from "nomkit/write";
import { expectError, expectType } from "tsd";

const { u8, struct } = n;
declare function infer<P extends n.AnyParser>(parser: P): n.Infer<P>;

const entry = struct({ ids: n.count(u8, u8), at: n.tuple(u8, u8), note: n.opt(n.cString()) });
const frozen = { ids: [1, 2], at: [3, 4] } as const;
expectType<Uint8Array<ArrayBuffer>>(encode(entry, frozen, { round: true, maxBytes: 64 }));
expectError(encode(entry, { ids: [] }));
expectError(encode(entry, { ids: ["1"], at: [3, 4] }));
expectError(encode(entry, { ids: [], at: [3] }));

struct({ _head: struct({ size: n.leU64, name: n.cString() }) }).extend(({ _head }) => {
  expectType<n.Ref<bigint>>(_head.get("size"));
  expectError(_head.get("other"));
  return {};
});

const summed = struct({ _sum: u8, name: n.cString() });
expectType<{ name: string }>(infer(summed.computed((_, bytes) => ({ _sum: bytes.map(({ length }) => length) }))));
expectError(summed.computed(({ name }) => ({ _sum: name })));

expectType<{ name: string }>(infer(summed.written(({ name }) => ({ _sum: name.map(({ length }) => length) }))));
expectError(summed.written(({ name }) => ({ _sum: name })));
expectError(summed.written(({ name }) => ({ name })));

expectType<n.Parser<number>>(n.preferred(u8));
expectType<string>(encodeText(n.count(u8, u8), [1]));
expectError(encodeText(u8, "1"));
expectType<number>(encodeInto(entry, frozen, new Uint8Array(8), { offset: 1, round: true }));
expectError(encodeInto(u8, 1, [0]));
expectType<number | undefined>(new EncodeError("").needed);

expectType<Uint8Array<ArrayBuffer>>(edit(entry, new Uint8Array(), (value) => expectType<number[]>(value.ids)));
expectType<string>(edit(n.many(text.alpha1), "", (words) => words.push("a")));
expectError(edit(entry, "", () => {}));
expectError(edit(entry, new Uint8Array(), (value) => value.ids.push("1")));
