/** A seeded source of integers from 0 up to `bound`, so that every run measures the same inputs. */
export function seeded(seed) {
  let state = seed;
  return (bound) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * bound);
  };
}

export const list = (length, make) => Array.from({ length }, (_, index) => make(index));

/** Joins byte arrays into a plain `Uint8Array` with a buffer of its own. */
export const join = (parts) => new Uint8Array(Buffer.concat(parts.map((part) => Uint8Array.from(part))));

export const le16 = (value) => [value & 255, (value >>> 8) & 255];
export const le32 = (value) => [...le16(value), ...le16(value >>> 16)];
export const leFloat = (value) => le32(new Uint32Array(Float32Array.of(value).buffer)[0]);

export const chunksOf = (bytes, size) =>
  list(Math.ceil(bytes.length / size), (index) => bytes.subarray(index * size, (index + 1) * size));

const SYLLABLES = "ka lo mi ne ru sa te vo an el is or um ber con dra fin gal hem jun pol qui ster tor wen".split(" ");

/** A word of 2 to 16 letters. Few come twice, so no cache of strings can hold them. */
export const word = (random) => list(1 + random(4), () => SYLLABLES[random(SYLLABLES.length)]).join("");

/** Some words. One phrase in twenty has a letter beyond ASCII. */
export const phrase = (random, words) => list(words, () => word(random)).join(" ") + (random(20) === 0 ? " é" : "");

/** Nested objects with numbers and escapes. As JSON, 240 entries are about 60 kB. */
export function document(entries) {
  const random = seeded(7);
  return list(entries, (id) => ({
    id,
    name: `${word(random)} ${word(random)}`,
    active: random(2) === 1,
    parent: random(3) === 0 ? null : random(100_000),
    position: { latitude: random(18_000_000) / 1e5 - 90, longitude: random(36_000_000) / 1e5 - 180 },
    readings: list(6, () => random(20_000) - 5000),
    tags: list(3, () => word(random)),
    note: `say "${word(random)}"\n\tcafé \\ \u0001`,
  }));
}
