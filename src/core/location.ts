import type { Source } from "./source.js";

export interface Location {
  readonly offset: number;
  readonly line: number;
  readonly column: number;
}

/** The number of characters that start between two indexes. */
export function countChars(data: Uint8Array | string, start: number, end: number): number {
  let count = 0;
  if (typeof data === "string") {
    for (let i = start; i < end; i++) if (i === 0 || (data.codePointAt(i - 1) as number) <= 0xffff) count++;
  } else {
    for (let i = start; i < end; i++) if ((data[i] & 0xc0) !== 0x80) count++;
  }
  return count;
}

/** The line and column of an offset. A line ends with LF, which covers CRLF too. */
export function locate({ data, base, origin, landmark }: Source, offset: number): Location {
  const known = landmark && landmark.offset >= base && landmark.offset <= offset ? landmark : origin;
  let { line, column } = known ?? { line: 1, column: 1 };
  const from = known ? known.offset - base : 0;
  const part = typeof data === "string" ? data.slice(from, offset - base) : data.subarray(from, offset - base);
  const newline = (typeof data === "string" ? "\n" : 10) as never;
  let lineStart = 0;
  for (let next = part.indexOf(newline); next >= 0; next = part.indexOf(newline, lineStart)) {
    line++;
    column = 1;
    lineStart = next + 1;
  }
  return { offset, line, column: column + countChars(part, lineStart, part.length) };
}
