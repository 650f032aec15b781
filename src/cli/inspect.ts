import { basename, resolve } from "node:path";
import { parse } from "nomkit";
import { type Command, ENCODING } from "./command.js";
import { loadAll } from "./deferred.js";
import { refuseToOverwrite, STANDARD_INPUT, sizeOf } from "./files.js";
import { loadGrammar, splitGrammar } from "./grammar.js";
import { UsageError } from "./outcome.js";
import { sourcesOf } from "./sources.js";
import { megabytes } from "./terminal.js";
import { showViews } from "./views.js";
import { watch } from "./watch.js";

/** A report holds the whole input, and a page holds it again in a string. */
const MOST_BYTES = 2 ** 28;

const options = { ...ENCODING, html: { type: "string" }, watch: { type: "boolean" } } as const;

export const inspect: Command<typeof options> = {
  synopsis: "<grammar> <file> [--html <out>] [--watch]",
  help: [
    "Prints which bytes became which field.",
    "--html <out>     writes that as a page",
    "--watch          does it again whenever the grammar or the file is saved",
  ],
  files: "one",
  options,
  async run(argument, [file], { encoding, html, watch: watches }) {
    const inputs = (): string[] => [...sourcesOf(resolve(splitGrammar(argument).path)), file];
    if (html !== undefined) refuseToOverwrite(html, inputs());
    if (watches) {
      if (file === STANDARD_INPUT)
        throw new UsageError("--watch needs a file, since standard input is read only once.");
      const flags = Object.entries({ encoding, html }).flatMap(([name, value]) => (value ? `--${name}=${value}` : []));
      return watch(["inspect", ...flags, "--", argument, file], inputs);
    }

    const { parser, inputFrom } = await loadGrammar(argument, encoding);
    if ((await sizeOf(file)) > MOST_BYTES)
      throw new UsageError(`Cannot inspect ${file}: it is over ${megabytes(MOST_BYTES)}. Inspect a part, or use read.`);
    const input = await inputFrom(file);
    const title = `${file === STANDARD_INPUT ? "standard input" : basename(file)} as ${basename(argument)}`;
    await showViews(parser, input, { hex: html === undefined, html, title });
    // The report shows how far the grammar got. `parse` has the last word, since it also refuses bytes left over.
    await loadAll(parse(parser, input));
  },
};
