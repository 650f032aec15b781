// biome-ignore-all lint/performance/noDynamicNamespaceImportAccess: peers name their parsers after the workloads
import { parse } from "nomkit";
import * as binaryParser from "../peers/binary-parser.mjs";
import * as handWritten from "../peers/hand-written.mjs";
import * as microPacked from "../peers/micro-packed.mjs";
import * as restructure from "../peers/restructure.mjs";
import { inputs, itemsOf, titles } from "../support/core-inputs.mjs";
import { grammars } from "../support/grammars.mjs";
import { feeding, INTERPRETED, NOMKIT, onBothEngines, speed } from "../support/workload.mjs";

const [WITH_VIEW, WITH_SHIFTS] = ["hand-written, with a DataView", "hand-written, with shifts"];

export const workloads = Object.entries(inputs).map(([key, bytes]) => {
  const grammar = grammars[key];
  const contenders = {
    ...onBothEngines(() => parse(grammar, bytes)),
    [key === "message" ? WITH_VIEW : "hand-written"]: feeding({ run: handWritten[key] }, bytes),
    ...(key === "message" && { [WITH_SHIFTS]: feeding({ run: handWritten.messageWithShifts }, bytes) }),
    // binary-parser has no varints.
    ...(key in binaryParser && { "binary-parser": feeding(binaryParser[key], bytes) }),
    ...(key in microPacked && { "micro-packed": feeding(microPacked[key], bytes) }),
    ...(key in restructure && { restructure: feeding(restructure[key], bytes) }),
  };
  const ratios = [
    speed(NOMKIT, "hand-written"),
    speed(NOMKIT, "binary-parser", 1),
    speed(INTERPRETED, "hand-written"),
    speed(INTERPRETED, "binary-parser"),
  ];
  return {
    name: titles[key],
    fastest: key === "message" ? { "hand-written": [WITH_VIEW, WITH_SHIFTS] } : {},
    ratios: ratios.filter(({ baseline }) => baseline === "hand-written" || baseline in contenders),
    prepare: () => ({ contenders, items: itemsOf(key), expected: handWritten[key](bytes) }),
  };
});

export const means = [
  speed(NOMKIT, "hand-written", 1),
  speed(NOMKIT, "binary-parser", 2),
  speed(INTERPRETED, "hand-written"),
  speed(INTERPRETED, "binary-parser"),
  speed(INTERPRETED, "micro-packed", 3),
  speed(INTERPRETED, "restructure", 3),
];
