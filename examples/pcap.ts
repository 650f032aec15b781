// A libpcap capture file. It has the byte order of the machine that wrote it, and the magic number tells which.
import {
  alt,
  endian,
  enumOf,
  type Infer,
  type Parser,
  parse,
  skip,
  struct,
  success,
  untilEnd,
  verify,
  within,
} from "nomkit";
import { type ethernet, frame } from "./pcap/layers.js";

export * from "./pcap/layers.js";

export interface Capture {
  byteOrder: "le" | "be";
  /** The unit of each packet's `fraction`. */
  resolution: "microseconds" | "nanoseconds";
  majorVersion: number;
  minorVersion: number;
  snapLength: number;
  /** The low 16 bits name the link layer; the high ones may describe a frame check sequence. */
  linkType: number;
  packets: { seconds: number; fraction: number; originalLength: number; frame: Infer<typeof ethernet> | Uint8Array }[];
}

function captureIn(byteOrder: "le" | "be"): Parser<Capture> {
  const { u16, u32 } = endian(byteOrder);
  return struct({
    byteOrder: success(byteOrder),
    resolution: enumOf(u32, { microseconds: 0xa1b2c3d4, nanoseconds: 0xa1b23c4d }),
    majorVersion: verify(u16, (version) => version === 2, "version 2"),
    minorVersion: u16,
    _reserved: skip(8),
    snapLength: u32,
    linkType: u32,
  }).extend(({ linkType }) => ({
    packets: untilEnd(
      struct({ seconds: u32, fraction: u32, _capturedLength: u32, originalLength: u32 }).extend(
        ({ _capturedLength }) => ({
          frame: within(_capturedLength, frame(linkType.map((field) => field & 0xffff))),
        }),
      ),
    ),
  }));
}

export const capture = alt(captureIn("le"), captureIn("be"));

export const grammar = capture;
export const read = (bytes: Uint8Array): Capture => parse(grammar, bytes);
