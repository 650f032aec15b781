// A large text file in a DOS code page, with lines such as `Москва;120`. The platform decodes; the grammar reads strings.
//   npx tsx examples/streams/ibm866-ledger.ts <file>
import { createReadStream } from "node:fs";
import { Readable } from "node:stream";
import { alt, eof, struct } from "nomkit";
import { toTransformStream } from "nomkit/stream";
import * as text from "nomkit/text";

export const entry = struct({
  city: text.isNot(";\r\n"),
  _separator: text.char(";"),
  amount: text.integer,
  _end: alt(text.lineEnding, eof),
});

/** The sum of the amounts for each city. */
export async function totalsByCity(path: string): Promise<Map<string, number>> {
  const bytes = Readable.toWeb(createReadStream(path)) as ReadableStream<BufferSource>;
  const entries = bytes.pipeThrough(new TextDecoderStream("ibm866")).pipeThrough(toTransformStream(entry));
  const totals = new Map<string, number>();
  for await (const { city, amount } of entries) totals.set(city, (totals.get(city) ?? 0) + amount);
  return totals;
}

if (process.argv[1] === import.meta.filename) console.log(await totalsByCity(process.argv[2]));
