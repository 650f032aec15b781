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
const LAST_VIOLATION = `const lastViolation = () => new Promise((resolve) => {
  globalThis.inlineRan = resolve;
  addEventListener("securitypolicyviolation", (event) => event.blockedURI === "inline" && resolve(violations.pop()));
  document.head.append(Object.assign(document.createElement("script"), { text: "inlineRan()" }));
});`;

const MAIN = `import { check, encodingTables } from "./checks.js";
${LAST_VIOLATION}
const native = (label) => (bytes) => new TextDecoder(label, { fatal: true }).decode(bytes);
globalThis.report = check().then(async (report) => {
  await lastViolation();
  return { ...report, violations, nativeEncodings: encodingTables(native) };
});`;

const AHEAD = `import { checkAhead } from "./ahead-checks.js";
${LAST_VIOLATION}
globalThis.report = checkAhead().then(async (results) => {
  await lastViolation();
  return { results, violations };
});`;

/** Bundles the checks in `project` as a web application would, and runs them on a page served from loopback. */
export const runInPage = (
  browser: Browser,
  project: string,
  { compiler, policy }: { compiler: boolean; policy: boolean },
): Promise<PageReport> => reportOf(browser, project, (compiler ? 'import "nomkit/compiler";\n' : "") + MAIN, policy);

/** Runs the checks of a module compiled ahead of time, under a policy without `unsafe-eval`. */
export const runAheadInPage = (
  browser: Browser,
  project: string,
): Promise<Pick<PageReport, "results" | "violations">> => reportOf(browser, project, AHEAD, true);

async function reportOf(browser: Browser, project: string, contents: string, policy: boolean): Promise<PageReport> {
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
