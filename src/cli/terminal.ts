const { stdout, stderr } = process;

/** Work that ends sooner than this, in milliseconds, shows no progress. */
const PATIENCE = 300;
const REDRAW_AFTER = 100;
const ERASE_LINE = "\r\x1b[K";

let drawnAt: number | undefined;

/** Says on a terminal what is about to be done. It is for work that gives no news until it ends. */
export function showStatus(text: string): void {
  if (!stderr.isTTY || process.env.TERM === "dumb") return;
  stderr.write(ERASE_LINE + text.slice(0, (stderr.columns || 80) - 1));
  drawnAt = performance.now();
}

/** Says on a terminal how far long work has come. It may be called as often as there is news. */
export function showProgress(text: () => string): void {
  if (performance.now() >= (drawnAt === undefined ? PATIENCE : drawnAt + REDRAW_AFTER)) showStatus(text());
}

export function clearProgress(): void {
  if (drawnAt !== undefined) stderr.write(ERASE_LINE);
  drawnAt = undefined;
}

export const megabytes = (bytes: number): string => `${Math.round(bytes / 2 ** 20).toLocaleString("en")} MiB`;

export const hasColors = (): boolean => stdout.isTTY === true && stdout.hasColors();

/** Writes to standard output, and waits for a slow reader. */
export function write(text: string): Promise<void> {
  if (stdout.isTTY) clearProgress();
  return new Promise((resolve) => stdout.write(text, () => resolve()));
}

export const print = (line: string): Promise<void> => write(`${line}\n`);
