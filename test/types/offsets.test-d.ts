import type { FileHandle } from "node:fs/promises";
import * as n from "nomkit";
import * as bit from "nomkit/bits";
import { parseFile } from "nomkit/stream";
import * as text from "nomkit/text";
import { encode } from "nomkit/write";
import { expectType } from "tsd";

declare const bytes: Uint8Array;
declare const file: File;
declare const handle: FileHandle;
const point = n.struct({ x: n.u8, _pad: n.u8 });

expectType<n.Parser<bigint>>(n.at(8, n.leU64, { from: "end", align: 4 }));
expectType<n.Parser<{ x: number }>>(n.atLast(point, { max: 100 }));
expectType<n.Parser<string>>(n.atLast(text.digit1));

const later = n.deferred(point);
expectType<n.Deferred<{ x: number }>>(n.parse(later, bytes));
expectType<{ x: number }>(n.parse(later, bytes).get());
expectType<Promise<{ x: number }>>(n.parse(later, bytes).load());
expectType<string>(n.parse(n.deferred(text.digit1), "12").get());
encode(n.struct({ a: later, b: later }), { a: n.parse(later, bytes), b: { x: 1 } });

expectType<Promise<{ x: number }>>(parseFile(point, file));
expectType<Promise<string>>(parseFile(text.digit1, handle, { pageSize: 512, maxDepth: 9 }));
expectType<Promise<number>>(parseFile(n.u8, { size: 1, read: async (_offset, length) => new Uint8Array(length) }));
expectType<Promise<number>>(parseFile((input) => n.u8(input), file));

// @ts-expect-error: a place that offsets do not count from
n.at(0, n.u8, { from: "last" });
// @ts-expect-error: a search of a string
n.parse(n.atLast(text.digit1), "12");
// @ts-expect-error: a handle among bits
n.bits(n.deferred(bit.bool));
// @ts-expect-error: a value of the wrong type in place of a handle
encode(later, { x: "1" });
// @ts-expect-error: a bit parser on a file
parseFile(bit.bool, file);
// @ts-expect-error: a path in place of a file
parseFile(point, "points.bin");
