import { open } from "node:fs/promises";
import { parse } from "nomkit";
import { parseFile } from "nomkit/stream";
import { type Command, ENCODING } from "./command.js";
import { sizeOf, withFile } from "./files.js";
import { type Grammar, loadGrammar } from "./grammar.js";
import { printJson } from "./json.js";
import { megabytes, showProgress, showStatus } from "./terminal.js";

/** A file up to this size is read at once, which is faster than by pages. */
const MOST_AT_ONCE = 2 ** 25;
/** An input of this size may take a noticeable time. */
const LONG = 2 ** 22;

export const isPaged = async (grammar: Grammar, file: string): Promise<boolean> =>
  !grammar.readsText && (await sizeOf(file)) > MOST_AT_ONCE;

/** Parses a file by pages, and keeps it open while `use` loads deferred parts. */
export async function withPagedValue({ parser }: Grammar, file: string, use: (value: unknown) => unknown) {
  const size = await sizeOf(file);
  const handle = await withFile("read", file, open);
  const onProgress = (read: number): void =>
    showProgress(() => `Reading ${file}: ${megabytes(Math.min(read, size))} of ${megabytes(size)}`);
  try {
    await use(await parseFile(parser, handle, { onProgress }));
  } finally {
    await handle.close();
  }
}

const options = { ...ENCODING, "skip-deferred": { type: "boolean" } } as const;

export const read: Command<typeof options> = {
  synopsis: "<grammar> <file> [--skip-deferred]",
  help: [
    "Prints the file's value as JSON.",
    "--skip-deferred  prints where each deferred part is, and leaves it unread",
  ],
  files: "one",
  options,
  async run(argument, [file], values) {
    const grammar = await loadGrammar(argument, values.encoding);
    const print = (value: unknown): Promise<void> => printJson(value, values["skip-deferred"]);
    if (await isPaged(grammar, file)) return withPagedValue(grammar, file, print);
    const input = await grammar.inputFrom(file);
    if (input.length > LONG) showStatus(`Parsing ${file}: ${megabytes(input.length)}`);
    await print(parse(grammar.parser, input));
  },
};
