import { attempt, safeParse, slice } from "nomkit";
import { EncodeError, encode } from "nomkit/write";
import { assertSame, type Case, LIMITS, onEngine, type Property } from "./cases.js";
import { GeneratedWrites } from "./generated-writers.js";
import type { Random } from "./random.js";
import { isHandle, show } from "./vocabulary.js";

/** Random alternatives share recursive prefixes, so reading them back takes time exponential in the depth. */
export const SHALLOW = { maxDepth: LIMITS.maxDepth };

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

function contentOf(handle): unknown {
  try {
    return handle.get();
  } catch {
    return "a damaged part";
  }
}

/** To the writer, a missing field is one that is `undefined`, and a handle is its value. */
export function withoutAbsent(value: unknown): unknown {
  if (isHandle(value)) return withoutAbsent(contentOf(value));
  if (Array.isArray(value)) return value.map(withoutAbsent);
  if (value?.constructor !== Object) return value;
  const present = Object.entries(value).filter(([, field]) => field !== undefined);
  return Object.fromEntries(present.map(([key, field]) => [key, withoutAbsent(field)]));
}

/** Whether a value is what was read, but for -0, fields that are left out, and the class of its bytes. */
export function standsFor(given, read): boolean {
  if (isHandle(given) || isHandle(read)) return standsFor(...([given, read].map(withoutAbsent) as [unknown, unknown]));
  if (given instanceof Uint8Array) return show(Uint8Array.from(given)) === show(read);
  if (typeof given !== "object" || typeof read !== "object" || !given || !read || given instanceof Map)
    return given === read || show(given) === show(read);
  if (Array.isArray(read))
    return given.length === read.length && read.every((item, index) => standsFor(given[index], item));
  return Object.keys(given).every((key) => given[key] === undefined || standsFor(given[key], read[key]));
}

/** Asserts that a value reads back. Only `taggedFields` may give a field that the value leaves out. */
export function assertReadsAs(what: string, read: unknown, value: unknown, source: string): void {
  if (source.includes("taggedFields") && standsFor(value, read)) return;
  assertSame(what, show(withoutAbsent(read)), show(withoutAbsent(value)));
}

/** The value that a case's input has, if any, and then a disturbed one. */
export function valuesOf({ parser, source, input, random }: Case): unknown[] {
  const result = attempt(parser, slice(input, LIMITS));
  // A large number from another alternative is a valid count of items, and would be written as gigabytes.
  if (result.ok && source.includes("many0Count") && /\d{6}/.test(show(result.value))) return [];
  return [...(result.ok ? [result.value] : []), disturb(random, result.ok ? result.value : undefined)];
}

/** The bytes for a value, or the `EncodeError`. Any other exception breaks every law. */
export function outcomeOf(write, parser, value: unknown, options: object = SHALLOW): Uint8Array | EncodeError {
  try {
    return write(parser, value, options);
  } catch (error) {
    if (!(error instanceof EncodeError) || !Array.isArray(error.path))
      throw new Error(`encode of ${show(value)} throws ${error.stack}`);
    if (/(?:: |^)(.+) would read back as \1(?:;|$)/.test(error.message)) throw new Error(`it says: ${error.message}`);
    return error;
  }
}

function assertParsesBack({ parser, source }: Case, bytes: Uint8Array, value: unknown): void {
  const result = safeParse(parser, slice(bytes, SHALLOW));
  assertReadsAs(`parsing the written ${show(bytes)}`, result.ok ? result.value : result.error.message, value, source);
}

/** This reads back every output, so it also holds the plan to its word wherever that does not. */
export const writtenBytesParseBack = (write = encode): Property => ({
  name: "what encode writes parses back, and it throws only EncodeError",
  check(sample) {
    for (const value of valuesOf(sample)) {
      const outcome = outcomeOf(write, sample.parser, value);
      if (outcome instanceof Uint8Array) assertParsesBack(sample, outcome, value);
    }
  },
});

/** An input that has been read proves that its value has bytes. */
export const readValuesAreWritten = (write = encode): Property => ({
  name: "a value that a reversible grammar has read is written",
  restrictions: { reversible: true },
  check({ parser, input }) {
    const result = attempt(parser, slice(input, LIMITS));
    if (!result.ok) return;
    const outcome = outcomeOf(write, parser, result.value);
    if (outcome instanceof EncodeError) throw new Error(`${show(result.value)} is refused: ${outcome.message}`);
  },
});

/** How each side of `writersAgree` was really written. The law holds trivially if both ran the closures. */
export const writesByEngine = { never: new GeneratedWrites(), always: new GeneratedWrites() };

export const writersAgree: Property = {
  name: "closures and generated source write the same bytes, or throw the same error",
  check(sample) {
    const options = { ...SHALLOW, round: sample.random.oneIn(4), maxBytes: sample.random.pick([4, 2 ** 20, 2 ** 20]) };
    for (const value of valuesOf(sample)) {
      const [closures, source] = (["never", "always"] as const).map((engine) => {
        const write = () => outcomeOf(encode, sample.parser, value, options);
        const outcome = onEngine(engine, () => writesByEngine[engine].watch(value, write));
        return outcome instanceof EncodeError ? `${outcome.message} ${show(outcome.path)}` : show(outcome);
      });
      assertSame(`generated source, for ${show(value)} with ${show(options)},`, source, closures);
    }
  },
};
