// Files with offsets: listing, rewriting, and the growth of both with the number of pointers.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { open } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import * as n from "nomkit";
import { parseFile } from "nomkit/stream";
import { edit, encode, rewrite } from "nomkit/write";
import yauzl from "yauzl";
import { list, phrase, seeded, word } from "../support/data.mjs";
import { importExample } from "../support/examples.mjs";
import { cost, NOMKIT, scaling, speed } from "../support/workload.mjs";

const random = seeded(6);

const listWithYauzl = (openArchive) =>
  new Promise((resolve, reject) =>
    openArchive((error, archive) => {
      if (error) return reject(error);
      const names = [];
      archive.on("entry", ({ fileName }) => names.push(fileName));
      archive.on("end", () => resolve(names)).on("error", reject);
    }),
  );

const listing = {
  name: "listing a ZIP of 10,000 entries",
  ratios: [speed(NOMKIT, "yauzl", 1), speed("nomkit, in memory", "yauzl, in memory", 1)],
  async prepare() {
    const { zip, IS_UTF8 } = await importExample("zip");
    const expected = list(10_000, (index) => `${word(random)}/${word(random)}${index}.txt`);
    const entries = expected.map((name) => {
      const data = Buffer.from(phrase(random, 20));
      const fixed = { madeBy: 20, version: 20, flags: IS_UTF8, method: "stored", modified: 0x21_0000, comment: "" };
      return { ...fixed, internalAttributes: 0, externalAttributes: 0, extra: [], name, size: data.length, data };
    });
    const bytes = Buffer.from(encode(zip, { comment: "", entries }));
    const folder = mkdtempSync(join(tmpdir(), "nomkit-bench-"));
    process.on("exit", () => rmSync(folder, { recursive: true }));
    const path = join(folder, "many.zip");
    writeFileSync(path, bytes);
    const namesOf = (archive) => archive.entries.map(({ name }) => name);
    async function fromFile() {
      const file = await open(path);
      return namesOf(await parseFile(zip, file).finally(() => file.close()));
    }
    const contenders = {
      [NOMKIT]: { run: fromFile },
      yauzl: { run: () => listWithYauzl((done) => yauzl.open(path, done)) },
      "nomkit, in memory": { run: () => namesOf(n.parse(zip, bytes)) },
      "yauzl, in memory": { run: () => listWithYauzl((done) => yauzl.fromBuffer(bytes, done)) },
    };
    return { contenders, items: expected.length, expected };
  },
};

const editing = (name, grammar, make, change) => ({
  name: `rewrite one field of ${name}`,
  ratios: [cost("rewrite", "one parse and one copy", 3), cost("edit", "one parse and one copy")],
  prepare() {
    const original = encode(grammar, make());
    const value = n.parse(grammar, original);
    change(value);
    const contenders = {
      rewrite: { run: () => rewrite(grammar, original, value), expected: encode(grammar, value) },
      edit: { run: () => edit(grammar, original, change), expected: encode(grammar, value) },
      "one parse and one copy": { run: () => [n.parse(grammar, original), original.slice()], tidy: ([, copy]) => copy },
    };
    return { contenders, bytes: original.length, expected: original };
  },
});

const record = n.struct({ id: n.leU32, name: n.string(n.u8), level: n.u8, weight: n.leF64 });
const table = editing(
  "10,000 records",
  n.struct({ version: n.u8, records: n.count(record, n.leU32) }),
  () => ({
    version: 1,
    records: list(10_000, (id) => ({ id, name: word(random), level: random(99), weight: random(1e6) / 7 })),
  }),
  ({ records }) => records[5000].level++,
);

const recordList = n.count(record, n.leU32);

const changing = (what, change) => ({
  rounds: 5,
  ...scaling(`rewrite 10,000 and 100,000 records, ${what}`, (scale) => {
    const all = list(10_000 * scale, (id) => ({ id, name: word(random), level: random(99), weight: random(1e6) / 7 }));
    const [original, value] = [encode(recordList, all), change(all)];
    return { run: () => rewrite(recordList, original, value), expected: encode(recordList, value) };
  }),
});

const chunk = n.checksummed(n.struct({ type: n.string(4), data: n.take(n.beU32) }), n.beU32, n.crc32);
const chunks = editing(
  "1 MB in 64 chunks with CRCs",
  n.untilEnd(chunk),
  () => list(64, () => ({ type: "data", data: Uint8Array.from(list(16_384, () => random(256))) })),
  (all) => Object.assign(all[32], { type: "text" }),
);

const names = n.struct({ title: n.cString(), _offsets: n.count(n.leU32, n.leU32) }).extend(({ _offsets }) => ({
  names: n.each(_offsets, (offset) => n.at(offset, n.cString())),
  _heap: n.rest,
}));

const pointers = (verb, write) => ({
  rounds: 3,
  ...scaling(`${verb} 10,000 and 100,000 pointers`, (scale) => {
    const value = { title: "a longer title", names: list(10_000 * scale, () => word(random)) };
    return { run: write(value), tidy: (bytes) => n.parse(names, bytes), expected: value };
  }),
});

export const workloads = [
  listing,
  table,
  chunks,
  changing("one changed", (all) => all.with(700, { ...all[700], name: "another" })),
  changing("sorted", (all) => all.toSorted((a, b) => a.level - b.level)),
  pointers("encode", (value) => () => encode(names, value)),
  // The new title moves every target.
  pointers("rewrite", (value) => {
    const original = encode(names, { ...value, title: "" });
    return () => rewrite(names, original, value);
  }),
];
