// The ways to pass over the members of a set. What they cannot judge goes to the interpreter's scanner.
import { CHARS } from "../core/cursor.js";
import type { ScanNode } from "../kinds/scan.js";
import { runOfMembers } from "../run/member-runs.js";
import type { Emitter } from "./emitter.js";

/** Each code that a set leaves out is searched for on its own, so beyond this many a loop is faster. */
const MOST_SEARCHED = 6;
/** A set that leaves out no more ASCII codes than this is likely to have long runs. */
const MOST_LEFT_OUT_OF_PROSE = 48;
/** The rest of a longer run goes to a regular expression, which is slow to start and then faster than a loop. */
const LONGEST_LOOPED = 48;

function codesLeftOut(table: Uint8Array): number[] {
  const codes: number[] = [];
  for (let code = table.indexOf(0); code >= 0; code = table.indexOf(0, code + 1)) codes.push(code);
  return codes;
}

/** Takes exactly one member of a set that has a table. */
export function emitOneMember({ text, set, scan }: ScanNode, out: Emitter, fail: string): void {
  const table = out.constant(set.table);
  const code = out.declare(`p < e ? ${out.at("p")} : 256`);
  out.line(`if (${code} < ${text ? 128 : 256} && ${table}[${code}] === 1) p++;`);
  const isWide = text && !set.asciiOnly ? `${code} > 127` : "false";
  out.line(`else if (p < e ? ${isWide} : c.partial) {`);
  out.line(`c.pos = p; if (!${out.constant(scan)}(c, ${out.constant(set)}, 1, 1)) ${fail} p = c.pos; } else ${fail}`);
}

/** Goes to the next of some ASCII codes, or to the end, and then runs `done`. It gives up at the end of the lookahead. */
function emitSearch(out: Emitter, stops: readonly number[], done: string): void {
  out.line("const ahead = lookaheadAt(c, p, e); if (ahead !== undefined) {");
  out.line("const { at, next } = ahead; let first = ahead.length, stop = -1, found;");
  for (const code of stops) {
    // The mask turns -1 into more than any index.
    const search = `ahead.window.indexOf(${JSON.stringify(String.fromCharCode(code))}, at) & 0xffff`;
    out.line(`if ((found = next[${code}]) < at) found = next[${code}] = ${search};`);
    out.line(`if (found < first) { first = found; stop = ${code}; }`);
  }
  out.line(`p += first - at; if (p >= e) { p = e; ${done} } if (stop >= 0) { code = stop; codeAt = p; ${done} } }`);
}

/** A loop over code units up to `stop`. It leaves the last one that it looked at in `code`. */
function loop(out: Emitter, isMember: string, stop: string): string {
  if (out.unit !== CHARS) return `while (p < ${stop} && (code = b[p], ${isMember})) p++;`;
  const rest = `while (++p < ${stop} && (code = s.charCodeAt(p), ${isMember})); codeAt = p < ${stop} ? p : -1;`;
  return `if (p < ${stop} && (${out.at("p")}, ${isMember})) { ${rest} }`;
}

/** Passes over the members that are one code unit each, and with `takesWide` over all beyond ASCII. */
function emitPlainMembers({ text, set, max }: ScanNode, out: Emitter, takesWide: boolean): void {
  const test = set.table ? `${out.constant(set.table)}[code] === 1` : `${out.constant(set.has)}(code)`;
  const isMember = `${takesWide ? "code > 127 || " : text ? "code < 128 && " : ""}${test}`;
  const within = (length: number): string => out.declare(`e - p > ${length} ? p + ${length} : e`);
  const leftOut = out.unit === CHARS && set.table ? codesLeftOut(set.table) : undefined;
  if (max !== Number.POSITIVE_INFINITY) out.line(loop(out, isMember, within(max)));
  else if (!leftOut || leftOut.length > MOST_LEFT_OUT_OF_PROSE) out.line(loop(out, isMember, "e"));
  else {
    out.block((done) => {
      if (takesWide && leftOut.length <= MOST_SEARCHED) emitSearch(out, leftOut, done);
      const stop = within(LONGEST_LOOPED);
      const run = out.constant(out.made(runOfMembers, set.table as Uint8Array, takesWide));
      out.line(`${loop(out, isMember, stop)} if (p < ${stop} || p === e) ${done}`);
      out.line(`p = endOfRun(${run}, s, p, e); ${loop(out, isMember, "e")}`);
    });
  }
}

/** Takes `min` to `max` members from `start`, which holds the position. */
export function emitMembers(node: ScanNode, out: Emitter, start: string, fail: string): void {
  const { text, set, min, max, scan } = node;
  // Where nothing is counted and all of them are members, the halves of a surrogate pair can be taken one by one.
  const takesWide = out.unit === CHARS && set.allBeyondAscii === true && max === Number.POSITIVE_INFINITY && min <= 1;
  emitPlainMembers(node, out, takesWide);
  const taken = `(p - ${start})`;
  // If the loop looked at nothing, `code` is an earlier one, and at worst the scanner is asked in vain.
  const isWide = text && !set.asciiOnly && !takesWide ? "code > 127 || " : "";
  const least = min > 0 ? `Math.max(0, ${min} - ${taken})` : "0";
  out.line(`if (${isWide}p === e && c.partial) {`);
  out.line(`c.pos = p; if (!${out.constant(scan)}(c, ${out.constant(set)}, ${least}, ${max} - ${taken})) ${fail}`);
  out.line(`p = c.pos; }${min > 0 ? ` else if (${taken} < ${min}) ${fail}` : ""}`);
}
