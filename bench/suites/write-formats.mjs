// The workloads of the writing suite whose rivals are libraries.

import dnsPacket from "dns-packet";
import json2toml from "json2toml";
import { writeMidi } from "midi-file";
import { parse } from "nomkit";
import * as smolToml from "smol-toml";
import * as avro from "../peers/avro.mjs";
import * as dns from "../peers/dns.mjs";
import { protobuf } from "../peers/protobuf.mjs";
import { packets } from "../support/dns-traffic.mjs";
import { importExample } from "../support/examples.mjs";
import { lines, tables } from "../support/settings.mjs";
import { song } from "../support/song.mjs";
import { beside } from "../support/writing.mjs";

const avroRecords = beside("Avro", ["avsc"], () => ({
  grammar: avro.grammar,
  values: avro.messages,
  writers: [(value) => avro.type.toBuffer(value)],
}));

const protobufMessages = beside("protobuf", ["protobufjs", "pbf"], async () => {
  const { grammar, messages, theirs, pbf, protobufjs } = await protobuf();
  return { grammar, values: messages, theirs, writers: [protobufjs.write, pbf.write] };
});

// The same bytes. dns-packet takes names and addresses as text, which it splits; the grammar takes labels and bytes.
const dnsMessages = beside("DNS messages", ["dns-packet"], () => ({
  grammar: dns.grammar,
  values: packets.map((packet) => parse(dns.grammar, new Uint8Array(dnsPacket.encode(packet)))),
  theirs: packets,
  writers: [(packet) => dnsPacket.encode(packet)],
}));

// The same bytes. The example writes every status byte, so midi-file does too. It is not timed on turning its array of
// numbers into bytes.
const midiSong = beside("a MIDI song", ["midi-file"], async () => {
  const { grammar } = await importExample("midi");
  const write = (value) => writeMidi(value, { running: false });
  return {
    grammar,
    values: [parse(grammar, Uint8Array.from(write(song)))],
    theirs: [song],
    items: song.tracks.flat().length,
    writers: [write],
  };
});

// The example writes TOML with no spaces around "=", so the bytes differ: smol-toml reads every output back instead.
// The rivals are not timed on turning their strings into UTF-8.
const configuration = beside("a configuration text", ["smol-toml", "json2toml"], async () => ({
  grammar: (await importExample("config")).grammar,
  values: [lines],
  theirs: [tables],
  items: lines.length,
  writers: [smolToml.stringify, (value) => json2toml(value)],
  // The clone has plain objects, whatever prototype the reader gives its tables.
  readBack: (output) => structuredClone(smolToml.parse(Buffer.from(output).toString())),
}));

export const formats = [avroRecords, protobufMessages, dnsMessages, midiSong, configuration];
