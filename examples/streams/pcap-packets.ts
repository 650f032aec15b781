// A capture as a header and then packets. The header decides which grammar reads the rest.
//   tcpdump -U -w - | npx tsx examples/streams/pcap-packets.ts
import { createReader } from "nomkit/stream";
import { header, type Packet, packet } from "../pcap.js";

/** Gives each packet as soon as it has arrived. */
export async function* packets(source: AsyncIterable<Uint8Array>): AsyncGenerator<Packet> {
  const reader = createReader(source);
  const { byteOrder, linkType } = await reader.read(header);
  yield* reader.records(packet(byteOrder, linkType));
}

if (process.argv[1] === import.meta.filename) {
  for await (const next of packets(process.stdin)) console.dir(next, { depth: null });
}
