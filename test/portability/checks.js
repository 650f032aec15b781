// What every runtime runs, from the installed package. It uses only what they all have.
import {
  at,
  bits,
  deferred,
  engineOf,
  formatError,
  leF32,
  leU128,
  map,
  parse,
  rest as remainder,
  safeParse,
  separatedList1,
  string,
  struct,
  tuple,
  u8,
  untilEnd,
  uuidFromU128,
  varU32,
  within,
} from "nomkit";
import * as bit from "nomkit/bits";
import { crc32c, ebcdic } from "nomkit/codecs";
import { inspect } from "nomkit/inspect";
import { parseFile, parseStream, toTransformStream } from "nomkit/stream";
import * as text from "nomkit/text";
import { encode } from "nomkit/write";

const numbered = (prefix, numbers) => numbers.map((number) => prefix + number);

const ENCODINGS = [
  ...["ibm866", "koi8-r", "koi8-u", "macintosh", "x-mac-cyrillic", "x-user-defined"],
  ...numbered("iso-8859-", [2, 3, 4, 5, 6, 7, 8, "8-i", 10, 13, 14, 15, 16]),
  ...numbered("windows-", [874, 1250, 1251, 1252, 1253, 1254, 1255, 1256, 1257, 1258]),
  // Other labels for some of those.
  ...["ascii", "iso-8859-1", "iso-8859-9", "tis-620", "cp866"],
];

/** Bun's own `TextDecoder` lacks some code pages, and nomkit has no tables for them. */
function isOffered(label) {
  try {
    return !globalThis.Bun || Boolean(new TextDecoder(label));
  } catch {
    return false;
  }
}

/** For each single-byte encoding, the code of each byte's character, or -1 where `decoderFor` refuses the byte. */
export function encodingTables(decoderFor) {
  const tableOf = (decode) =>
    Array.from({ length: 256 }, (_, byte) => {
      try {
        return decode(Uint8Array.of(byte)).codePointAt(0);
      } catch {
        return -1;
      }
    });
  return Object.fromEntries(ENCODINGS.filter(isOffered).map((label) => [label, tableOf(decoderFor(label))]));
}

function streamOf(bytes, size) {
  return new ReadableStream({
    start(controller) {
      for (let at = 0; at < bytes.length; at += size) controller.enqueue(bytes.slice(at, at + size));
      controller.close();
    },
  });
}

async function collect(records) {
  const all = [];
  for await (const record of records) all.push(record);
  return all;
}

/** Reads a `File` through small pages: a list, a pointer from the end, a handle and an error. */
async function readFile(records, bytes) {
  const file = new File([bytes, Uint8Array.of(7)], "records.bin");
  const options = { pageSize: 4096, maxCacheBytes: 8192 };
  const layout = struct({
    last: at(1, u8, { from: "end" }),
    list: within(bytes.length, deferred(records)),
    _end: remainder,
  });
  const { last, list } = await parseFile(layout, file, options);
  const { offset } = await parseFile(records, file, options).catch((error) => error);
  return { last, list: await list.load(), isErrorAtEnd: offset === file.size };
}

export async function check() {
  const [rest, first] = tuple(
    map(leU128, uuidFromU128),
    u8,
    leF32,
  )(Uint8Array.of(255, ...new Uint8Array(15), 7, 0, 0, 0xc0, 0x3f, 9));
  const record = struct({ id: varU32, name: string(u8), flags: bits(tuple(bit.take(3), bit.take(5))) });
  const records = untilEnd(record);
  const values = Array.from({ length: 3000 }, (_, id) => ({ id, name: `né ${id}`, flags: [id % 8, id % 32] }));
  const bytes = encode(records, values);
  const areValues = (found) => JSON.stringify(found) === JSON.stringify(values);
  const numbers = separatedList1(text.char("·"), text.double);
  const { last, list, isErrorAtEnd } = await readFile(records, bytes);
  const results = {
    first: [rest.length, ...first],
    written: [...encode(record, values[300])],
    parsed: areValues(parse(records, bytes)),
    streamed: areValues(await collect(parseStream(record, streamOf(bytes, 7)))),
    piped: areValues(await collect(streamOf(bytes, 1460).pipeThrough(toTransformStream(record)))),
    file: [last, areValues(list), isErrorAtEnd],
    text: [parse(numbers, "1.5·-2e3"), parse(numbers, new TextEncoder().encode("1.5·-2e3"))],
    utf16: parse(string(4, "utf-16be"), Uint8Array.of(0xd8, 0x3d, 0xdc, 0x99)),
    codecs: [crc32c(new TextEncoder().encode("123456789")), parse(string(2, ebcdic), Uint8Array.of(0x96, 0x92))],
    error: formatError(safeParse(record, Uint8Array.of(1, 2, 0xff, 0xff, 0)).error).split(":")[0],
    inspected: inspect(record, encode(record, values[0])).root.children.map(({ name }) => name),
  };
  const encodings = encodingTables((label) => {
    const character = string(1, label);
    return (byte) => parse(character, byte);
  });
  return { results, engine: engineOf(records), encodings };
}
