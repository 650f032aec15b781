// Valid inputs for the examples, for the fuzzer to mutate.
import { existsSync, readFileSync } from "node:fs";
import { rootCertificates } from "node:tls";
import fc from "fast-check";
import { arbitrary } from "nomkit/testing";
import { archive } from "../examples/files/archives.js";
import { long, short } from "../examples/files/fonts.js";
import { gray, indexed } from "../examples/files/images.js";
import { tinyObject } from "../examples/files/objects.js";
import { utf8 } from "../support/bytes.js";

/** For grammars whose checks random generation seldom meets. */
const WRITTEN: Record<string, Uint8Array[]> = {
  arithmetic: [utf8("-(1 + 2.5e1) * 3 ^ 2 / (4 - 1)")],
  csv: [utf8('name,note\r\nx,"a ""b"",\nc"\r\né,\r\n'), utf8("a;b\n1;2\n")],
  der: rootCertificates.slice(0, 3).map((pem) => Buffer.from(pem.replace(/-----[^-]+-----/g, ""), "base64")),
  elf: [tinyObject],
  json: [utf8('{"a": [1, -2.5e3, true, null], "b": {"c": "\\u00e9\\n😀"}}')],
  "json-records": [
    utf8(`{"name": "plant", "sensors": {"t1": {"unit": "C", "scale": null}},
      "events": [{"kind": "reading", "sensor": "t1", "value": 21.5}, {"kind": "reboot"}]}`),
  ],
  opentype: [short, long],
  png: [gray, indexed],
  zip: [archive],
  xml: [utf8('<?xml version="1.0"?><!-- c --><a x="1&amp;"><b/>é&#x41;<![CDATA[<]]><?p q?></a>')],
};

/** Their offsets and tables must agree in too many ways, so trying to generate them only takes time. */
export const BEYOND_GENERATING = ["elf", "opentype", "zip"];

function generated(grammar, seed: number): Uint8Array[] {
  try {
    return fc
      .sample(arbitrary(grammar), { seed, numRuns: 12 })
      .map(({ input }) => (typeof input === "string" ? utf8(input) : input));
  } catch {
    // Some grammars have parts that cannot be generated. The caller reports an example that is left without seeds.
    return [];
  }
}

/** The inputs that take no generating. */
export function knownInputs(name: string): Uint8Array[] {
  const sample = new URL(`../../examples/samples/${name}.bin`, import.meta.url);
  return [...(existsSync(sample) ? [readFileSync(sample)] : []), ...(WRITTEN[name] ?? [])];
}

export const seedsFor = (name: string, grammar, seed: number): Uint8Array[] => [
  ...knownInputs(name),
  ...(BEYOND_GENERATING.includes(name) ? [] : generated(grammar, seed)),
];
