import { parse } from "nomkit";
import { chevrotain, parsimmon } from "../peers/json.mjs";
import { document, list } from "../support/data.mjs";
import { importExample } from "../support/examples.mjs";
import { catalog, table } from "../support/texts.mjs";
import { INTERPRETED, NOMKIT, onBothEngines, scaling, speed } from "../support/workload.mjs";

const ENTRIES = 240;

const json = {
  name: "JSON",
  ratios: [speed(NOMKIT, "Chevrotain", 1.5), speed(INTERPRETED, "Parsimmon", 3), speed(NOMKIT, "JSON.parse")],
  async prepare() {
    const { grammar } = await importExample("json");
    const expected = document(ENTRIES);
    const text = JSON.stringify(expected);
    const contenders = {
      ...onBothEngines(() => parse(grammar, text)),
      Chevrotain: { run: () => chevrotain(text) },
      Parsimmon: { run: () => parsimmon(text) },
      "JSON.parse": { run: () => JSON.parse(text) },
    };
    return { contenders, bytes: Buffer.byteLength(text), expected };
  },
};

const larger = scaling("JSON at ten times the size", async (scale) => {
  const { grammar } = await importExample("json");
  const expected = document(ENTRIES * scale);
  const text = JSON.stringify(expected);
  return { run: () => parse(grammar, text), expected };
});

const largerCsv = scaling("CSV at ten times the size", async (scale) => {
  const { grammar } = await importExample("csv");
  const { rows, text } = table(2000 * scale);
  return { run: () => parse(grammar, text), expected: rows };
});

const largerXml = scaling("XML at ten times the size", async (scale) => {
  const { grammar } = await importExample("xml");
  const text = catalog(600 * scale);
  const tidy = ({ children }) => children.map(({ attributes }) => Number(attributes.id));
  return { run: () => parse(grammar, text), tidy, expected: list(600 * scale, (id) => id) };
});

export const workloads = [json, larger, largerCsv, largerXml];
