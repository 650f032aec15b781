import { join } from "node:path";
import ts from "@tsd/typescript";
import { expect, test } from "vitest";
import { entryPoints } from "../support/api.js";
import { userProject } from "../support/project.js";

const { folder, file, node } = userProject("commonjs", "fast-check");

const PROGRAM = `import fc from "fast-check";
import { struct, u8 } from "nomkit";
import { arbitrary, checkLaws } from "nomkit/testing";
${entryPoints.map(({ name }, index) => `export type Entry${index} = typeof import("${name}");`).join("\n")}

const point = struct({ x: u8 });
const xs = arbitrary(point).map(({ value }) => value.x);
fc.assert(fc.property(xs, fc.nat(), (x, more) => x + more >= 0));
// @ts-expect-error
xs.map((x) => x.length);
checkLaws(point, { parts: [[u8, fc.constant(Uint8Array.of(7))]] });
`;

test.each([
  ["nodenext", "nodenext"],
  ["commonjs", "node10"],
])(
  "a CommonJS project with module %s and resolution %s has every subpath, and fast-check's types",
  (module, moduleResolution) => {
    const json = { module, moduleResolution, target: "es2022", strict: true, esModuleInterop: true, types: [] };
    const { options } = ts.convertCompilerOptionsFromJson(json, folder);
    const program = ts.createProgram([join(folder, file("main.ts", PROGRAM))], {
      ...options,
      skipDefaultLibCheck: true,
    });
    const messages = ts
      .getPreEmitDiagnostics(program)
      // fast-check has subpaths of its own that node10 does not find.
      .filter(({ file }) => !file?.fileName.includes("/fast-check/"))
      .map(({ file, messageText }) => `${file?.fileName}: ${ts.flattenDiagnosticMessageText(messageText, "\n")}`);
    expect(messages).toEqual([]);
    program.emit();
    expect(node(["main.js"])).toMatchObject({ status: 0, stderr: "" });
  },
);
