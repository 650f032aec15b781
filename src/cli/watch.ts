// Each run is a process of its own: modules cannot be unloaded, and a grammar that hangs or exits must not end the watch.
import { type ChildProcess, spawn } from "node:child_process";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { statsOf } from "./files.js";

const POLL_MILLISECONDS = 100;
const CLEAR_SCREEN = "\x1b[2J\x1b[3J\x1b[H";

/** Polled, because many editors save by putting a new file in the old one's place, which `fs.watch` loses track of. */
const stateOf = (paths: string[]): string =>
  paths
    .map(statsOf)
    .map((stats) => stats && `${stats.ino} ${stats.size} ${stats.ctimeNs}`)
    .join();

function start(args: string[]): ChildProcess {
  if (process.stdout.isTTY) process.stdout.write(CLEAR_SCREEN);
  // All of the command is built into one file, so this module is also its entry point.
  const command = [...process.execArgv, fileURLToPath(import.meta.url), ...args];
  const child = spawn(process.execPath, command, { stdio: ["ignore", "inherit", "inherit"] });
  child.on("error", (error) => console.error(`Cannot run the command: ${error.message}`));
  child.on("exit", () => {
    if (!child.killed) console.error(`[${new Date().toTimeString().slice(0, 8)}] Watching for changes. Ctrl+C stops.`);
  });
  return child;
}

/** Runs the command with `args` now, and again after each change to one of `pathsOf()`. It ends only by a signal. */
export async function watch(args: string[], pathsOf: () => string[]): Promise<never> {
  let child: ChildProcess | undefined;
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, () => process.exit());
  process.on("exit", () => child?.kill("SIGKILL"));
  for (;;) {
    const paths = pathsOf();
    let state = stateOf(paths);
    child?.kill("SIGKILL");
    child = start(args);
    while (stateOf(paths) === state) await sleep(POLL_MILLISECONDS);
    // A save may take several writes.
    for (let waits = 0; waits < 10 && state !== stateOf(paths); waits++) {
      state = stateOf(paths);
      await sleep(POLL_MILLISECONDS);
    }
  }
}
