import { iterate, ParseError, slice } from "nomkit";
import { createDecoder } from "nomkit/stream";
import { assertSame, type Data, type Property, randomLimits, showError } from "./cases.js";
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

const whole = (parser, input: Data, options: object): string[] =>
  events((onRecord) => {
    for (const record of iterate(parser, slice(input, options))) onRecord(record);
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
    const limits = randomLimits(random);
    const options = { ...limits, maxRecordBytes: random.oneIn(2) ? random.below(12) : undefined };
    const expected = whole(parser, input, limits);
    // In a stream a pointer cannot reach back before its record, so only the first record is sure to be the same.
    const comparable = (seen: string[]) => (/\bat(Last)?\(/.test(source) ? seen.slice(0, 1) : seen);
    const records = (seen: string[]) => comparable(seen.filter((event) => !event.startsWith("error "))).join("; ");
    let first: string[] | undefined;
    for (const ends of chunkings(random, input.length)) {
      const where = `with ${show(options)} and chunks that end at ${ends}`;
      const delivered: string[] = [];
      const actual = events((onRecord) => {
        const note = (record: unknown) => {
          delivered.push(show(record));
          onRecord(record);
        };
        const decoder = createDecoder(parser, note, options);
        for (const [index, end] of ends.entries()) {
          decoder.push(input.slice(ends[index - 1] ?? 0, end));
          const due = whole(parser, input.slice(0, end), { ...limits, partial: true });
          assertSame(`${where}, after ${end} the stream`, records(delivered), records(due));
        }
        decoder.end();
      });
      first ??= actual;
      assertSame(`${where}, unlike other chunks, the stream`, actual.join("; "), first.join("; "));
      // `iterate` has no limit on a record's size, so it goes on where the stream refuses one.
      const isRefused = actual.at(-1)?.includes("maxRecordBytes");
      const compared = (seen: string[]) => comparable(isRefused ? seen.slice(0, actual.length - 1) : seen).join("; ");
      assertSame(`${where}, the stream`, compared(actual), compared(expected));
    }
    const [resynchronised, ...others] = chunkings(random, input.length).map((ends) =>
      events((note) => {
        const onSkip = ({ offset, length, error }) => note([offset, length, error.kind, error.offset]);
        const decoder = createDecoder(parser, note, { ...options, onSkip });
        for (const [index, end] of ends.entries()) decoder.push(input.slice(ends[index - 1] ?? 0, end));
        decoder.end();
      }).join("; "),
    );
    for (const other of others) assertSame(`with ${show(options)} and onSkip, the stream`, other, resynchronised);
  },
};
