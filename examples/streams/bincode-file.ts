// A file of bincode records, however large, in constant memory and with progress on standard error.
//   npx tsx examples/streams/bincode-file.ts <file>
import { createReadStream } from "node:fs";
import { stat } from "node:fs/promises";
import { parseStream } from "nomkit/stream";
import { counters, fixed } from "../bincode.js";

export interface Totals {
  records: number;
  sum: bigint;
}

/** Counts the records and adds up all their counters. */
export async function addUp(path: string): Promise<Totals> {
  const { size } = await stat(path);
  let shown = -1;
  const onProgress = (bytesRead: number): void => {
    const percent = Math.floor((100 * bytesRead) / size);
    if (percent > shown) process.stderr.write(`\r${percent}%`);
    shown = percent;
  };

  const totals = { records: 0, sum: 0n };
  try {
    for await (const { counter } of parseStream(counters(fixed), createReadStream(path), { onProgress })) {
      totals.records++;
      for (const value of counter) totals.sum += BigInt(value);
    }
  } finally {
    process.stderr.write("\n");
  }
  return totals;
}

if (process.argv[1] === import.meta.filename) console.log(await addUp(process.argv[2]));
