import { inflateSync } from "node:zlib";
import { checkLaws } from "nomkit/testing";
import { encode, rewrite } from "nomkit/write";
import { expect, test } from "vitest";
import { grammar, read } from "../../examples/png.js";
import { fails, utf8 } from "../support/kit.js";
import { chunk, file, gamma, gray, idat, iend, ihdr, indexed, join, palette, scanline } from "./files/images.js";

test("reads the header and the chunks after it", () => {
  const { header, chunks } = read(gray);
  expect(header).toEqual({
    width: 2,
    height: 1,
    bitDepth: 8,
    colorType: "grayscale",
    compression: "deflate",
    filter: "adaptive",
    interlace: "none",
  });
  expect(chunks.map(({ type }) => type)).toEqual(["gAMA", "IDAT", "IEND"]);
  expect(join(inflateSync(chunks[1].data))).toEqual(scanline);
  expect(read(indexed).header).toMatchObject({ bitDepth: 2, colorType: "indexed", interlace: "adam7" });
});

test("a wrong CRC names the chunk and both sums", () => {
  const { path, message } = fails(() => read(file(ihdr(), idat, iend.with(11, 0))));
  expect(path.slice(0, 2)).toEqual(["chunks", 1]);
  expect(message).toMatch(/0xae426082.*0xae426000/);
});

test.each([
  ["a damaged signature", gray.with(4, 0x0a), /signature/],
  ["no pixels", file(ihdr(undefined, "00000000 00000001"), idat, iend), /width/],
  ["an unknown color type", file(ihdr("08 01 00 00 00"), idat, iend), /colorType/],
  ["a bit depth of another color type", file(ihdr("04 02 00 00 00"), idat, iend), /bit depth/],
  ["a header that is too long", file(ihdr("08 00 00 00 00 00"), idat, iend), /end of region/],
  ["a header that is not first", file(gamma, ihdr(), idat, iend), /IHDR/],
  ["a chunk type with a digit", file(ihdr(), chunk("ab1d", []), idat, iend), /four letters/],
  ["no IDAT", file(ihdr(), iend), /critical/],
  ["a gap between IDATs", file(ihdr(), idat, gamma, idat, iend), /critical/],
  ["an unknown critical chunk", file(ihdr(), chunk("WHAT", []), idat, iend), /critical/],
  ["data in IEND", file(ihdr(), idat, chunk("IEND", [0])), /critical/],
  ["a missing palette", file(ihdr("08 03 00 00 00"), idat, iend), /palette/],
  ["a palette too large for its depth", file(ihdr("01 03 00 00 00"), palette, idat, iend), /palette/],
  ["a palette in a gray image", file(ihdr(), palette, idat, iend), /palette/],
])("refuses %s", (_, bytes, reason) => {
  expect(fails(() => read(bytes)).message).toMatch(reason);
});

test("refuses a file cut anywhere", () => {
  for (let end = 0; end < gray.length; end++) fails(() => read(gray.subarray(0, end)), { kind: "mismatch" });
});

test("writes an image back, and computes the length and CRC of a new chunk", () => {
  expect(encode(grammar, read(indexed))).toEqual(indexed);
  const image = read(gray);
  image.chunks[0] = { type: "tEXt", data: utf8("Title\0Two pixels") };
  expect(encode(grammar, image)).toEqual(file(ihdr(), chunk("tEXt", utf8("Title\0Two pixels")), idat, iend));
});

test("rewrite adds a text chunk between the others", () => {
  const { header, chunks } = read(gray);
  const title = { type: "tEXt", data: utf8("Title\0Two pixels") };
  const edited = rewrite(grammar, gray, { header, chunks: chunks.toSpliced(1, 0, title) });
  expect(edited).toEqual(file(ihdr(), gamma, chunk("tEXt", title.data), idat, iend));
});

test("obeys the laws", () => checkLaws(grammar, { examples: [gray, indexed], seed: 1 }));
