import { parse } from "nomkit";
import { inspect } from "nomkit/inspect";
import { createDecoder } from "nomkit/stream";
import { encode } from "nomkit/write";
import { expect } from "vitest";

/** Asserts that bytes and a value give each other, and that the inspector and a stream cut anywhere read the same. */
export function bothWays(parser, bytes: Uint8Array, value: unknown): void {
  expect(parse(parser, bytes)).toEqual(value);
  expect(encode(parser, value)).toEqual(bytes);
  expect(inspect(parser, bytes).root.value).toEqual(value);
  for (let cut = 0; cut < bytes.length; cut++) {
    const records = [];
    const decoder = createDecoder(parser, (record) => records.push(record));
    decoder.push(bytes.subarray(0, cut));
    for (const byte of bytes.subarray(cut)) decoder.push(Uint8Array.of(byte));
    decoder.end();
    expect(records).toEqual([value]);
  }
}
