import { readdirSync, readFileSync } from "node:fs";
import { join, posix } from "node:path";
import { expect, test } from "vitest";
import { root } from "../support/snippets.js";

/** Every import in a folder, with relative paths given from the root. */
function importsIn(folder) {
  const files = readdirSync(join(root, folder), { recursive: true, encoding: "utf8" });
  return files
    .filter((name) => name.endsWith(".ts"))
    .flatMap((name) => {
      const file = posix.join(folder, name.replaceAll("\\", "/"));
      const code = readFileSync(join(root, file), "utf8").replace(/\/\*\*[\s\S]*?\*\//g, "");
      return Array.from(
        code.matchAll(/(?:^(?:import|export|\})[^"\n=(]* from |^import |\bimport\()"([^"]+)"/gm),
        ([, path]) => ({
          file,
          target: path.startsWith(".") ? posix.join(posix.dirname(file), path) : path,
        }),
      );
    });
}

test("src/ imports only itself, and fast-check only for nomkit/testing", () => {
  const imports = importsIn("src");
  const isAllowed = ({ file, target }) =>
    target.startsWith("src/") || target === "#compiler" || (target === "fast-check" && file.startsWith("src/testing/"));
  expect(imports).toContainEqual({ file: "src/run/engines.ts", target: "#compiler" });
  expect(imports.filter((one) => !isAllowed(one))).toEqual([]);
});

test("nothing else in the library imports nomkit/testing or nomkit/inspect", () => {
  const imports = [...importsIn("src"), ...importsIn("combinators")];
  for (const folder of ["src/testing/", "src/inspect/"]) {
    expect(imports.filter(({ file, target }) => target.startsWith(folder) && !file.startsWith(folder))).toEqual([]);
  }
});

test("the examples use the public API only", () => {
  expect(importsIn("examples").filter(({ target }) => /^(src|combinators|dist)\//.test(target))).toEqual([]);
});
