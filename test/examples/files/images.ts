import { deflateSync } from "node:zlib";
import { crc32 } from "nomkit";
import { hex, utf8 } from "../../support/bytes.js";

export const join = (...parts) => Uint8Array.from(parts.flatMap((part) => [...part]));
const u32 = (number) => hex(number.toString(16).padStart(8, "0"));
export const chunk = (type, data) => join(u32(data.length), utf8(type), data, u32(crc32(join(utf8(type), data))));
export const file = (...chunks) => join(hex("89504e470d0a1a0a"), ...chunks);
export const ihdr = (fields = "08 00 00 00 00", size = "00000002 00000001") => chunk("IHDR", hex(size + fields));

export const scanline = hex("00 10 20");
export const idat = chunk("IDAT", deflateSync(scanline));
export const iend = hex("00000000 49454e44 ae426082");
export const gamma = chunk("gAMA", u32(45455));
export const palette = chunk("PLTE", hex("ff0000 00ff00 0000ff"));
export const gray = file(ihdr(), gamma, idat, iend);
export const indexed = file(ihdr("02 03 00 00 01"), palette, idat, idat, iend);
