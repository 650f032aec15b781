import assert from "node:assert/strict";
import Benchmark from "benchmark";
import { configure } from "nomkit";

/** Results land here, so that the optimiser cannot drop the work. */
export const sink = { last: undefined };

const select = ({ compile = "hot" }) => configure({ compile });

async function check(label, contender, workloadExpects) {
  const { run, tidy = (result) => result, expected = workloadExpects } = contender;
  select(contender);
  const result = run();
  assert.deepEqual(tidy(await result), expected, `${label} gives a different result`);
  return result instanceof Promise;
}

/** Seconds per call, over `count` calls. */
async function sample({ contender, isAsync }, count) {
  const { run, secondsOf } = contender;
  select(contender);
  if (secondsOf) return secondsOf(run());
  if (isAsync) {
    // benchmark.js puts a timer between asynchronous calls, which would be most of what it measured.
    const start = performance.now();
    for (let call = 0; call < count; call++) sink.last = await run();
    return (performance.now() - start) / 1000 / count;
  }
  // benchmark.js pastes a function's source into its loop, unless the function is bound. Each sample gets a loop of its own.
  const fn = (() => {
    sink.last = run();
  }).bind(undefined);
  const benchmark = new Benchmark(fn, { initCount: count, minSamples: 1, minTime: 1e-9, maxTime: -1 }).run();
  if (benchmark.error) throw benchmark.error;
  return benchmark.stats.mean;
}

/** Runs a contender until it is warm, and gives the number of calls that fill a sample. */
async function calibrate(entry, sampleSeconds) {
  const deadline = performance.now() + sampleSeconds * 8000;
  let count = 1;
  do {
    const seconds = await sample(entry, count);
    count = Math.max(1, Math.min(count * 8, Math.round(sampleSeconds / seconds)));
  } while (performance.now() < deadline);
  return count;
}

/** Checks a workload's results and warms its contenders up. */
export async function warmUp(workload, { sampleSeconds }) {
  const prepared = await workload.prepare();
  const entries = [];
  for (const [name, contender] of Object.entries(prepared.contenders)) {
    const label = `${workload.name}: ${name}`;
    const entry = { name, contender, isAsync: await check(label, contender, prepared.expected) };
    entries.push({ ...entry, count: await calibrate(entry, sampleSeconds) });
    // By now it may run on another engine.
    await check(label, contender, prepared.expected);
  }
  return { ...prepared, entries };
}

/** Gives each contender's seconds per call in each round. Contenders take turns, so that drift hits them all alike. */
export async function measure(workload, settings) {
  const { entries, items, bytes } = await warmUp(workload, settings);
  const samples = Object.fromEntries(entries.map(({ name }) => [name, []]));
  const { rounds = settings.rounds } = workload;
  for (let round = 0; round < rounds; round++) {
    for (const entry of round % 2 === 0 ? entries : entries.toReversed()) {
      samples[entry.name].push(await sample(entry, entry.count));
    }
  }
  for (const [name, rivals] of Object.entries(workload.fastest ?? {})) {
    const medianOf = (rival) => samples[rival].toSorted((a, b) => a - b)[rounds >> 1];
    samples[name] = samples[rivals.toSorted((a, b) => medianOf(a) - medianOf(b))[0]];
  }
  sink.last = undefined;
  return { samples, items, bytes };
}
