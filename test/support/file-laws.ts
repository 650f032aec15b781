import { formatError, parse, slice } from "nomkit";
import { parseFile } from "nomkit/stream";
import { utf8 } from "./bytes.js";
import { assertSame, type Case, checkSeed, randomLimits, showError } from "./cases.js";
import { isHandle, show } from "./vocabulary.js";

export const FILES_READ_ALIKE = "parseFile gives the value and the error of parse";

/** A recursive grammar can give handles without end. */
const DEEPEST_HANDLE = 3;

function handlesIn(value: unknown) {
  if (isHandle(value)) return [value];
  return typeof value === "object" && value && !ArrayBuffer.isView(value)
    ? Object.values(value).flatMap(handlesIn)
    : [];
}

/** The value and what its handles give, or the error. */
async function outcome(read: () => unknown, depth = 0): Promise<string> {
  let value: unknown;
  try {
    value = await read();
  } catch (error) {
    return `${showError(error)}\n${formatError(error)}`;
  }
  const parts = [show(value)];
  for (const handle of depth < DEEPEST_HANDLE ? handlesIn(value).slice(0, 4) : []) {
    parts.push(await outcome(() => handle.load(), depth + 1));
  }
  return parts.join(" then ");
}

async function check({ parser, input, random }: Case): Promise<void> {
  const short = typeof input === "string" ? utf8(input) : input;
  // Next to the end of a page a failure is explained piece by piece, so some files must be longer than that margin.
  const bytes = random.oneIn(3) ? Uint8Array.of(...short, ...short, ...short) : short;
  const limits = randomLimits(random);
  const expected = await outcome(() => parse(parser, slice(bytes, limits)));
  const file = {
    size: bytes.length,
    async read(offset: number, length: number) {
      if (!(offset >= 0 && length > 0 && offset + length <= bytes.length)) throw new Error("a read outside the file");
      return bytes.subarray(offset, offset + length);
    },
  };
  for (const pageSize of [1, 2 + random.below(4), 6 + random.below(24)]) {
    const options = { ...limits, pageSize, maxCacheBytes: random.below(4) * pageSize };
    const actual = await outcome(() => parseFile(parser, file, options));
    assertSame(`on ${show(bytes)} with ${show(options)}, parseFile`, actual, expected);
  }
}

/** Like `checkSeed`, for the one property that has to wait. */
export async function checkFileSeed(seed: number): Promise<void> {
  const cases: Case[] = [];
  checkSeed({ name: FILES_READ_ALIKE, check: (sample) => cases.push(sample) }, seed);
  for (const sample of cases) {
    await check(sample).catch((cause) => {
      throw new Error(`"${FILES_READ_ALIKE}" fails for seed ${seed}\ngrammar: ${sample.source}\n${cause}`, { cause });
    });
  }
}
