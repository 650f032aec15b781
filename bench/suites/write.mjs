// biome-ignore-all lint/performance/noDynamicNamespaceImportAccess: peers name their parsers after the workloads
import { lazy, opt, parse, struct, take, varU32, within } from "nomkit";
import { encode } from "nomkit/write";
import * as microPacked from "../peers/micro-packed.mjs";
import { inputs, itemsOf, titles } from "../support/core-inputs.mjs";
import { grammars } from "../support/grammars.mjs";
import { NOMKIT, scaling, speed } from "../support/workload.mjs";

const core = Object.entries(inputs).map(([key, bytes]) => ({
  name: `encode ${titles[key]}`,
  ratios: [speed(NOMKIT, "micro-packed")],
  prepare() {
    const [grammar, { coder }] = [grammars[key], microPacked[key]];
    const [ours, theirs] = [parse(grammar, bytes), coder.decode(bytes)];
    const contenders = {
      [NOMKIT]: { run: () => encode(grammar, ours) },
      "micro-packed": { run: () => coder.encode(theirs) },
    };
    return { contenders, items: itemsOf(key), expected: bytes };
  },
}));

const box = lazy(() => within(varU32, struct({ data: take(1000), inner: opt(box) })));

// The depth grows, which is what makes a writer that copies each level quadratic.
const nested = scaling("encode nested length prefixes", (scale) => {
  let value;
  for (let depth = 0; depth < 25 * scale; depth++) value = { data: new Uint8Array(1000).fill(depth), inner: value };
  return { run: () => encode(box, value), tidy: (bytes) => parse(box, bytes), expected: value };
});

export const workloads = [...core, nested];
export const means = [speed(NOMKIT, "micro-packed", 2)];
