// Changes one part of a value. Most changes keep its type, since only those get as far as the checks for ambiguity.
import type { Random } from "../../support/random.js";
import { isHandle } from "../../support/vocabulary.js";

/** The terminators and delimiters of random grammars and of the examples. */
const OCTETS = [0, 0, 0, 1, 1, 2, 44, 97, 98, 128, 255];
const MARKS = [",", ",", ";", "ab", "a", "1", "0", " ", "\n", "\r", "\0", "\x01", '"', "]", ".", "-", "e", "é", "😀"];
const BOUNDS = [-1, 63, 64, 127, 128, 255, 256, 0x2c2c, 65_535, 65_536, 2 ** 32, 0.1, 0.5, -0, Number.NaN];
const STRANGERS = [undefined, undefined, null, true, 0, 1, 1n, "", "a", "\ud83d"];

/** Lengths around those at which a varint widens and a byte overflows. */
const LONG = [64, 120, 126, 127, 128, 250, 256];

const isRecord = (value: unknown): value is object => value?.constructor === Object;

function changedRun<T>(random: Random, items: T[], mark: () => T[], mayBeLong: boolean): T[] {
  const at = random.pick([0, items.length, random.below(items.length)]);
  if (mayBeLong && items.length > 0 && random.oneIn(10))
    return Array.from({ length: random.pick(LONG) }, (_, index) => items[index % items.length]);
  return random.pick([
    () => items.toSpliced(at, 0, ...mark()),
    () => items.toSpliced(at, 0, ...mark()),
    () => items.toSpliced(at, 1, ...mark()),
    () => items.toSpliced(Math.min(at, items.length - 1), 1),
    () => items.toReversed(),
    mark,
    () => [],
  ])();
}

function changedRecord(random: Random, record: object): object {
  const entries = Object.entries(record);
  const extra = [random.pick(["extra", "_n", "_c", "_at", "a", "b"]), random.pick([0, 1, undefined])];
  return Object.fromEntries(
    random.pick([entries.toSpliced(random.below(entries.length), 1), [...entries, extra], entries.toReversed()]),
  );
}

function changed(random: Random, value: unknown, donors: unknown[]): unknown {
  if (random.oneIn(12)) return random.pick([...STRANGERS, [], {}, Uint8Array.of(0)]);
  if (random.oneIn(6) || value === undefined || value === null) {
    const alike = donors.filter((donor) => donor?.constructor === value?.constructor);
    return random.pick(value && alike.length > 0 && !random.oneIn(4) ? alike : donors);
  }
  if (typeof value === "boolean") return !value;
  if (typeof value === "number") return random.pick(random.pick([OCTETS, OCTETS, BOUNDS, [value + 1, value - 1]]));
  if (typeof value === "bigint") return random.pick([0n, 1n, -1n, value + 1n, 2n ** 64n, Number(value)]);
  if (typeof value === "string") return changedRun(random, [...value], () => [random.pick(MARKS)], true).join("");
  if (value instanceof Uint8Array) {
    const bytes = changedRun(random, [...value], () => [random.pick(OCTETS)], true);
    return random.oneIn(8) ? Buffer.from(bytes) : Uint8Array.from(bytes);
  }
  if (ArrayBuffer.isView(value)) return random.oneIn(2) ? value.slice(1) : value.toReversed();
  if (Array.isArray(value)) {
    const item = () => (value.length > 0 ? random.pick(value) : random.pick(donors));
    const mark = () => [random.oneIn(2) ? item() : damage(random, item(), donors)];
    return changedRun(random, value, mark, partsOf(value).length < 8);
  }
  return isRecord(value) ? changedRecord(random, value) : random.pick(STRANGERS);
}

const isContainer = (value: unknown): boolean => Array.isArray(value) || (isRecord(value) && !isHandle(value));

const keysOf = (value: unknown): string[] => (isContainer(value) ? Object.keys(value) : []);

/** A value and all the values inside it. */
export const partsOf = (value: unknown): unknown[] => [value, ...keysOf(value).flatMap((key) => partsOf(value[key]))];

/** A copy of `value` with one part changed, perhaps to one of `donors`. It shares the other parts. */
export function damage(random: Random, value: unknown, donors: unknown[]): unknown {
  const keys = keysOf(value);
  if (keys.length === 0 || random.oneIn(Array.isArray(value) ? 3 : 10)) return changed(random, value, donors);
  const key = random.pick(keys);
  return Object.assign(Array.isArray(value) ? [...value] : { ...value }, { [key]: damage(random, value[key], donors) });
}

/** A copy of `value` made of the objects of `old` wherever they fit. A memo that goes by identity cannot tell the two apart. */
export function overwrite(old: unknown, value: unknown): unknown {
  const fits = old?.constructor === value?.constructor && !isHandle(old);
  if (value?.constructor === Uint8Array) {
    if (!fits || old.length !== value.length) return value.slice();
    old.set(value);
    return old;
  }
  if (!isContainer(value)) return value;
  const copy = fits ? old : new value.constructor();
  const entries = Object.keys(value).map((key) => [
    key,
    overwrite(Object.hasOwn(copy, key) ? copy[key] : undefined, value[key]),
  ]);
  if (Array.isArray(copy)) copy.length = 0;
  else for (const key of Object.keys(copy)) delete copy[key];
  // A key may be "__proto__".
  return Object.defineProperties(copy, Object.getOwnPropertyDescriptors(Object.fromEntries(entries)));
}
