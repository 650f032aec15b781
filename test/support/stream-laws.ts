import { iterate, ParseError, slice } from "nomkit";
import { createDecoder } from "nomkit/stream";
import { assertSame, type Data, LIMITS, type Property, showError } from "./cases.js";
import type { Random } from "./random.js";
import { show } from "./vocabulary.js";

/** The records that `read` hands over, then its error. What an error found depends on how much had arrived. */
function events(read: (onRecord: (record: unknown) => void) => void): string[] {
  const seen: string[] = [];
  try {
    read((record) => seen.push(show(record)));
  } catch (error) {
    if (!(error instanceof ParseError)) throw error;
    showError(error);
    const { kind, offset, expected, path, line, column } = error;
    if (kind !== "incomplete") seen.push(`error ${show({ kind, offset, expected, path, line, column })}`);
  }
  return seen;
}

const whole = (parser, input: Data, partial: boolean): string[] =>
  events((onRecord) => {
    for (const record of iterate(parser, slice(input, { ...LIMITS, partial }))) onRecord(record);
  });

/** Where the chunks end: after each unit, at the end alone, and anywhere, also twice in one place. */
const chunkings = (random: Random, length: number): number[][] => [
  Array.from({ length }, (_, index) => index + 1),
  [length],
  [...random.list(1, 5, () => random.below(length + 1)).sort((a, b) => a - b), length],
];

export const chunkingChangesNothing: Property = {
  name: "any chunking gives the records and the error of iterate",
  restrictions: { noComplete: true },
  check({ parser, source, input, random }) {
    const expected = whole(parser, input, false);
    // In a stream a pointer cannot reach back before its record, so only the first record is sure to be the same.
    const comparable = (seen: string[]) => (/\bat\(/.test(source) ? seen.slice(0, 1) : seen);
    const records = (seen: string[]) => comparable(seen.filter((event) => !event.startsWith("error "))).join("; ");
    // The allowance for empty items and pointers is per record in a stream.
    if (expected.at(-1)?.includes("maxAmplification")) return;
    for (const ends of chunkings(random, input.length)) {
      const delivered: string[] = [];
      const actual = events((onRecord) => {
        const note = (record: unknown) => {
          delivered.push(show(record));
          onRecord(record);
        };
        const decoder = createDecoder(parser, note, LIMITS);
        for (const [index, end] of ends.entries()) {
          decoder.push(input.slice(ends[index - 1] ?? 0, end));
          const due = whole(parser, input.slice(0, end), true);
          assertSame(`after ${end} of chunks that end at ${ends}, the stream`, records(delivered), records(due));
        }
        decoder.end();
      });
      // A declared length is refused at once, where the whole input is merely too short for it.
      const isRefused = /maxRecordBytes|maxAmplification/.test(actual.at(-1) ?? "");
      const compared = (seen: string[]) => comparable(isRefused ? seen.slice(0, actual.length - 1) : seen).join("; ");
      assertSame(`in chunks that end at ${ends}, the stream`, compared(actual), compared(expected));
    }
  },
};
