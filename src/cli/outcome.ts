// How a command ends: with one message, no stack, and a status that says whose fault it was.
import { relative } from "node:path";
import { fileURLToPath } from "node:url";
import { formatError, ParseError } from "nomkit";
import { clearProgress } from "./terminal.js";

/** A mistake in the command or in the grammar module, as opposed to one in a file's contents. */
export class UsageError extends Error {}

/** A fault in the files, or a broken law, for which there is no `ParseError`. */
export class BadInput extends Error {}

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));

const FRAME = /^\s+at (?:.*?\()?((?:file:|\/|\w:\\).*?)(?:\?[^:]*)?:(\d+:\d+)\)?$/gm;
const OWN_FOLDER = fileURLToPath(new URL(".", import.meta.url));

/** The one line of a stack that is of use: the innermost in the user's own code. */
function placeOf({ stack = "" }: Error): string | undefined {
  for (const [, where, position] of stack.matchAll(FRAME)) {
    const path = where.startsWith("file:") ? fileURLToPath(where) : where;
    if (!path.startsWith(OWN_FOLDER) && !path.includes("node_modules")) return `${relative(".", path)}:${position}`;
  }
  return undefined;
}

/** What the user's code threw, and where. */
export function describeThrown(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  const place = placeOf(error);
  return `${error.name}: ${error.message}${place ? ` (${place})` : ""}`;
}

function report(error: unknown): void {
  clearProgress();
  const isExpected = error instanceof UsageError || error instanceof BadInput;
  console.error(error instanceof ParseError ? formatError(error) : isExpected ? error.message : describeThrown(error));
  // process.exit would drop output that a pipe has not taken yet.
  process.exitCode = error instanceof ParseError || error instanceof BadInput ? 1 : 2;
}

export function runCommand(command: () => Promise<void>): void {
  process.stdout.on("error", (error: NodeJS.ErrnoException) => {
    // A reader that has seen enough, such as `head`, closes the pipe.
    if (error.code !== "EPIPE") report(new UsageError(`Cannot write the output: ${error.message}`));
    process.exit();
  });
  command().then(clearProgress, report);
}
