import { ParseError, parse } from "nomkit";
import type { LawReport } from "nomkit/testing";
import { describePath, plural } from "../core/describe.js";
import { nodeOf } from "../run/parser.js";
import { Coverage } from "../testing/coverage.js";
import { type Command, ENCODING } from "./command.js";
import { loadAll } from "./deferred.js";
import { type Grammar, type Input, loadGrammar } from "./grammar.js";
import { findPackage, OWN_PACKAGE } from "./modules.js";
import { BadInput, describeThrown, messageOf, UsageError } from "./outcome.js";
import { isPaged, withPagedValue } from "./read.js";
import { print, showStatus } from "./terminal.js";

/** The laws parse, stream and write each example many times over. */
const LONGEST_EXAMPLE = 2 ** 20;

const placeOf = (path: (string | number)[]): string => describePath(path) || "(root)";

function wholeNumber(option: string, text: string | undefined, least: number): number | undefined {
  if (text === undefined) return undefined;
  if (/^\d{1,15}$/.test(text) && Number(text) >= least) return Number(text);
  throw new UsageError(`--${option} takes a whole number of ${least} or more, not "${text}".`);
}

/** Parses each file, and prints a line for it and then what none of them reached. */
async function checkFiles(grammar: Grammar, files: string[]): Promise<{ examples: Input[]; failures: number }> {
  const coverage = new Coverage(nodeOf(grammar.parser));
  const examples: Input[] = [];
  let [failures, covered] = [0, 0];
  for (const [index, file] of files.entries()) {
    showStatus(`Parsing ${index + 1} of ${files.length}: ${file}`);
    try {
      if (await isPaged(grammar, file)) {
        await withPagedValue(grammar, file, loadAll);
        await print(`ok    ${file} (too large for coverage and the laws)`);
        continue;
      }
      const input = await grammar.inputFrom(file);
      await loadAll(parse(grammar.parser, input));
      coverage.add(input);
      covered++;
      if (input.length <= LONGEST_EXAMPLE) examples.push(input);
      await print(`ok    ${file}${input.length <= LONGEST_EXAMPLE ? "" : " (too large for the laws)"}`);
    } catch (error) {
      if (error instanceof UsageError) throw error;
      failures++;
      await print(
        `FAIL  ${file}: ${error instanceof ParseError || error instanceof BadInput ? error.message : describeThrown(error)}`,
      );
    }
  }
  if (covered > 0) await printUnreached("file", coverage.missed());
  return { examples, failures };
}

function printUnreached(input: string, unreached: LawReport["unreached"]): Promise<void> {
  const lines = unreached.map(({ path, branch }) => `\n  ${placeOf(path)}: ${branch}`);
  return print(lines.length > 0 ? `\nNo ${input} reached:${lines.join("")}` : "\nEvery field and branch was reached.");
}

async function printLaws({ runs, ungenerated, unreached, seed }: LawReport, hasExamples: boolean): Promise<void> {
  await print(`\nLaws, with --seed ${seed}:`);
  for (const [law, count] of Object.entries(runs))
    await print(count > 0 ? `ok    ${law} (${plural(count, "run")})` : `skip  ${law} (it applies to no input)`);
  const lines = ungenerated.map(({ path, reason }) => `\n  ${placeOf(path)}: ${reason}`);
  if (lines.length > 0) await print(`\nNo input could be generated for:${lines.join("")}`);
  if (!hasExamples && Object.values(runs).some(Boolean)) await printUnreached("generated input", unreached);
}

/** Gives the reason if the grammar does not pass. */
async function runLaws({ parser }: Grammar, examples: Input[], numRuns?: number, seed?: number): Promise<string[]> {
  const { checkLaws } = await import("nomkit/testing");
  const reports: LawReport[] = [];
  const reasons: string[] = [];
  showStatus("Checking the laws");
  try {
    checkLaws(parser, { examples, numRuns, seed, onReport: (report) => reports.push(report) });
  } catch (error) {
    reasons.push(messageOf(error).replace("give checkLaws some examples", "name some files"));
  }
  for (const report of reports) await printLaws(report, examples.length > 0);
  return reasons;
}

const options = { ...ENCODING, runs: { type: "string" }, seed: { type: "string" } } as const;

export const check: Command<typeof options> = {
  synopsis: "<grammar> [files...] [--runs <n>] [--seed <n>]",
  help: [
    "Parses each file, checks the laws on those and on generated inputs, and lists what no file reached.",
    "--runs <n>       generates so many inputs, in place of 100",
    "--seed <n>       repeats an earlier check",
  ],
  files: "any",
  options,
  async run(argument, files, values) {
    const [runs, seed] = [wholeNumber("runs", values.runs, 1), wholeNumber("seed", values.seed, 0)];
    const grammar = await loadGrammar(argument, values.encoding);
    const hasFastCheck = findPackage("fast-check", OWN_PACKAGE) !== undefined;
    const remedy = "need fast-check: npm install --save-dev fast-check";
    if (!hasFastCheck && files.length === 0) throw new UsageError(`Name some files to check. The laws ${remedy}`);

    const { examples, failures } = await checkFiles(grammar, files);
    const reasons = failures > 0 ? [`${failures} of ${plural(files.length, "file")} did not parse.`] : [];
    if (hasFastCheck) reasons.unshift(...(await runLaws(grammar, examples, runs, seed)));
    else await print(`\nThe laws were skipped. They ${remedy}`);
    if (reasons.length > 0) throw new BadInput(`\n${reasons.join("\n")}`);
  },
};
