import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { buildSync } from "esbuild";
import type { Browser } from "playwright-core";

export interface Report {
  results: unknown;
  engine: string;
  encodings: Record<string, number[]>;
}

export interface PageReport extends Report {
  /** What the browser's own `TextDecoder` gives. */
  nativeEncodings: Record<string, number[]>;
  violations: string[];
}

const PAGE = '<!doctype html><meta charset="utf-8"><script src="/watch.js"></script><script src="/main.js"></script>';

const WATCH = `globalThis.violations = [];
addEventListener("securitypolicyviolation", (event) => violations.push(event.blockedURI));`;

// Violations are reported in order, so once that of a refused inline script arrives, all earlier ones have.
const MAIN = `import { check, encodingTables } from "./checks.js";
const lastViolation = () => new Promise((resolve) => {
  globalThis.inlineRan = resolve;
  addEventListener("securitypolicyviolation", (event) => event.blockedURI === "inline" && resolve(violations.pop()));
  document.head.append(Object.assign(document.createElement("script"), { text: "inlineRan()" }));
});
const native = (label) => (bytes) => new TextDecoder(label, { fatal: true }).decode(bytes);
globalThis.report = check().then(async (report) => {
  await lastViolation();
  return { ...report, violations, nativeEncodings: encodingTables(native) };
});`;

/** Bundles the checks in `project` as a web application would, and runs them on a page served from loopback. */
export async function runInPage(
  browser: Browser,
  project: string,
  { compiler, policy }: { compiler: boolean; policy: boolean },
): Promise<PageReport> {
  const contents = (compiler ? 'import "nomkit/compiler";\n' : "") + MAIN;
  const bundle = buildSync({ stdin: { contents, resolveDir: project }, bundle: true, minify: true, write: false });
  const files: Record<string, string> = { "/": PAGE, "/watch.js": WATCH, "/main.js": bundle.outputFiles[0].text };
  const server = createServer(({ url = "/" }, response) => {
    if (policy) response.setHeader("content-security-policy", "default-src 'self'");
    response.writeHead(url in files ? 200 : 404, { "content-type": url === "/" ? "text/html" : "text/javascript" });
    response.end(files[url]);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const page = await browser.newPage();
  try {
    const errors: Error[] = [];
    page.on("pageerror", (error) => errors.push(error));
    await page.goto(`http://127.0.0.1:${(server.address() as AddressInfo).port}/`);
    if (errors.length > 0) throw errors[0];
    return await page.evaluate<PageReport>("globalThis.report");
  } finally {
    await page.close();
    server.close();
    server.closeAllConnections();
  }
}
