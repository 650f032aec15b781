// Each parser gives the shape that is natural to the library. `tidy` reshapes it for comparison, outside the timing.
import { Parser } from "binary-parser";
import { uuidAt } from "./uuid.mjs";

function counted(type, tidyItem = (item) => item) {
  const parser = new Parser().uint32le("count").array("items", { type, length: "count" });
  return { run: (bytes) => parser.parse(bytes), tidy: ({ items }) => items.map(tidyItem) };
}

export const triples = counted(new Parser().uint16le("x").uint16le("y").uint16le("z"));

export const uuids = counted(
  new Parser()
    .buffer("id", { length: 16, formatter: (bytes) => uuidAt(bytes, 0) })
    .uint8("kind")
    .floatle("value"),
);

export const tagged = counted(
  new Parser().uint8("tag").choice({
    tag: "tag",
    choices: {
      1: new Parser().uint32le("value"),
      2: new Parser().floatle("x").floatle("y"),
      3: new Parser().uint8("size").string("value", { length: "size" }),
    },
  }),
  ({ tag, x, y, value = { x, y } }) => ({ type: ["ping", "point", "text"][tag - 1], value }),
);

const messageParser = new Parser().uint16le("id").uint16le("flags").uint32le("sequence").floatle("value");
export const message = { run: (bytes) => messageParser.parse(bytes) };

const ip = new Parser()
  .bit4("version")
  .bit4("words")
  .bit6("dscp")
  .bit2("ecn")
  .uint16be("length")
  .uint16be("id")
  .bit3("flags")
  .bit13("offset")
  .uint8("ttl")
  .uint8("protocol")
  .uint16be("checksum")
  .uint32be("source")
  .uint32be("destination");

const tcp = new Parser()
  .uint16be("source")
  .uint16be("destination")
  .uint32be("sequence")
  .uint32be("acknowledged")
  .bit4("words")
  .bit4("reserved")
  .bit8("flags")
  .uint16be("window")
  .uint16be("checksum")
  .uint16be("urgent");

const tidyIp = ({ version, words, dscp, ecn, flags, offset, ...others }) => ({
  head: { version, words, dscp, ecn },
  fragment: { flags, offset },
  ...others,
});
const tidyTcp = ({ words, reserved, flags, ...others }) => ({ control: { words, reserved, flags }, ...others });

export const headers = counted(new Parser().nest("ip", { type: ip }).nest("tcp", { type: tcp }), (packet) => ({
  ip: tidyIp(packet.ip),
  tcp: tidyTcp(packet.tcp),
}));

const viewsParser = new Parser().uint32le("count").array("items", {
  type: new Parser().uint16le("id").uint8("size").buffer("data", { length: "size" }),
  length: "count",
});
export const views = {
  run: (bytes) => viewsParser.parse(bytes),
  tidy: ({ items }) => items.map(({ id, data }) => ({ id, data })),
};
