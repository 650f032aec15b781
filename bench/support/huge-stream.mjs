import assert from "node:assert/strict";
import { leU32, position, struct, take } from "nomkit";
import { createDecoder } from "nomkit/stream";

const CHUNK = 65_536;
const RECORD = 100;
const MIB = 2 ** 20;

/** Streams just over 4 GiB in fresh chunks, checks every record's offset and the last error's, and watches memory. */
export function hugeStream() {
  const total = 2 ** 32 + 16 * CHUNK;
  let records = 0;
  const decoder = createDecoder(struct({ offset: position, id: leU32, body: take(RECORD - 4) }), ({ offset }) => {
    if (offset !== records++ * RECORD) throw new Error(`record ${records} has the offset ${offset}`);
  });
  const before = process.memoryUsage.rss();
  const start = performance.now();
  let peak = before;
  for (let sent = 0; sent < total; sent += CHUNK) {
    decoder.push(new Uint8Array(CHUNK).fill(1));
    if (sent % MIB === 0) peak = Math.max(peak, process.memoryUsage.rss());
  }
  const seconds = (performance.now() - start) / 1000;
  assert.equal(records, Math.floor(total / RECORD));
  // The stream ends inside a body.
  assert.throws(() => decoder.end(), { offset: records * RECORD + 4 });
  return { bytes: total, records, seconds, addedMiB: (peak - before) / MIB };
}
