import { fileURLToPath } from "node:url";
import { buildSync } from "esbuild";

/** The module that src/inspect/page/script.d.ts declares. The script is a string there, which no bundler rewrites. */
export function pageScriptModule() {
  const entry = fileURLToPath(new URL("src/inspect/page/browser/main.ts", import.meta.url));
  const options = { bundle: true, minify: true, format: "esm", target: "es2022", write: false };
  const [{ text }] = buildSync({ entryPoints: [entry], ...options }).outputFiles;
  return `export const SCRIPT = ${JSON.stringify(text)};\n`;
}
