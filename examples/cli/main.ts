// `npm start`: the nomkit command's reading and inspecting, for the examples by name.
import { basename, resolve } from "node:path";
import { ENCODING, readArguments } from "../../src/cli/command.js";
import { checkEncoding, readBytes, STANDARD_INPUT } from "../../src/cli/files.js";
import { printJson } from "../../src/cli/json.js";
import { runCommand, UsageError } from "../../src/cli/outcome.js";
import { showViews } from "../../src/cli/views.js";
import { exampleNames, loadExample } from "./catalog.js";
import { demo } from "./demo.js";

const usage = (): string => `Usage:
  npm start                                       read the sample files
  npm start -- <example> <file>                   print the file as JSON (npm start -s leaves out npm's own lines)
  npm start -- <example> <file> --hex             print which bytes became which field
  npm start -- <example> <file> --html out.html   write the same as a page

For a text file with no byte-order mark that is not UTF-8, add a label such as --encoding windows-1252.

Examples: ${exampleNames().join(", ")}`;

const OPTIONS = { ...ENCODING, hex: { type: "boolean" }, html: { type: "string" } } as const;

/** npm runs a script in the package's folder, and keeps the folder where the command was typed in INIT_CWD. */
const asTyped = (file: string): string => resolve(process.env.INIT_CWD ?? ".", file);

runCommand(async () => {
  const { positionals, values } = readArguments(process.argv.slice(2), OPTIONS, usage());
  const { encoding, hex, html, help } = values;
  const inspects = hex || html !== undefined;
  if (help) return console.log(usage());
  if (positionals.length === 0 && !inspects) return demo();

  const [name, file] = positionals;
  if (name !== undefined && !exampleNames().includes(name))
    throw new UsageError(`Unknown example "${name}".\n\n${usage()}`);
  if (positionals.length !== 2) throw new UsageError(`Name one example and one file.\n\n${usage()}`);
  const bytes = await readBytes(file === STANDARD_INPUT ? file : asTyped(file));
  const { read, grammar, prepare } = await loadExample(name);
  if (encoding !== undefined) {
    if (!prepare) throw new UsageError("--encoding is for the examples that read text files.");
    checkEncoding(encoding);
  }
  if (!inspects) return printJson(read(bytes, encoding));

  const input = prepare ? prepare(bytes, encoding) : bytes;
  await showViews(grammar, input, { hex, html: html && asTyped(html), title: `${basename(file)} as ${name}` });
  // The report shows how far the grammar got. `read` has the last word, since it also refuses bytes left over.
  read(bytes, encoding);
});
