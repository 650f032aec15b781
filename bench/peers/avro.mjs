// One Avro record as avsc's type and as a grammar, and messages of it.
import avsc from "avsc";
import * as n from "nomkit";
import { list, phrase, seeded, word } from "../support/data.mjs";

const STATES = ["NEW", "PAID", "SENT"];
const record = (name, fields) => ({
  type: "record",
  name,
  fields: Object.entries(fields).map(([field, type]) => ({ name: field, type })),
});

export const type = avsc.Type.forSchema(
  record("Order", {
    id: "int",
    customer: "string",
    email: ["null", "string"],
    state: { type: "enum", name: "State", symbols: STATES },
    isGift: "boolean",
    total: "double",
    lines: { type: "array", items: record("Line", { product: "string", quantity: "int", price: "double" }) },
  }),
);

const text = n.string(n.zigzag32);

/** An array comes in blocks, and an empty block ends it. Both libraries write one block. */
const array = (item) =>
  n.map(
    n.repeatUntil(n.count(item, n.zigzag32), (block) => block.length === 0),
    (blocks) => (blocks.length <= 2 ? blocks[0] : blocks.flat()),
    (items) => (items.length > 0 ? [items, []] : [items]),
  );

export const grammar = n.struct({
  id: n.zigzag32,
  customer: text,
  email: n.dispatch(n.zigzag32, { 0: n.success(null), 1: text }),
  state: n.enumOf(n.zigzag32, STATES),
  isGift: n.bool,
  total: n.leF64,
  lines: array(n.struct({ product: text, quantity: n.zigzag32, price: n.leF64 })),
});

const random = seeded(11);

export const messages = list(500, () => ({
  id: random(10_000_000),
  customer: phrase(random, 2),
  email: random(3) ? `${word(random)}.${word(random)}@example.com` : null,
  state: STATES[random(3)],
  isGift: random(5) === 0,
  total: random(100_000) / 100 + 0.001,
  lines: list(1 + random(4), () => ({
    product: phrase(random, 1),
    quantity: 1 + random(9),
    price: random(10_000) / 100 + 0.001,
  })),
}));

export const encoded = messages.map((message) => Buffer.from(type.toBuffer(message)));
