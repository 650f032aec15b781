import { mkdtempSync, rmSync, truncateSync, writeFileSync } from "node:fs";
import { open } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import * as n from "nomkit";
import { parseFile } from "nomkit/stream";
import * as text from "nomkit/text";
import { afterAll, describe, expect, test } from "vitest";
import { fails, hex, utf8 } from "../support/kit.js";

const { u8, beU16, beU64, rest, skip, struct } = n;
const TERABYTE = 2 ** 40;

const folder = mkdtempSync(join(tmpdir(), "nomkit-files-"));
afterAll(() => rmSync(folder, { recursive: true }));

/** A file of zeros with some parts in it, which notes what is read. */
function sparse(size: number, ...parts: [offset: number, bytes: Uint8Array][]) {
  const file = {
    size,
    reads: [] as number[],
    total: 0,
    async read(offset: number, length: number) {
      file.reads.push(offset);
      file.total += length;
      const bytes = new Uint8Array(length);
      for (const [start, part] of parts) {
        const from = Math.max(0, offset - start);
        if (start < offset + length && from < part.length)
          bytes.set(part.subarray(from, offset + length - start), start + from - offset);
      }
      return bytes;
    },
  };
  return file;
}

const fileOf = (bytes: Uint8Array) => sparse(bytes.length, [0, bytes]);

describe("what is read", () => {
  test.each([
    ["skip", skip(TERABYTE)],
    ["deferred", n.deferred(u8)],
    ["a hidden rest", struct({ _all: rest })],
    ["a hidden rest beside refs", struct({ _size: n.restLen, _all: rest }).extend(({ _size }) => ({ size: _size }))],
    ["a discarded rest", n.terminated(n.position, n.context("body", n.opt(n.within(TERABYTE, rest))))],
    ["hidden lists of bytes", struct({ _parts: n.count(n.recognize(n.take(TERABYTE / 4)), 4) })],
  ])("%s reads nothing", async (_, parser) => {
    const file = sparse(TERABYTE);
    await parseFile(parser, file);
    expect(file.reads).toEqual([]);
  });

  test("a hidden field is read if a ref needs it", async () => {
    const parser = struct({ _data: n.take(3) }).extend(({ _data }) => ({ last: _data.map((data) => data[2]) }));
    expect(await parseFile(parser, fileOf(hex("010203")), { pageSize: 1 })).toEqual({ last: 3 });
  });

  test("offsets past 2^32 work, for values, bits and errors", async () => {
    const far = 2 ** 39 + 4095;
    const file = sparse(TERABYTE, [far, hex("abcd")], [TERABYTE - 11, hex("ee 0000008000000fff 0000")]);
    const pointing = (target) =>
      struct({ _offset: n.atLast(n.preceded(n.tag([0xee]), beU64)) }).extend(({ _offset }) => ({
        found: n.at(_offset, target),
        _all: rest,
      }));
    const options = { pageSize: 4096 };
    const { found } = await parseFile(pointing(n.spanned(beU16)), file, options);
    expect([found, file.total]).toEqual([{ start: far, end: far + 2, value: 0xabcd }, 3 * 4096]);
    const error = await parseFile(pointing(n.tag("no")), file, options).catch((thrown) => thrown);
    expect(error).toMatchObject({ offset: far, path: ["found"], found: "<ab cd 00 00>" });
    expect(n.formatError(error)).toContain("8000000ff0");
  });

  test("the cache keeps the pages that were used last, and no more", async () => {
    const visits = (pages: number[]) => n.terminated(n.tuple(...pages.map((page) => n.at(page * 16, u8))), rest);
    const file = sparse(1000);
    await parseFile(visits([0, 1, 0, 2, 0, 1]), file, { pageSize: 16, maxCacheBytes: 32 });
    expect(file.reads).toEqual([0, 16, 32, 16]);
  });

  test.each([
    ["a list", (item) => n.untilEnd(item)],
    ["a list in a region behind a pointer", (item) => n.terminated(n.at(0, n.within(6000, n.many(item))), rest)],
    [
      "a recursion",
      (item) => {
        const list = n.lazy(() => n.opt(n.pair(n.count(item, 10), list)));
        return list;
      },
    ],
  ])("%s goes on where it was, page after page", async (_, listOf) => {
    let calls = 0;
    const file = sparse(6000);
    await parseFile(listOf(n.map(n.beU24, () => calls++)), file, { pageSize: 16, maxCacheBytes: 32 });
    expect(file.total).toBe(6000);
    expect(calls).toBeGreaterThanOrEqual(2000);
    expect(calls).toBeLessThan(4 * 2000);
  });

  test("a long scan looks at each byte a few times at most", async () => {
    let calls = 0;
    const file = sparse(50_000);
    const run = await parseFile(
      text.takeWhile(() => ++calls > 0),
      file,
      { pageSize: 16, maxCacheBytes: 64 },
    );
    expect([run.length, file.total]).toEqual([50_000, 50_000]);
    expect(calls).toBeLessThan(4 * 50_000);
  });

  test("a plain function sees all of its region, and can follow a pointer out of it", async () => {
    const viewing = (input) => [input.advance(input.length), [...input.view()]];
    const file = sparse(TERABYTE, [64, hex("010203")]);
    expect(await parseFile(n.delimited(skip(64), n.within(3, viewing), rest), file, { pageSize: 2 })).toEqual([
      1, 2, 3,
    ]);
    const pointing = (input) => n.at(u8, u8)(input);
    const parser = n.delimited(u8, n.within(1, pointing), rest);
    expect(await parseFile(parser, fileOf(hex("00 03 00 07")), { pageSize: 1 })).toBe(7);
  });
});

describe("handles", () => {
  const entries = n.count(n.within(TERABYTE / 2, n.deferred(struct({ id: n.verify(beU16, Boolean) }))), 2);

  test("load reads the file, and get says so", async () => {
    const file = sparse(TERABYTE, [TERABYTE / 2, hex("0007")]);
    const [bad, good] = await parseFile(entries, file);
    expect(await Promise.all([good.load(), good.load()])).toEqual([{ id: 7 }, { id: 7 }]);
    expect(file.reads).toEqual([TERABYTE / 2]);
    await expect(bad.load()).rejects.toMatchObject({ name: "ParseError", offset: 0, path: ["id"] });
    expect(() => good.get()).toThrow(/load\(\)/);
  });
});

describe("errors and limits", () => {
  test("an error in text has the line and column that parse gives", async () => {
    const lines = n.untilEnd(n.terminated(text.isA("aé"), text.lineEnding));
    const bytes = utf8(`${"aéa\n".repeat(700)}${"é".repeat(300)}!`);
    const expected = fails(() => n.parse(lines, bytes), { line: 701, column: 301 });
    const error = await parseFile(lines, fileOf(bytes), { pageSize: 64 }).catch((thrown) => thrown);
    expect(n.formatError(error)).toBe(n.formatError(expected));
  });

  test.each([
    ["in the grammar", (line) => line],
    ["in a plain function", (line) => n.within(8, (input) => line(input))],
  ])("recover %s gives whole errors, and counts lines once", async (_, wrap) => {
    const line = n.recover(n.terminated(text.digit1, text.lineEnding), text.take(8), n.formatError);
    const lines = n.untilEnd(wrap(line));
    const bytes = utf8(`${"1234567\n".repeat(99)}123x567\n`.repeat(200));
    const file = fileOf(bytes);
    expect(await parseFile(lines, file, { pageSize: 4096, maxCacheBytes: 16_384 })).toEqual(n.parse(lines, bytes));
    expect(file.total).toBeLessThan(3 * bytes.length);
  });

  test("the limits of parse hold", async () => {
    const loop = n.lazy(() => n.at(u8, loop));
    await expect(parseFile(loop, sparse(TERABYTE), { maxDepth: 9 })).rejects.toThrow(/at most 9 levels/);
  });

  test.each([
    ["bytes", rest],
    ["a scan", n.takeWhile((byte) => byte === 0)],
    ["a search", n.takeUntil("x")],
    ["a plain function", (input) => u8(input)],
  ])("%s may not fill the memory", async (_, data) => {
    const file = sparse(TERABYTE);
    const error = await parseFile(struct({ data }), file, { maxFieldBytes: 2 ** 18 }).catch((thrown) => thrown);
    expect(error).toMatchObject({ kind: "limit", path: ["data"], message: expect.stringContaining("maxFieldBytes") });
    expect(file.total).toBeLessThan(2 ** 20);
  });

  test.each([
    ["short", async () => hex("01"), /4 bytes at offset 0 .* short and gave 1/],
    ["too long", async () => new Uint8Array(9), /too many/],
    ["not bytes", async () => "abcd", /must give bytes/],
    ["failing", () => Promise.reject(new Error("no disk")), /4 bytes at offset 0 .*no disk/],
  ])("a read that is %s is no ParseError, and no alternative is tried", async (_, read, message) => {
    const error = await parseFile(n.alt(n.beU32, skip(4)), { size: 4, read }).catch((thrown) => thrown);
    expect([error instanceof n.ParseError, error.message]).toEqual([false, expect.stringMatching(message)]);
  });

  test("bad arguments are refused", async () => {
    await expect(parseFile(u8, "name.bin" as never)).rejects.toThrow(TypeError);
    await expect(parseFile(u8, hex("01") as never)).rejects.toThrow(TypeError);
    await expect(parseFile(u8, sparse(-1))).rejects.toThrow(RangeError);
    for (const name of ["pageSize", "maxCacheBytes", "maxFieldBytes", "maxDepth"])
      await expect(parseFile(u8, sparse(1), { [name]: -1 })).rejects.toThrow(name);
  });
});

describe("signal and onProgress", () => {
  test("progress counts the bytes read, and an abort from there stops the next read", async () => {
    const [controller, totals, file] = [new AbortController(), [], sparse(100)];
    const onProgress = (total) => totals.push(total) === 3 && controller.abort("enough");
    await expect(parseFile(n.many(u8), file, { pageSize: 8, onProgress, signal: controller.signal })).rejects.toBe(
      "enough",
    );
    expect([totals, file.total]).toEqual([[8, 16, 24], 24]);
    await expect(parseFile(skip(100), file, { signal: controller.signal })).rejects.toBe("enough");
  });

  test("an abort does not wait for a read that never ends", async () => {
    const controller = new AbortController();
    const read = () => new Promise<Uint8Array>(() => setTimeout(() => controller.abort("late")));
    await expect(parseFile(u8, { size: 1, read }, { signal: controller.signal })).rejects.toBe("late");
  });
});

describe("kinds of file", () => {
  const words = n.untilEnd(n.string(u8));

  test("a Blob, also an empty one", async () => {
    expect(await parseFile(words, new Blob(["\x02hi\x01", "!"]), { pageSize: 2 })).toEqual(["hi", "!"]);
    expect(await parseFile(words, new Blob([]))).toEqual([]);
  });

  test("a reader that uses one buffer for every read", async () => {
    const shared = new Uint8Array(2);
    const read = async (offset: number) => shared.fill(offset);
    expect(await parseFile(n.count(n.take(2), 2), { size: 4, read }, { pageSize: 2 })).toEqual([
      hex("0000"),
      hex("0202"),
    ]);
  });

  test("a FileHandle, and one whose file shrinks", async () => {
    const path = join(folder, "words");
    writeFileSync(path, "\x02hi\x05there");
    const handle = await open(path);
    try {
      expect(await parseFile(words, handle)).toEqual(["hi", "there"]);
      const options = { pageSize: 4, onProgress: () => truncateSync(path, 6) };
      await expect(parseFile(words, handle, options)).rejects.toThrow(/offset 4 .* shrunk from 9 bytes/);
    } finally {
      await handle.close();
    }
  });
});
