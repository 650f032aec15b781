// Each format beside the fastest library that was made for it alone.
import { Decoder, encode as pack } from "@msgpack/msgpack";
import { Unpackr } from "msgpackr";
import { parse } from "nomkit";
import Papa from "papaparse";
import * as txml from "txml";
import { inferSchema, initParser } from "udsv";
import * as avro from "../peers/avro.mjs";
import { document } from "../support/data.mjs";
import { importExample } from "../support/examples.mjs";
import { catalog, table } from "../support/texts.mjs";
import { NOMKIT, RIVAL, speed } from "../support/workload.mjs";

const beside = (name, rivals, prepare) => ({
  name,
  fastest: { [RIVAL]: rivals },
  ratios: rivals.map((rival) => speed(NOMKIT, rival, 0.5)),
  prepare,
});

const asPlain = (value) => JSON.parse(JSON.stringify(value));

const avroRecords = beside("Avro", ["avsc"], () => {
  const each = (read) => ({ run: () => avro.encoded.map((bytes) => read(bytes)), tidy: asPlain });
  const contenders = {
    [NOMKIT]: each((bytes) => parse(avro.grammar, bytes)),
    avsc: each((bytes) => avro.type.fromBuffer(bytes)),
  };
  return { contenders, items: avro.messages.length, expected: avro.messages };
});

const msgpack = beside("MessagePack", ["msgpackr", "@msgpack/msgpack"], async () => {
  const { grammar } = await importExample("msgpack");
  const expected = document(240);
  const bytes = Buffer.from(pack(expected));
  // The documentation of both recommends reusing one decoder.
  const [decoder, unpackr] = [new Decoder(), new Unpackr({ useRecords: false })];
  const contenders = {
    [NOMKIT]: { run: () => parse(grammar, bytes) },
    msgpackr: { run: () => unpackr.unpack(bytes) },
    "@msgpack/msgpack": { run: () => decoder.decode(bytes) },
  };
  return { contenders, bytes: bytes.length, expected };
});

const csv = beside("CSV", ["uDSV", "Papa Parse"], async () => {
  const { grammar } = await importExample("csv");
  const { rows: expected, text } = table(2000);
  const contenders = {
    [NOMKIT]: { run: () => parse(grammar, text) },
    uDSV: { run: () => initParser(inferSchema(text)).stringObjs(text) },
    "Papa Parse": { run: () => Papa.parse(text, { header: true }).data },
  };
  return { contenders, bytes: Buffer.byteLength(text), expected };
});

const fromTxml = (node) =>
  typeof node === "string"
    ? node
    : { name: node.tagName, attributes: { ...node.attributes }, children: node.children.map(fromTxml) };

// txml checks neither names nor characters.
const xml = beside("XML", ["txml"], async () => {
  const { grammar } = await importExample("xml");
  const text = catalog(600);
  const withTxml = { run: () => txml.parse(text, { selfClosingTags: [] }), tidy: ([root]) => fromTxml(root) };
  const contenders = { [NOMKIT]: { run: () => parse(grammar, text) }, txml: withTxml };
  return { contenders, bytes: Buffer.byteLength(text), expected: withTxml.tidy(withTxml.run()) };
});

export const workloads = [avroRecords, msgpack, csv, xml];
export const means = [speed(NOMKIT, RIVAL, 0.9)];
