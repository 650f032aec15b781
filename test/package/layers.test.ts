import { readdirSync, readFileSync } from "node:fs";
import { join, posix } from "node:path";
import { expect, test } from "vitest";
import { root } from "../support/snippets.js";

const IMPORT = /(?:^(?:import|export) (type )?(\{[^}]*\}|[^"\n=({]*) from |^import |\bimport\()"([^"]+)"/gm;

/** Every import in a folder, with relative paths given from the root. */
function importsIn(folder) {
  const files = readdirSync(join(root, folder), { recursive: true, encoding: "utf8" });
  return files
    .filter((name) => name.endsWith(".ts"))
    .flatMap((name) => {
      const file = posix.join(folder, name.replaceAll("\\", "/"));
      const code = readFileSync(join(root, file), "utf8").replace(/\/\*\*[\s\S]*?\*\//g, "");
      return Array.from(code.matchAll(IMPORT), ([, type, , path]) => ({
        file,
        target: path.startsWith(".") ? posix.join(posix.dirname(file), path).replace(/\.js$/, ".ts") : path,
        typeOnly: type !== undefined,
      }));
    });
}

const atRunTime = [...importsIn("src"), ...importsIn("combinators")].filter(({ typeOnly }) => !typeOnly);

/** A circle among the imports, as the files on it, or `undefined`. */
function circleIn(imports) {
  const done = new Set();
  function search(file, path) {
    if (path.includes(file)) return [...path.slice(path.indexOf(file)), file];
    if (done.has(file)) return undefined;
    done.add(file);
    return firstOf(
      imports.filter((one) => one.file === file),
      ({ target }) => search(target, [...path, file]),
    );
  }
  const firstOf = (list, find) => list.reduce((found, one) => found ?? find(one), undefined);
  return firstOf(imports, ({ file }) => search(file, []));
}

test("no files import each other in a circle", () => {
  expect(circleIn(atRunTime)).toBeUndefined();
  const backwards = { file: "src/core/cursor.ts", target: "src/kinds/take.ts" };
  expect(circleIn([...atRunTime, backwards])).toContain("src/kinds/take.ts");
});

/** A folder may import itself and those before it. */
const LAYERS = "core codecs kinds analysis run observe compile stream write install ahead inspect testing cli".split(
  " ",
);

test("the folders of src/ import in one direction", () => {
  const layerOf = (path) => LAYERS.indexOf(path.split("/")[1]);
  const inner = atRunTime.filter(({ file, target }) => file.startsWith("src/") && target.startsWith("src/"));
  expect(inner.filter(({ file, target }) => layerOf(target) < 0 || layerOf(target) > layerOf(file))).toEqual([]);
});

test("combinators build nodes, and import no engine", () => {
  const isAllowed = ({ file, target }) =>
    /^(combinators|src\/(core|codecs|kinds))\/|^src\/run\/parser/.test(target) || file === "combinators/index.ts";
  expect(atRunTime.filter((one) => one.file.startsWith("combinators/") && !isAllowed(one))).toEqual([]);
});

const isCommand = ({ file }) => file.startsWith("src/cli/");

test("the command imports only the library and Node", () => {
  expect(importsIn("src/cli").filter(({ target }) => !/^(src\/|node:|nomkit(\/|$))/.test(target))).toEqual([]);
});

test("the rest of src/ imports only itself, and fast-check only for nomkit/testing", () => {
  const imports = importsIn("src").filter((one) => !isCommand(one));
  const isAllowed = ({ file, target }) =>
    target.startsWith("src/") ||
    /^#(write-)?compiler$/.test(target) ||
    (target === "fast-check" && file.startsWith("src/testing/"));
  expect(imports).toContainEqual({ file: "src/run/engines.ts", target: "#compiler", typeOnly: false });
  expect(imports.filter((one) => !isAllowed(one))).toEqual([]);
});

test("nothing else in the library imports nomkit/testing or nomkit/inspect", () => {
  const imports = [...importsIn("src"), ...importsIn("combinators")].filter((one) => !isCommand(one));
  for (const folder of ["src/testing/", "src/inspect/"]) {
    expect(imports.filter(({ file, target }) => target.startsWith(folder) && !file.startsWith(folder))).toEqual([]);
  }
});

test("the examples use the public API only", () => {
  const sharesTheCommand = ({ file, target }) => file.startsWith("examples/cli/") && target.startsWith("src/cli/");
  const inner = importsIn("examples").filter(({ target }) => /^(src|combinators|dist)\//.test(target));
  expect(inner.filter((one) => !sharesTheCommand(one))).toEqual([]);
});
