import { readFileSync } from "node:fs";
import { join } from "node:path";
import ts from "@tsd/typescript";
import { root } from "./snippets.js";

const manifest = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));

/** Each entry point of the package, with its built file. */
export const entryPoints = Object.entries<{ default?: string }>(manifest.exports)
  .filter(([, files]) => files.default)
  .map(([path, files]) => ({ name: `nomkit${path.slice(1)}`, file: join(root, files.default) }));

/** Reads the built declarations. */
export function readDeclarations() {
  const typesOf = (file: string) => file.replace(/\.js$/, ".d.ts");
  const program = ts.createProgram(
    entryPoints.map(({ file }) => typesOf(file)),
    { module: ts.ModuleKind.NodeNext, target: ts.ScriptTarget.ES2022, noLib: true, types: [] },
  );
  const checker = program.getTypeChecker();
  const printer = ts.createPrinter({ removeComments: true, newLine: ts.NewLineKind.LineFeed });
  const target = (symbol) => (symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol);
  const statementsOf = (symbol) =>
    (symbol.declarations ?? [])
      .map((node) => (ts.isVariableDeclaration(node) ? node.parent.parent : node))
      .filter(
        (node) => node.parent && ts.isSourceFile(node.parent) && !node.parent.fileName.includes("/node_modules/"),
      );

  function describe(name: string, symbol) {
    const print = (node) => printer.printNode(ts.EmitHint.Unspecified, node, node.getSourceFile());
    return {
      name,
      symbol,
      text: statementsOf(symbol)
        .map((node) => print(node).replace(/^(export )?(declare )?/, ""))
        .join("\n"),
      summary: ts.displayPartsToString(symbol.getDocumentationComment(checker)),
      example: ts.displayPartsToString(symbol.getJsDocTags().find((tag) => tag.name === "example")?.text),
    };
  }

  const byName = (a, b) => (a.name < b.name ? -1 : Number(a.name > b.name));
  const entries = entryPoints.map(({ name, file }) => {
    const source = program.getSourceFile(typesOf(file));
    if (!source) throw new Error(`${name} has no declarations: run "npm run build"`);
    const symbols = checker.getExportsOfModule(checker.getSymbolAtLocation(source));
    return { name, file, exports: symbols.map((symbol) => describe(symbol.name, target(symbol))).sort(byName) };
  });

  // A type that an export mentions is part of the API even if it is not exported.
  const exported = new Set(entries.flatMap((entry) => entry.exports.map(({ symbol }) => symbol)));
  const reached = new Set(exported);
  function visit(node) {
    const symbol = ts.isIdentifier(node) && checker.getSymbolAtLocation(node);
    if (symbol && statementsOf(target(symbol)).length > 0) reached.add(target(symbol));
    ts.forEachChild(node, visit);
  }
  for (const symbol of reached) statementsOf(symbol).forEach(visit);
  const mentioned = [...reached].filter((symbol) => !exported.has(symbol));
  return { entries, mentioned: mentioned.map((symbol) => describe(symbol.name, symbol)).sort(byName) };
}
