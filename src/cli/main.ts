import { realpathSync } from "node:fs";
import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { check } from "./check.js";
import { type Command, readArguments } from "./command.js";
import { compile } from "./compile.js";
import { splitGrammar } from "./grammar.js";
import { inspect } from "./inspect.js";
import { findPackage, OWN_PACKAGE, readManifest } from "./modules.js";
import { UsageError } from "./outcome.js";
import { read } from "./read.js";
import { print } from "./terminal.js";

const COMMANDS = new Map<string, Command>([
  ["read", read],
  ["inspect", inspect],
  ["check", check],
  ["compile", compile],
]);

const NOTES = `<grammar> is the path of a module, with #name for an export other than "default" or "grammar".
A file of - is standard input. Files are read as text with --encoding <label>, such as utf-16le.
The exit status is 0, 1 for bad input, or 2 for a bad command.`;

const entryFor = ([name, { synopsis, help }]: [string, Command]): string =>
  [`  nomkit ${name} ${synopsis}`, ...help].join("\n      ");

const usageOf = (commands: Iterable<[string, Command]>): string =>
  `Usage:\n${Array.from(commands, entryFor).join("\n")}\n\n${NOTES}`;

/** The command of the copy of nomkit that a module imports, if that is not this copy. Only it can read those parsers. */
function commandFor(module: string): string | undefined {
  const theirs = findPackage("nomkit", module);
  if (theirs === undefined || theirs === realpathSync(OWN_PACKAGE)) return undefined;
  const { bin, version } = readManifest(theirs);
  if (bin?.nomkit) return join(dirname(theirs), bin.nomkit);
  throw new UsageError(`${module} imports nomkit ${version}, which has no command. Update it in that project.`);
}

export async function main([name, ...args]: string[]): Promise<void> {
  if (name === "--help" || name === "-h" || name === "help") return print(usageOf(COMMANDS));
  if (name === "--version" || name === "-v") return print(readManifest(OWN_PACKAGE).version);
  const command = COMMANDS.get(name);
  if (!command) throw new UsageError((name === undefined ? "" : `Unknown command "${name}".\n\n`) + usageOf(COMMANDS));

  const usage = usageOf([[name, command]]);
  const { positionals, values } = readArguments(args, command.options, usage);
  if (values.help) return print(usage);
  const [grammar, ...files] = positionals;
  if (grammar === undefined || files.length !== { none: 0, one: 1, any: files.length }[command.files])
    throw new UsageError(`Name one grammar${command.files === "one" ? " and one file" : ""}.\n\n${usage}`);

  const other = commandFor(splitGrammar(grammar).path);
  await (other ? import(pathToFileURL(other).href) : command.run(grammar, files, values));
}
