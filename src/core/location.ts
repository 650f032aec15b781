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

const LANDMARK_DISTANCE = 1024;

/** A line ends with LF, which covers CRLF too. */
function countOn({ data, base }: Source, known: Location, offset: number): Location {
  let { line, column } = known;
  const from = known.offset - base;
  const part = typeof data === "string" ? data.slice(from, offset - base) : data.subarray(from, offset - base);
  const newline = (typeof data === "string" ? "\n" : 10) as never;
  let lineStart = 0;
  for (let next = part.indexOf(newline); next >= 0; next = part.indexOf(newline, lineStart)) {
    line++;
    column = 1;
    lineStart = next + 1;
  }
  return { offset, line, column: column + countChars(data, from + lineStart, from + part.length) };
}

/** The line and column of an offset. */
export function locate(source: Source, offset: number): Location {
  source.landmarks ??= [];
  const { landmarks, origin = { offset: source.base, line: 1, column: 1 } } = source;
  const index = Math.floor((offset - origin.offset) / LANDMARK_DISTANCE);
  landmarks[0] = origin;
  for (let next = landmarks.length; next <= index; next++) {
    landmarks.push(countOn(source, landmarks[next - 1], origin.offset + next * LANDMARK_DISTANCE));
  }
  return countOn(source, landmarks[index], offset);
}
