const MEAN = "geometric mean";

/** Each row is a label, then the workload, the baseline and perhaps the subject of a saved ratio. */
const ROWS = [
  ["Core workloads", `core/${MEAN}`, "hand-written"],
  ["Core workloads", `core/${MEAN}`, "binary-parser"],
  ["Core, interpreted", `core/${MEAN}`, "hand-written", "nomkit, interpreted"],
  ["Avro", "rivals/Avro", "avsc"],
  ["MessagePack", "rivals/MessagePack", "msgpackr"],
  ["CSV", "rivals/CSV", "uDSV"],
  ["XML", "rivals/XML", "txml"],
  ["protobuf", "formats/protobuf", "the fastest rival"],
  ["JSON", "text/JSON", "Chevrotain"],
  ["Writing", `write/${MEAN}`, "the fastest rival"],
];

const [WIDTH, LEFT, RIGHT, TOP, BAR] = [760, 290, 690, 78, 12];
const COLOURS = ["#2f7ed8", "#d9730d", "#2e9e6b", "#a05fd0"];

// The chart has its own background, so it stays legible on a page whose theme is not the system's.
const STYLE = `text { font: 13px system-ui, sans-serif; fill: #1f2328 }
.page { fill: #fff } .grid { stroke: #d0d7de } .mark { stroke: #1f2328 } .small { font-size: 11px }
@media (prefers-color-scheme: dark) {
  text { fill: #e6edf3 } .page { fill: #0d1117 } .grid { stroke: #30363d } .mark { stroke: #e6edf3 }
}`;

const label = (x, y, content, attributes = "") => `<text x="${x}" y="${y}" ${attributes}>${content}</text>`;
const line = (kind, x1, y1, x2, y2) => `<line class="${kind}" x1="${x1}" y1="${y1}" x2="${x2}" y2="${y2}"/>`;
const box = (x, y, width, series) =>
  `<rect x="${x}" y="${y}" width="${width}" height="${BAR}" fill="${COLOURS[series % COLOURS.length]}"/>`;

/** Draws the headline ratios of saved runs, as bars from 1x on a logarithmic axis. */
export function chart(runs) {
  const rows = ROWS.map(([title, workload, baseline, subject = "nomkit"]) => ({
    title: `${title} vs ${baseline}`,
    ratios: runs.map((run) =>
      run.workloads[workload]?.ratios.find((ratio) => ratio.baseline === baseline && ratio.subject === subject),
    ),
  })).filter(({ ratios }) => ratios.some(Boolean));
  const all = rows.flatMap(({ ratios }) => ratios.filter(Boolean));
  const least = Math.floor(Math.log2(Math.min(0.5, ...all.map(({ low }) => low))));
  const most = Math.ceil(Math.log2(Math.max(2, ...all.map(({ high }) => high))));
  const xOf = (ratio) => Math.round(LEFT + ((Math.log2(ratio) - least) / (most - least)) * (RIGHT - LEFT));
  const rowHeight = runs.length * (BAR + 2) + 12;
  const bottom = TOP + rows.length * rowHeight;

  const parts = [
    label(16, 26, "nomkit's speed as a multiple of another's (further right is faster)", 'style="font-weight: 600"'),
  ];
  for (const [series, { node }] of runs.entries()) {
    parts.push(box(16 + series * 130, 41, BAR, series), label(34 + series * 130, 52, `Node ${node}`));
  }
  for (let power = least; power <= most; power++) {
    const x = xOf(2 ** power);
    parts.push(line(power === 0 ? "mark" : "grid", x, TOP - 8, x, bottom));
    parts.push(label(x, bottom + 16, `${2 ** power}x`, 'text-anchor="middle"'));
  }
  for (const [index, { title, ratios }] of rows.entries()) {
    const top = TOP + index * rowHeight;
    parts.push(label(16, top + rowHeight / 2 - 2, title));
    for (const [series, ratio] of ratios.entries()) {
      if (!ratio) continue;
      const y = top + series * (BAR + 2);
      const [one, end] = [xOf(1), xOf(ratio.median)];
      parts.push(box(Math.min(one, end), y, Math.max(1, Math.abs(end - one)), series));
      parts.push(line("mark", xOf(ratio.low), y + BAR / 2, xOf(ratio.high), y + BAR / 2));
      parts.push(label(Math.max(one, xOf(ratio.high)) + 6, y + BAR - 2, `${ratio.median}x`, 'class="small"'));
    }
  }
  parts.push(
    label(16, bottom + 38, "Bars end at the median round; lines span the middle half of the rounds.", 'class="small"'),
  );
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${bottom + 52}" width="${WIDTH}" role="img">`,
    "<title>nomkit's speed relative to other parsers</title>",
    `<style>${STYLE}</style>`,
    '<rect class="page" width="100%" height="100%" rx="6"/>',
    ...parts,
    "</svg>\n",
  ].join("\n");
}
