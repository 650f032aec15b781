import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { type Browser, chromium } from "playwright-core";

const NAMES = ["chromium", "chromium-browser", "google-chrome"];

// The pages under test are local, so the browser has no reason to use the network.
const QUIET = [
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
  "--disable-quic",
  "--no-first-run",
];

function findChromium(): string {
  const folders = (process.env.PATH ?? "").split(delimiter);
  const found = NAMES.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync);
  if (!found) throw new Error(`none of ${NAMES.join(", ")} is on PATH: install one, as with "apt install chromium"`);
  return found;
}

/** Starts the system's Chromium without a window. The caller closes it. */
export function launchChromium(): Promise<Browser> {
  // Chromium's sandbox refuses to start as root. Turning it off is what makes Playwright pass --no-sandbox.
  const isRoot = process.getuid?.() === 0;
  return chromium.launch({ executablePath: findChromium(), args: QUIET, chromiumSandbox: !isRoot });
}
