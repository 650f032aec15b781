// A libpcap capture file. It has the byte order of the machine that wrote it, and the magic number tells which.
// It does not check a packet's lengths against the snap length or each other, its time, or UDP and TCP checksums.
import {
  alt,
  dispatch,
  endian,
  enumOf,
  type Infer,
  type Parser,
  parse,
  type Ref,
  skip,
  struct,
  success,
  untilEnd,
  verify,
  within,
} from "nomkit";
import { type Frame, frame } from "./pcap/layers.js";

export * from "./pcap/layers.js";

export interface Header {
  byteOrder: "le" | "be";
  /** The unit of each packet's `fraction`. */
  resolution: "microseconds" | "nanoseconds";
  majorVersion: number;
  minorVersion: number;
  snapLength: number;
  /** The low 16 bits name the link layer; the high ones may describe a frame check sequence. */
  linkType: number;
}

export interface Packet {
  seconds: number;
  fraction: number;
  originalLength: number;
  frame: Frame;
}

function headerIn(byteOrder: Header["byteOrder"]): Parser<Header> {
  const { u16, u32 } = endian(byteOrder);
  return struct({
    byteOrder: success(byteOrder),
    resolution: enumOf(u32, { microseconds: 0xa1b2c3d4, nanoseconds: 0xa1b23c4d }),
    majorVersion: verify(u16, (version) => version === 2, "version 2"),
    minorVersion: u16,
    _reserved: skip(8),
    snapLength: u32,
    linkType: u32,
  });
}

export const header = alt(headerIn("le"), headerIn("be"));

/** One record of a capture. The link type is a ref inside `capture`, and a number when a stream has read the header. */
export function packet(byteOrder: Header["byteOrder"], linkType: number | Ref<number>): Parser<Packet> {
  const { u32 } = endian(byteOrder);
  const linkLayer = typeof linkType === "number" ? success(linkType & 0xffff) : linkType.map((field) => field & 0xffff);
  return struct({ seconds: u32, fraction: u32, _capturedLength: u32, originalLength: u32 }).extend(
    ({ _capturedLength }) => ({ frame: within(_capturedLength, frame(linkLayer)) }),
  );
}

export const capture = struct({ header }).extend(({ header }) => {
  const [byteOrder, linkType] = [header.get("byteOrder"), header.get("linkType")];
  return {
    packets: dispatch(byteOrder, { le: untilEnd(packet("le", linkType)), be: untilEnd(packet("be", linkType)) }),
  };
});

export const grammar = capture;
export const read = (bytes: Uint8Array): Infer<typeof capture> => parse(grammar, bytes);
