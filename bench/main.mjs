import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { setFlagsFromString } from "node:v8";
import { configure, parse, struct, varU32 } from "nomkit";
import { workloads as coreWorkloads } from "./suites/core.mjs";
import { measure, warmUp } from "./support/measure.mjs";
import { format, summarise, summariseMeans, summariseWorst } from "./support/report.mjs";
import { machine, save } from "./support/save.mjs";

// V8 may decide, from one unlucky collection, to put all of a contender's objects in the old generation. That slows it
// several times over for the rest of the run, so it is turned off for all of them.
setFlagsFromString("--no-allocation-site-pretenuring");

const SUITES = ["core", "rivals", "formats", "files", "text", "stream", "write", "dynamic", "ahead"];
const USAGE = `npm run bench -- [filter ...] [--quick] [--huge] [--save]

  filter   a suite (${SUITES.join(", ")}),
           a part of a workload's name, or both, as in write/dns
  --quick  a few short rounds: enough to check the results, too few to trust the times
  --huge   the 4 GiB stream, in place of the suites
  --save   write bench/results/node<major>.json and update docs/performance.md and its chart. What did not run
           keeps its figures, and a suite's mean and worst change only when all of it runs.`;

const flag = { type: "boolean" };
const { values: flags, positionals: filters } = parseArgs({
  allowPositionals: true,
  options: { quick: flag, huge: flag, save: flag, help: flag },
});
const settings = flags.quick ? { rounds: 3, sampleSeconds: 0.015 } : { rounds: 13, sampleSeconds: 0.06 };

function refuse(reason) {
  console.error(`${reason}\n\n${USAGE}`);
  process.exit(2);
}

/** The suites that a filter looks in, and what a workload's name must contain. */
function scopeOf(filter) {
  const [head, ...rest] = filter.toLowerCase().split("/");
  if (SUITES.includes(head)) return { suites: [head], part: rest.join("/") };
  return { suites: SUITES, part: filter.toLowerCase() };
}

const scopes = filters.map(scopeOf);
const isWanted = (suite, name) =>
  scopes.some(({ suites, part }) => suites.includes(suite) && name.toLowerCase().includes(part));

/** The interpreter stores fields faster at 64 places, which a large program uses up. Its figures are those without them. */
function useUpStorePlaces() {
  const wide = struct(Object.fromEntries(Array.from({ length: 64 }, (_, index) => [`field${index}`, varU32])));
  configure({ compile: "never" });
  for (let run = 0; run < 256; run++) parse(wide, new Uint8Array(64));
}

async function runSuites() {
  useUpStorePlaces();
  // Programs have several grammars, and code that all of them share is slower than code that has seen only one.
  for (const workload of coreWorkloads) await warmUp(workload, { sampleSeconds: settings.sampleSeconds / 4 });
  const results = {};
  const wholeSuites = [];
  const record = (name, summary) => {
    results[name] = summary;
    console.log(format(name, summary));
  };
  for (const suite of new Set(scopes.flatMap(({ suites }) => suites))) {
    const { workloads, means, worst } = await import(`./suites/${suite}.mjs`);
    const allSamples = [];
    const summaries = {};
    for (const workload of workloads.filter(({ name }) => isWanted(suite, name))) {
      const measured = await measure(workload, settings);
      allSamples.push(measured.samples);
      summaries[workload.name] = summarise(workload, measured);
      record(`${suite}/${workload.name}`, summaries[workload.name]);
    }
    if (allSamples.length < workloads.length) continue;
    wholeSuites.push(suite);
    if (means) record(`${suite}/geometric mean`, summariseMeans(means, allSamples));
    if (worst) record(`${suite}/the worst`, summariseWorst(worst, summaries));
  }
  if (Object.keys(results).length === 0) refuse(`No workload matches ${filters.join(" or ")}.`);
  console.log(`\nEach ratio is the median of ${settings.rounds} rounds, with the quartiles in brackets.`);
  return { rounds: settings.rounds, workloads: results, wholeSuites };
}

async function runHuge() {
  const huge = (await import("./support/huge-stream.mjs")).hugeStream();
  console.log(`${huge.records} records, ${huge.bytes} bytes in ${huge.seconds.toFixed(1)} s; every offset is right`);
  console.log(`resident memory grew by ${huge.addedMiB.toFixed(0)} MiB; the target is under 100 MiB`);
  return { huge };
}

if (flags.help) console.log(USAGE);
else if (filters.length === 0 && !flags.huge) {
  // A suite with large inputs leaves the heap in a state that would slow the next, so each gets a process.
  for (const suite of SUITES) {
    const args = [...process.execArgv, fileURLToPath(import.meta.url), suite, ...process.argv.slice(2)];
    execFileSync(process.execPath, args, { stdio: "inherit" });
  }
} else {
  if (flags.quick && flags.save) refuse("A quick run is too rough to save.");
  console.log(`Node ${machine().node} on ${machine().machine}`);
  const figures = await (flags.huge ? runHuge() : runSuites());
  if (flags.save) save(figures);
}
