import { fileURLToPath } from "node:url";
import { build } from "esbuild";

/** Imports an example with its types stripped and nothing else changed, so that it runs on the built package. */
export async function importExample(name) {
  const output = new URL(`../node_modules/.cache/${name}.mjs`, import.meta.url);
  await build({
    entryPoints: [fileURLToPath(new URL(`../../examples/${name}.ts`, import.meta.url))],
    outfile: fileURLToPath(output),
    bundle: true,
    packages: "external",
    platform: "node",
    format: "esm",
  });
  return import(output);
}
