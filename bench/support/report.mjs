const rounded = (value) => Number(value.toPrecision(3));

/** The median, and the quartiles around it. */
function spread(values) {
  const sorted = values.toSorted((a, b) => a - b);
  const quantile = (share) => rounded(sorted[Math.round(share * (sorted.length - 1))]);
  return { median: quantile(0.5), low: quantile(0.25), high: quantile(0.75) };
}

function ratioByRound({ subject, baseline, cost }, samples) {
  const [over, under] = cost ? [subject, baseline] : [baseline, subject];
  return samples[over].map((seconds, round) => seconds / samples[under][round]);
}

export function summarise(workload, { samples, items = 1, bytes }) {
  const times = Object.entries(samples).map(([name, rounds]) => ({
    name,
    nanoseconds: spread(rounds.map((seconds) => (seconds * 1e9) / items)).median,
    megabytesPerSecond: bytes && spread(rounds.map((seconds) => bytes / seconds / 1e6)).median,
  }));
  const ratios = workload.ratios.map((ratio) => ({ ...ratio, ...spread(ratioByRound(ratio, samples)) }));
  return { items, bytes, times, ratios };
}

/** Geometric means over the workloads that have both contenders, taken round by round. */
export function summariseMeans(means, allSamples) {
  const ratios = means.map((ratio) => {
    const rows = allSamples.filter((samples) => ratio.baseline in samples).map((one) => ratioByRound(ratio, one));
    const mean = (_, round) => rows.reduce((product, row) => product * row[round], 1) ** (1 / rows.length);
    return { ...ratio, ...spread(rows[0].map(mean)) };
  });
  return { times: [], ratios };
}

/** For each ratio, its figures in the workload where its median is least. `summaries` are by workload. */
export function summariseWorst(worst, summaries) {
  const all = Object.entries(summaries).flatMap(([workload, { ratios }]) =>
    ratios.map((one) => ({ ...one, workload })),
  );
  const ratios = worst.map((ratio) => {
    const rows = all.filter(({ subject, baseline }) => subject === ratio.subject && baseline === ratio.baseline);
    return { ...rows.toSorted((a, b) => a.median - b.median)[0], ...ratio };
  });
  return { times: [], ratios };
}

function duration(nanoseconds) {
  if (nanoseconds >= 1e6) return `${rounded(nanoseconds / 1e6)} ms`;
  return nanoseconds >= 1e3 ? `${rounded(nanoseconds / 1e3)} µs` : `${nanoseconds} ns`;
}

function verdict({ target, cost, median }) {
  if (target === undefined) return "";
  const isMet = cost ? median <= target : median >= target;
  return `; target ${cost ? "at most " : ""}${target}x ${isMet ? "met" : "MISSED"}`;
}

export function format(name, { items, times, ratios }) {
  const timeLines = times.map(({ name: contender, nanoseconds, megabytesPerSecond }) => {
    const rate = megabytesPerSecond ? `  ${megabytesPerSecond} MB/s` : "";
    return `  ${contender.padEnd(28)}${duration(nanoseconds).padStart(9)}${items > 1 ? " per item" : ""}${rate}`;
  });
  const ratioLines = ratios.map((ratio) => {
    const { subject, baseline, cost, median, low, high, workload } = ratio;
    const against = workload ? `${baseline}, on ${workload}` : baseline;
    return `  > ${subject}: ${median}x (${low} to ${high}) the ${cost ? "time" : "speed"} of ${against}${verdict(ratio)}`;
  });
  return ["", name, ...timeLines, ...ratioLines].join("\n");
}
