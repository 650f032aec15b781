import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { cpus } from "node:os";
import { chart } from "./chart.mjs";
import { withFigures } from "./tables.mjs";

const folder = new URL("../results/", import.meta.url);
const read = (name) => JSON.parse(readFileSync(new URL(name, folder), "utf8"));

export const machine = () => ({
  node: process.versions.node,
  machine: `${cpus()[0].model}, ${cpus().length} cores, ${process.platform} ${process.arch}`,
});

const suiteOf = (name) => name.split("/")[0];

/** Keeps each suite's rows together, as the tables show them. A suite that ran whole loses the rows that it no longer has. */
function merge(earlier, fresh, wholeSuites) {
  const kept = Object.entries(earlier).filter(([name]) => !wholeSuites.includes(suiteOf(name)));
  const rows = Object.entries({ ...Object.fromEntries(kept), ...fresh });
  const order = Object.keys({ ...earlier, ...fresh }).map(suiteOf);
  return Object.fromEntries(rows.toSorted(([a], [b]) => order.indexOf(suiteOf(a)) - order.indexOf(suiteOf(b))));
}

/** Saves figures over those of the same name for this Node version, and redraws the chart and tables from all versions. */
export function save({ workloads = {}, wholeSuites = [], ...others }) {
  const name = `node${Number.parseInt(process.versions.node, 10)}.json`;
  mkdirSync(folder, { recursive: true });
  const earlier = existsSync(new URL(name, folder)) ? read(name) : {};
  const here = machine();
  const suites = Object.keys(workloads).map((workload) => [suiteOf(workload), here.machine]);
  const run = {
    ...earlier,
    node: here.node,
    machines: { ...earlier.machines, ...Object.fromEntries(suites) },
    ...others,
    workloads: merge(earlier.workloads ?? {}, workloads, wholeSuites),
  };
  writeFileSync(new URL(name, folder), `${JSON.stringify(run, null, 2)}\n`);
  const runs = readdirSync(folder).sort().map(read);
  const page = new URL("../../docs/performance.md", import.meta.url);
  writeFileSync(new URL("benchmark.svg", page), chart(runs));
  writeFileSync(page, withFigures(readFileSync(page, "utf8"), runs));
}
