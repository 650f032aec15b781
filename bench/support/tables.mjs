// A cost this small is that of doing nothing, so its digits are noise. A speed this small is a finding.
const spread = ({ median, low, high, cost }) =>
  cost && median < 0.01 ? "under 0.01" : `${median} (${low} to ${high})`;
const figure = (ratio) => (ratio.workload ? `${spread(ratio)}, on ${ratio.workload}` : spread(ratio));
const row = (...cells) => `| ${cells.join(" | ")} |`;

function table(runs, isCost) {
  const heading = isCost
    ? ["Workload", "The time of", "As a multiple of"]
    : ["Workload", "The speed of", "As a multiple of"];
  const versions = runs.map(({ node }) => `Node ${node}`);
  const rows = Object.entries(runs[0].workloads).flatMap(([name, { ratios }]) =>
    ratios.flatMap(({ subject, baseline, cost = false }, index) => {
      if (cost !== isCost) return [];
      const figures = runs
        .map(({ workloads }) => workloads[name]?.ratios[index])
        .map((one) => (one ? figure(one) : ""));
      return [row(name.replace("/", ": "), subject, baseline, ...figures)];
    }),
  );
  return [row(...heading, ...versions), `|${"---|".repeat(runs.length + 3)}`, ...rows].join("\n");
}

function hugeStream({ node, huge }) {
  if (!huge) return [];
  return `- Node ${node}: ${huge.addedMiB.toFixed(0)} MiB more resident memory, in ${huge.seconds.toFixed(0)} s.`;
}

function machinesOf({ machines }) {
  const suitesOn = (machine) => Object.keys(machines).filter((suite) => machines[suite] === machine);
  const lines = [...new Set(Object.values(machines))].map((one) => `- ${one}: ${suitesOn(one).join(", ")}`);
  return ["The suites were measured on:", "", ...lines].join("\n");
}

/** The page with each marked part written anew from saved runs. */
export function withFigures(page, runs) {
  const parts = {
    machine: machinesOf(runs[0]),
    speeds: table(runs, false),
    costs: table(runs, true),
    huge: runs.flatMap(hugeStream).join("\n"),
  };
  return page.replace(
    /<!-- (\w+) -->[\s\S]*?<!-- end -->/g,
    (_, name) => `<!-- ${name} -->\n${parts[name]}\n<!-- end -->`,
  );
}
