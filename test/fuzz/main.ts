// npm run fuzz -- [--seconds N] [--seed S] [--only TEXT] [--reports N]
// Runs one round for each seed from S on: every property on a random grammar, and every example on a damaged input.

import { parseArgs } from "node:util";
import { checkMarks, MARKS_STAY } from "../support/mark-laws.js";
import "nomkit/compiler";
import { aheadOfTimeAgrees } from "../support/ahead-laws.js";
import { checkSeed } from "../support/cases.js";
import { enginesAgree, partialAnswersStand } from "../support/engine-laws.js";
import { checkFileSeed, FILES_READ_ALIKE } from "../support/file-laws.js";
import {
  refusalsNameHiddenBytes,
  rewritesReadBack,
  rewritesWhatEncodeWrites,
  unchangedPartsStay,
} from "../support/rewrite-laws.js";
import { chunkingChangesNothing } from "../support/stream-laws.js";
import { readValuesAreWritten, writersAgree, writtenBytesParseBack } from "../support/writer-laws.js";
import { checkExample, EXAMPLE_NAMES, loadExample } from "./examples.js";
import { oracleSummary, oracleTargets } from "./oracle/index.js";
import { writesWhatTheReleaseWrote } from "./release.js";

/** No case here is large, so one that takes this long shows work that is not linear. */
const SLOW_MILLISECONDS = 5000;

const { values } = parseArgs({
  options: {
    seconds: { type: "string", default: "60" },
    seed: { type: "string", default: "1" },
    reports: { type: "string", default: "3" },
    only: { type: "string", default: "" },
  },
});
const [seconds, firstSeed] = [Number(values.seconds), Number(values.seed)];
if (!(seconds >= 0) || !Number.isSafeInteger(firstSeed)) throw new RangeError("--seconds and --seed take numbers");

// Generating an example's seeds takes up to several seconds.
const examples = await Promise.all(
  EXAMPLE_NAMES.filter((name) => `example ${name}`.includes(values.only)).map(loadExample),
);
const writing = [
  writtenBytesParseBack(),
  readValuesAreWritten(),
  writersAgree,
  rewritesReadBack,
  rewritesWhatEncodeWrites,
  refusalsNameHiddenBytes,
  unchangedPartsStay,
  await writesWhatTheReleaseWrote(),
];
const targets = [
  ...[enginesAgree, partialAnswersStand, chunkingChangesNothing, ...writing, aheadOfTimeAgrees].map((property) => ({
    name: property.name,
    check: (seed: number) => checkSeed(property, seed),
  })),
  ...(await oracleTargets()),
  { name: MARKS_STAY, check: (seed: number) => checkMarks(seed) },
  { name: FILES_READ_ALIKE, check: checkFileSeed },
  ...examples.map((example) => ({ name: `example ${example.name}`, check: (seed) => checkExample(example, seed) })),
].filter(({ name }) => name.includes(values.only));
if (targets.length === 0) throw new RangeError(`nothing to fuzz has "${values.only}" in its name`);

const unseeded = examples.filter(({ seeds }) => seeds.length === 0).map(({ name }) => name);
if (unseeded.length > 0) console.log(`No valid input to start from, so noise only: ${unseeded.join(", ")}`);

const failures = new Map<string, number>();
const deadline = performance.now() + seconds * 1000;
let seed = firstSeed;
do {
  for (const { name, check, slow = SLOW_MILLISECONDS } of targets) {
    try {
      const start = performance.now();
      await check(seed);
      const time = performance.now() - start;
      if (time > slow) throw new Error(`"${name}" takes ${Math.round(time)} ms for seed ${seed}`);
    } catch (error) {
      const key = error.differsIn ? `${name} (${error.differsIn})` : name;
      failures.set(key, (failures.get(key) ?? 0) + 1);
      if (failures.get(key) > Number(values.reports)) continue;
      console.error(`${error.message}\nrepeat: npm run fuzz -- --seconds 0 --seed ${seed} --only "${name}"\n`);
    }
  }
  seed++;
} while (performance.now() < deadline);

for (const line of oracleSummary()) console.log(line);
console.log(`Seeds ${firstSeed} to ${seed - 1} on ${targets.length} targets: ${failures.size} targets failed`);
for (const [name, count] of failures) console.log(`  ${name}: ${count}`);
process.exitCode = failures.size > 0 ? 1 : 0;
