// Drives the page of formatHtml in Chromium. After `npm run build`:
//   npx tsx test/browser/page.ts [--screenshot docs/inspect.png]
import assert from "node:assert/strict";
import { parseArgs } from "node:util";
import { deflateSync, inflateSync } from "node:zlib";
import {
  at,
  context,
  count,
  crc32,
  deferred,
  fail,
  leU16,
  leU32,
  rest,
  struct,
  tag,
  take,
  transformed,
  u8,
  untilEnd,
  within,
} from "nomkit";
import { formatHtml, inspect, type Report } from "nomkit/inspect";
import * as text from "nomkit/text";
import type { Page } from "playwright-core";
import { grammar as png } from "../../examples/png.js";
import { launchChromium } from "./chromium.js";

const { screenshot } = parseArgs({ options: { screenshot: { type: "string" } } }).values;
const browser = await launchChromium();

/** Runs a check on a report's page, which must log no error and ask for nothing. */
async function check(name: string, report: Report, run: (page: Page) => Promise<void>, title = name): Promise<void> {
  const page = await browser.newPage({ viewport: { width: 1200, height: 680 } });
  const problems: string[] = [];
  page.on("pageerror", (error) => problems.push(error.message));
  page.on("console", (message) => problems.push(message.text()));
  page.on("request", (request) => problems.push(request.url()));
  await page.setContent(formatHtml(report, { title }));
  await run(page);
  assert.deepEqual(problems, []);
  await page.close();
  console.log(`ok  ${name}`);
}

const byte = (at: number): string => `.bytes [data-at="${at}"]`;
const texts = (page: Page, selector: string): Promise<string[]> => page.locator(selector).allTextContents();

async function press(page: Page, keys: string, path: string): Promise<void> {
  for (const key of keys.split(" ")) await page.keyboard.press(key);
  assert.equal(await page.textContent("#path"), path, `after ${keys}`);
}

/** A PNG of a gradient, with one bit flipped in its second comment. */
function damagedPng(): Uint8Array {
  const word = (value: number): Buffer => Buffer.from(value.toString(16).padStart(8, "0"), "hex");
  const chunk = (type: string, data: Uint8Array): Buffer => {
    const body = Buffer.concat([Buffer.from(type), data]);
    return Buffer.concat([word(data.length), body, word(crc32(body))]);
  };
  const pixels = Uint8Array.from({ length: 12 * 13 }, (_, index) => (index % 13) * (8 + Math.floor(index / 13)));
  const file = Buffer.concat([
    Buffer.from("89504e470d0a1a0a", "hex"),
    chunk("IHDR", Buffer.concat([word(12), word(12), Uint8Array.of(8, 0, 0, 0, 0)])),
    chunk("tEXt", Buffer.from("Title\0A grey gradient, twelve pixels square")),
    chunk("tEXt", Buffer.from("Comment\0One bit of this chunk is flipped")),
    chunk("IDAT", deflateSync(pixels)),
    chunk("IEND", new Uint8Array(0)),
  ]);
  file[file.indexOf("flipped")] ^= 0x20;
  return file;
}

const packet = struct({ _magic: tag("HD"), points: count(struct({ x: leU16, y: leU16 }), 2) });
const small = inspect(packet, Buffer.from("48440100020003000400ffee", "hex"));

try {
  await check("pointing at a byte shows its field, and the reverse", small, async (page) => {
    await page.hover(byte(4));
    assert.equal(await page.textContent("#path"), "points[0].y");
    assert.deepEqual(await texts(page, ".node.pointed .name"), ["y"]);
    await page.hover(".node:has-text('[1]')");
    assert.deepEqual(await texts(page, ".bytes .pointed"), ["03", "00", "04", "00"]);
    assert.deepEqual(await texts(page, ".bytes .unread"), ["ff", "ee"]);
  });

  await check("a click folds the tree, and a click on a byte unfolds it", small, async (page) => {
    await page.click(".node:has-text('points') >> nth=0 >> .twisty");
    assert.deepEqual(await texts(page, ".name"), ["(root)", "_magic", "points"]);
    await page.click(byte(6));
    assert.deepEqual(await texts(page, "[aria-selected=true] .value"), ["3"]);
  });

  await check("the keyboard reaches everything", small, async (page) => {
    await press(page, "Tab Enter", "(unread)");
    assert.match((await page.textContent("#readings")) ?? "", /leU1661183beU1665518/);
    await press(page, "Tab Tab Tab ArrowLeft", "points[1].y");
    await press(page, "Home ArrowRight ArrowRight", "points[0].x");
    await press(page, "Tab ArrowDown", "points[0].y");
    await press(page, "ArrowLeft ArrowLeft ArrowDown", "points[1]");
    await press(page, "/ m a g Enter", "_magic");
    await press(page, "Escape / @ 0 x 8 Enter", "points[1].y");
    await press(page, "Escape u", "(unread)");
  });

  await check("light and dark follow the system and the button", small, async (page) => {
    const paper = (): Promise<string> => page.evaluate(() => getComputedStyle(document.body).backgroundColor);
    const light = await paper();
    await page.emulateMedia({ colorScheme: "dark" });
    await page.waitForSelector("html.dark");
    assert.notEqual(await paper(), light);
    await page.click("#theme");
    assert.equal(await paper(), light);
  });

  const showsFailure = async (page: Page): Promise<void> => {
    assert.match((await page.textContent("#error")) ?? "", /expected checksum/);
    assert.deepEqual(await texts(page, ".bytes .failure"), ["74"]);
    assert.deepEqual(await texts(page, "[aria-selected=true] .value"), ["failed here"]);
    if (screenshot) await page.screenshot({ path: screenshot });
  };
  await check("the page opens on the failure", inspect(png, damagedPng()), showsFailure, "gradient.png");

  const point = struct({ x: leU16, y: leU16 });
  const member = at(u8, within(u8, deferred(transformed(rest, { decode: (data) => inflateSync(data) }, point))));
  const archiveOf = (...members: string[]): Report => {
    const [first, second] = members.map((hex) => deflateSync(Buffer.from(hex, "hex")));
    const file = Uint8Array.of(2, 3 + first.length, first.length, ...first, second.length, ...second);
    return inspect(struct({ first: member, second: member }), file);
  };

  await check(
    "pointers, deferred parts and decoded data are marked and opened",
    archiveOf("01000200", "03000400"),
    async (page) => {
      assert.deepEqual((await texts(page, ".badge")).slice(0, 3), ["pointer", "deferred", "decoded to 4"]);
      await page.click(".node:has(.name:text-is('y')) >> nth=1");
      assert.equal(await page.textContent("#layer-name"), "4 bytes decoded from second.(target)");
      assert.deepEqual(await texts(page, ".bytes .selected"), ["04", "00"]);
      await page.click(byte(0));
      assert.equal(await page.textContent("#path"), "second.(target).x");
      await press(page, "b", "second.(target)");
      assert.equal(await page.textContent("#layer-name"), "The input");
      await page.click("#enter");
      assert.deepEqual(await texts(page, ".bytes [data-at]"), ["03", "00", "04", "00"]);
    },
  );

  await check(
    "the page opens on a deferred part that cannot be loaded",
    archiveOf("01000200", "030004"),
    async (page) => {
      assert.match((await page.textContent("#error")) ?? "", /^1 deferred part cannot be loaded: .*expected leU16/);
      assert.deepEqual(await texts(page, "[aria-selected=true] .value"), ["fails when loaded"]);
    },
  );

  await check("a failure in empty input has a cell", inspect(packet, new Uint8Array(0)), async (page) => {
    assert.deepEqual(await texts(page, ".bytes .failure"), ["--"]);
  });

  const nasty = "</script><img src=x onerror=console.log(1)><!--";
  const marked = struct({ [nasty]: text.rest, end: context(nasty, fail(nasty)) });
  await check(nasty, inspect(marked, nasty), async (page) => {
    assert.equal(await page.locator("img").count(), 0);
    assert.equal(await page.title(), nasty);
    assert.equal((await texts(page, ".name"))[1], nasty);
    assert.equal((await texts(page, ".glyphs")).join("").trim(), nasty);
  });

  const records = inspect(untilEnd(struct({ id: leU32, hash: take(32) })), new Uint8Array(36 * 40_000));
  await check("120,000 fields make only the rows in sight", records, async (page) => {
    await page.focus("#tree");
    await press(page, "* End", "[39999].hash");
    assert.ok(await page.isVisible(byte(36 * 40_000 - 32)));
    assert.ok((await page.locator("body *").count()) < 2000);
  });

  const huge = inspect(struct({ all: rest }), new Uint8Array(8_000_000));
  await check("input too long to scroll at full scale can be seen to its end", huge, async (page) => {
    await page.focus("#hex");
    await press(page, "End", "all");
    const [cell, pane] = [await page.locator(byte(7_999_999)).boundingBox(), await page.locator("#hex").boundingBox()];
    assert.ok(cell && pane && cell.y >= pane.y && cell.y + cell.height <= pane.y + pane.height + 1);
  });
} finally {
  await browser.close();
}
