import { join, le16, le32, leFloat, list, seeded, word } from "./data.mjs";

export const ITEMS = 1000;
const random = seeded(1);
const counted = (make) => join([le32(ITEMS), ...list(ITEMS, make)]);
const float = () => leFloat(random(1_000_000) / 64);

function varint(value) {
  return value < 128 ? [value] : [(value & 127) | 128, ...varint(value >>> 7)];
}

const withLength = (bytes) => [bytes.length, ...bytes];

function payload() {
  const kind = 1 + random(3);
  if (kind === 1) return [kind, ...le32(random(2 ** 32))];
  if (kind === 2) return [kind, ...float(), ...float()];
  const text = Buffer.from(word(random));
  return [kind, text.length, ...text];
}

/** The inputs of the core workloads, built without any of the libraries under test. */
export const inputs = {
  triples: counted(() => list(3, () => le16(random(65_536))).flat()),
  uuids: counted(() => [...list(17, () => random(256)), ...float()]),
  varints: counted(() => varint(random(2 ** (7 * (1 + random(4)))))),
  tagged: counted(payload),
  views: counted(() => [...le16(random(65_536)), ...withLength(list(4 + random(20), () => random(256)))]),
  message: join([le16(513), le16(7), le32(123_456), float()]),
};

export const titles = {
  triples: "u16 triples",
  uuids: "UUID records",
  varints: "varints",
  tagged: "tagged payloads",
  views: "short views",
  message: "12-byte message",
};

export const itemsOf = (key) => (key === "message" ? 1 : ITEMS);
