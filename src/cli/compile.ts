import { dirname, relative, resolve, sep } from "node:path";
import { compileModule } from "../ahead/index.js";
import type { Command } from "./command.js";
import { refuseToOverwrite, writeText } from "./files.js";
import { checkCopy, splitGrammar } from "./grammar.js";
import { loadModule } from "./modules.js";
import { messageOf, UsageError } from "./outcome.js";

/** How the output imports the grammar. TypeScript imports a module by the name that it has once it is built. */
function importPathOf(grammar: string, output: string): string {
  const segments = relative(dirname(resolve(output)), resolve(grammar)).split(sep);
  const path = segments.map((segment) => segment.replace(/[%#?]/g, encodeURIComponent)).join("/");
  return (segments[0] === ".." ? path : `./${path}`).replace(/\.([cm]?)tsx?$/, ".$1js");
}

const options = { out: { type: "string", short: "o" }, "read-only": { type: "boolean" } } as const;

export const compile: Command<typeof options> = {
  synopsis: "<grammar> -o <out> [--read-only]",
  help: [
    "Writes a module that exports the same parsers with compiled code, for where code cannot be generated.",
    "--read-only      leaves out the code that encode would use",
  ],
  files: "none",
  options,
  async run(argument, _, { out, "read-only": readOnly }) {
    const { path, name } = splitGrammar(argument);
    if (name !== undefined) throw new UsageError(`compile takes a whole module. Leave out #${name}`);
    if (out === undefined || !/\.m?js$/.test(out))
      throw new UsageError("Name the output, which ends in .js or .mjs, as in -o grammar.compiled.js");
    const typesPath = out.replace(/\.(m?)js$/, ".d.$1ts");
    const importPath = importPathOf(path, out);
    if (importPath === importPathOf(out, out)) throw new UsageError(`Cannot write ${out}: it would import itself`);
    for (const output of [out, typesPath]) refuseToOverwrite(output, [path]);
    const exports = await loadModule(path);
    for (const value of Object.values(exports)) checkCopy(path, value);
    let compiled: { code: string; types: string };
    try {
      compiled = compileModule(exports, importPath, { readOnly });
    } catch (error) {
      throw new UsageError(`Cannot compile ${path}: ${messageOf(error)}`);
    }
    await writeText(out, compiled.code);
    await writeText(typesPath, compiled.types);
  },
};
