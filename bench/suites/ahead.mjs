import { execFileSync } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { parse } from "nomkit";
import { encode } from "nomkit/write";
import { inputs, itemsOf, titles } from "../support/core-inputs.mjs";
import { grammars } from "../support/grammars.mjs";
import { speed } from "../support/workload.mjs";

const [AHEAD, AT_RUN_TIME] = ["ahead of time", "at run time"];

// The query gives a second copy of the grammars, so that the first has nothing attached.
const source = new URL("../support/grammars.mjs?ahead", import.meta.url).href;
const output = new URL("../node_modules/.cache/grammars.compiled.mjs", import.meta.url);
const compiling = `import { compileModule } from "${new URL("../../dist/src/ahead/index.js", import.meta.url)}";
  process.stdout.write(compileModule(await import("${source}"), "${source}").code);`;
mkdirSync(new URL(".", output), { recursive: true });
writeFileSync(output, execFileSync(process.execPath, ["--conditions=browser", "--input-type=module", "-e", compiling]));

// Steps that are alike share an attached writer, so the first copy is compiled before there are any.
for (const [key, bytes] of Object.entries(inputs)) {
  for (let call = 0; call < 200; call++) encode(grammars[key], parse(grammars[key], bytes));
}
const { grammars: compiled } = await import(output);

export const workloads = Object.entries(inputs).flatMap(([key, bytes]) => {
  const [ahead, atRunTime, value] = [compiled[key], grammars[key], parse(grammars[key], bytes)];
  const workload = (verb, expected, contenders) => ({
    name: `${verb} ${titles[key]}`,
    ratios: [speed(AHEAD, AT_RUN_TIME, 0.9)],
    prepare: () => ({ contenders, expected, items: itemsOf(key) }),
  });
  return [
    workload("read", value, {
      [AHEAD]: { run: () => parse(ahead, bytes) },
      [AT_RUN_TIME]: { run: () => parse(atRunTime, bytes) },
    }),
    workload("write", bytes, {
      [AHEAD]: { run: () => encode(ahead, value) },
      [AT_RUN_TIME]: { run: () => encode(atRunTime, value) },
    }),
  ];
});

export const means = [speed(AHEAD, AT_RUN_TIME, 0.9)];
