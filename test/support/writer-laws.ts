import { attempt, safeParse, slice } from "nomkit";
import { EncodeError, encode } from "nomkit/write";
import { assertSame, LIMITS, type Property } from "./cases.js";
import type { Random } from "./random.js";
import { show } from "./vocabulary.js";

/** Random alternatives share recursive prefixes, so reading them back takes time exponential in the depth. */
const SHALLOW = { maxDepth: LIMITS.maxDepth };

const STRANGERS = [undefined, null, true, 0, 1, -1, 2, 300, 0.5, Number.NaN, 1n, 2n ** 64n, "", "a", "a,\0", "\ud83d"];

/** A value with one part changed, dropped, repeated or of another type. */
function disturb(random: Random, value: unknown): unknown {
  if (typeof value !== "object" || value === null || random.oneIn(6)) {
    return random.pick([...STRANGERS, [], {}, Uint8Array.of(), Uint8Array.of(0, 97)]);
  }
  if (ArrayBuffer.isView(value)) return random.oneIn(2) ? value.slice(1) : value.toReversed();
  if (Array.isArray(value) && random.oneIn(3)) return random.oneIn(2) ? value.slice(1) : [...value, ...value.slice(-1)];
  const keys = Object.keys(value);
  if (keys.length === 0) return random.pick(STRANGERS);
  const key = random.pick(keys);
  return Object.assign(Array.isArray(value) ? [...value] : { ...value }, { [key]: disturb(random, value[key]) });
}

/** To the writer, a missing field is one that is `undefined`. */
function withoutAbsent(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(withoutAbsent);
  if (value?.constructor !== Object) return value;
  const present = Object.entries(value).filter(([, field]) => field !== undefined);
  return Object.fromEntries(present.map(([key, field]) => [key, withoutAbsent(field)]));
}

/** How many values have been written, so that a test can tell that the law is not met by refusing them all. */
export const tally = { written: 0, refused: 0 };

function checkWriting(parser, value: unknown): void {
  let bytes: Uint8Array;
  try {
    bytes = encode(parser, value, SHALLOW);
  } catch (error) {
    tally.refused++;
    if (error instanceof EncodeError && Array.isArray(error.path)) return;
    throw new Error(`encode of ${show(value)} throws ${error.stack}`);
  }
  tally.written++;
  const result = safeParse(parser, slice(bytes, SHALLOW));
  const actual = result.ok ? show(withoutAbsent(result.value)) : result.error.message;
  assertSame(`parsing the written ${show(bytes)}`, actual, show(withoutAbsent(value)));
}

export const writtenBytesParseBack: Property = {
  name: "what encode writes parses back, and it throws only EncodeError",
  check({ parser, source, input, random }) {
    const result = attempt(parser, slice(input, LIMITS));
    // A large number from another alternative is a valid count of items, and would be written as gigabytes.
    if (result.ok && source.includes("many0Count") && /\d{6}/.test(show(result.value))) return;
    if (result.ok) checkWriting(parser, result.value);
    checkWriting(parser, disturb(random, result.ok ? result.value : undefined));
  },
};
