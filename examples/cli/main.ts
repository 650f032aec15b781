import { readFileSync, writeFileSync } from "node:fs";
import { basename, resolve } from "node:path";
import { getSystemErrorMap, parseArgs } from "node:util";
import { formatError, ParseError } from "nomkit";
import { decode } from "nomkit/text";
import { exampleNames, loadExample } from "./catalog.js";
import { demo } from "./demo.js";
import { toJson } from "./json.js";

const usage = (): string => `Usage:
  npm start                                       read the sample files
  npm start -- <example> <file>                   print the file as JSON (npm start -s leaves out npm's own lines)
  npm start -- <example> <file> --hex             print which bytes became which field
  npm start -- <example> <file> --html out.html   write the same as a page

For a text file with no byte-order mark that is not UTF-8, add a label such as --encoding windows-1252.

Examples: ${exampleNames().join(", ")}`;

/** A mistake in the command, as opposed to one in the file's contents. */
class UsageError extends Error {}

const OPTIONS = {
  encoding: { type: "string" },
  hex: { type: "boolean" },
  html: { type: "string" },
  help: { type: "boolean", short: "h" },
} as const;

function readArguments(): {
  positionals: string[];
  values: { encoding?: string; hex?: boolean; html?: string; help?: boolean };
} {
  try {
    return parseArgs({ options: OPTIONS, allowPositionals: true });
  } catch (error) {
    throw new UsageError(`${(error as Error).message}\n\n${usage()}`);
  }
}

function withFile<T>(verb: string, file: string, use: (path: string) => T): T {
  // npm runs a script in the package's folder, and keeps the folder where the command was typed in INIT_CWD.
  const path = resolve(process.env.INIT_CWD ?? ".", file);
  try {
    return use(path);
  } catch (error) {
    const { errno = 0, message } = error as NodeJS.ErrnoException;
    throw new UsageError(`Cannot ${verb} ${path}: ${getSystemErrorMap().get(errno)?.[1] ?? message}`);
  }
}

function checkEncoding(label: string, isTextFormat: boolean): void {
  if (!isTextFormat) throw new UsageError("--encoding is for the examples that read text files.");
  try {
    decode(new Uint8Array(0), label);
  } catch (error) {
    throw new UsageError((error as Error).message);
  }
}

async function main(): Promise<void> {
  const { positionals, values } = readArguments();
  const { encoding, hex, html, help } = values;
  const inspects = hex || html !== undefined;
  if (help) return console.log(usage());
  if (positionals.length === 0 && !inspects) return demo();

  const [name, file] = positionals;
  if (name !== undefined && !exampleNames().includes(name))
    throw new UsageError(`Unknown example "${name}".\n\n${usage()}`);
  if (positionals.length !== 2) throw new UsageError(`Name one example and one file.\n\n${usage()}`);
  const bytes = withFile("read", file, (path) => readFileSync(path));
  const { read, grammar, prepare } = await loadExample(name);
  if (encoding !== undefined) checkEncoding(encoding, prepare !== undefined);
  if (!inspects) return console.log(toJson(read(bytes, encoding)));

  const { formatHex, formatHtml, inspect } = await import("nomkit/inspect");
  const report = inspect(grammar, prepare ? prepare(bytes, encoding) : bytes);
  if (hex) console.log(formatHex(report, { color: process.stdout.isTTY && process.stdout.hasColors() }));
  if (html !== undefined) {
    const page = formatHtml(report, { title: `${basename(file)} as ${name}` });
    withFile("write", html, (path) => writeFileSync(path, page));
    console.error(`Wrote ${html}`);
  }
  // The report shows how far the grammar got. `read` has the last word, since it also refuses bytes left over.
  read(bytes, encoding);
}

// A reader that has seen enough, such as `head`, closes the pipe.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") throw error;
});

try {
  await main();
} catch (error) {
  if (!(error instanceof ParseError || error instanceof UsageError)) throw error;
  console.error(error instanceof ParseError ? formatError(error) : error.message);
  // process.exit would drop output that a pipe has not taken yet.
  process.exitCode = error instanceof ParseError ? 1 : 2;
}
