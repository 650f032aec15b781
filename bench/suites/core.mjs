// biome-ignore-all lint/performance/noDynamicNamespaceImportAccess: peers name their parsers after the workloads
import { parse } from "nomkit";
import * as binaryParser from "../peers/binary-parser.mjs";
import * as handWritten from "../peers/hand-written.mjs";
import * as microPacked from "../peers/micro-packed.mjs";
import * as restructure from "../peers/restructure.mjs";
import { inputs, itemsOf, titles } from "../support/core-inputs.mjs";
import { grammars } from "../support/grammars.mjs";
import { feeding, INTERPRETED, NOMKIT, onBothEngines, speed } from "../support/workload.mjs";

const SHIFTS = "hand-written, no DataView";

export const workloads = Object.entries(inputs).map(([key, bytes]) => {
  const grammar = grammars[key];
  const contenders = {
    ...onBothEngines(() => parse(grammar, bytes)),
    "hand-written": feeding({ run: handWritten[key] }, bytes),
    ...(key === "message" && { [SHIFTS]: feeding({ run: handWritten.messageWithShifts }, bytes) }),
    // binary-parser has no varints.
    ...(key in binaryParser && { "binary-parser": feeding(binaryParser[key], bytes) }),
    "micro-packed": feeding(microPacked[key], bytes),
    restructure: feeding(restructure[key], bytes),
  };
  const ratios = [
    speed(NOMKIT, "hand-written"),
    speed(NOMKIT, SHIFTS),
    speed(NOMKIT, "binary-parser", 1),
    speed(INTERPRETED, "micro-packed"),
    speed(INTERPRETED, "restructure"),
  ];
  return {
    name: titles[key],
    ratios: ratios.filter(({ baseline }) => baseline in contenders),
    prepare: () => ({ contenders, items: itemsOf(key), expected: handWritten[key](bytes) }),
  };
});

export const means = [
  speed(NOMKIT, "hand-written", 0.9),
  speed(NOMKIT, "binary-parser", 2),
  speed(INTERPRETED, "micro-packed", 3),
  speed(INTERPRETED, "restructure", 3),
];
