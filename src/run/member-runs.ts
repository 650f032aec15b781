import { hexOf } from "../core/describe.js";

/** Matches any number of the ASCII codes in a table, and of all other code units if `takesWide`. */
export function runOfMembers(table: Uint8Array, takesWide: boolean): RegExp {
  const members = Array.from(table, (member, code) => (member ? `\\x${hexOf([code])}` : ""));
  return new RegExp(`[${members.join("")}${takesWide ? "\\x80-\\uffff" : ""}]*`, "y");
}

/** Where such a run from `start` ends, at `end` at the latest. */
export function endOfRun(run: RegExp, text: string, start: number, end: number): number {
  run.lastIndex = start;
  run.test(end === text.length ? text : text.slice(0, end));
  const stop = run.lastIndex;
  // The runtime keeps the string of the last match alive, so that must not be the input.
  run.lastIndex = 0;
  run.test("");
  return stop;
}
