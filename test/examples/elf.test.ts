import { readFileSync, writeFileSync } from "node:fs";
import { open } from "node:fs/promises";
import { join } from "node:path";
import { parseFile } from "nomkit/stream";
import { rewrite } from "nomkit/write";
import { expect, test } from "vitest";
import { elf, read } from "../../examples/elf.js";
import { fails } from "../support/kit.js";
import { tinyObject } from "./files/objects.js";
import { needs, workshop } from "./files/tools.js";

const { folder, run } = workshop("elf");

const rows = (report: string, pattern: RegExp) => Array.from(report.matchAll(pattern), (match) => match.slice(1));
const numberOf = (digits: string) => BigInt(`0x${digits}`);

/** Holds the grammar's value for a file in the folder to what readelf prints, and gives that value. */
function expectAsReadelf(name: string) {
  const file = read(readFileSync(join(folder, name)));

  const entry = /Entry point address: +(\w+)/.exec(run("readelf", "-h", name))[1];
  expect(file.header.entry).toBe(BigInt(entry));

  const segments = rows(run("readelf", "-lW", name), /^ {2}(\w+) +(0x\w+) (0x\w+) 0x\w+ (0x\w+)/gm);
  expect(file.segments.map(({ offset, address, fileSize }) => [offset, address, fileSize])).toEqual(
    segments.map(([, ...numbers]) => numbers.map(BigInt)),
  );

  const sections = rows(run("readelf", "-SW", name), /^ +\[ *\d+\] (\S*) +(\S.*?) +([\da-f]{8,}) (\w+) (\w+)/gm);
  const typeOf = (type, index: number) => (typeof type === "string" ? type : sections[index][1]);
  expect(
    file.sectionHeaders.map(({ type, address, offset, size }, index) =>
      [file.sections[index].name ?? "", typeOf(type, index), address, offset, size].join(),
    ),
  ).toEqual(sections.map(([name, type, ...numbers]) => [name, type, ...numbers.map(numberOf)].join()));

  // readelf adds a symbol's version to its name, and gives the symbol of a section that section's name.
  const plainName = (type: string, name = "") => (type === "SECTION" ? "" : name.replace(/@.*/, ""));
  const symbols = rows(run("readelf", "-sW", name), /^ *\d+: (\w+) +(\w+) (\w+) +(\w+) +(\w+) +(\w+) ?(.*)$/gm);
  expect(
    file.sections
      .flatMap((section) => section.symbols ?? [])
      .map(({ value, size, info: { type, binding }, other, section, name }) =>
        [value, size, type, binding, other.visibility, section, plainName(String(type), name)].join(),
      ),
  ).toEqual(
    symbols.map(([value, size, type, binding, visibility, section, name]) =>
      [numberOf(value), BigInt(size), type, binding, visibility, section, plainName(type, name)].join(),
    ),
  );
  return file;
}

const symbolNamed = (file, wanted: string) =>
  file.sections.flatMap(({ symbols }) => symbols ?? []).find(({ name }) => name === wanted);

test.for([
  ["elf32-little", 32, "le"],
  ["elf32-big", 32, "be"],
  ["elf64-little", 64, "le"],
  ["elf64-big", 64, "be"],
])("an object in %s reads as readelf says", ([target, width, order], context) => {
  needs(context, "objcopy", "readelf");
  writeFileSync(join(folder, "data"), "twelve bytes");
  const extra = ["--add-symbol", "middle=.data:6,weak,function"];
  run("objcopy", "-I", "binary", "-O", String(target), ...extra, "data", "data.o");
  const file = expectAsReadelf("data.o");
  expect(file.header).toMatchObject({ width, order, type: "REL" });
  expect(symbolNamed(file, "middle")).toMatchObject({ value: 6n, info: { binding: "WEAK", type: "FUNC" } });
});

const PROGRAM = `
#include <stdio.h>
static int calls = 1;
__thread int own;
__attribute__((visibility("hidden"))) long table[100000];
int main(void) { return printf("%d", calls++ + own + (int) table[5]); }
`;

function compile(context, ...flags: string[]) {
  if (process.platform !== "linux") context.skip("the system's compiler does not make ELF");
  needs(context, "gcc", "readelf");
  writeFileSync(join(folder, "main.c"), PROGRAM);
  run("gcc", ...flags, "main.c", "-o", "main");
}

test.for([["-c"], ["-g"], ["-shared", "-fPIC"]])("what gcc %s makes reads as readelf says", (flags, context) => {
  compile(context, ...flags);
  expect(symbolNamed(expectAsReadelf("main"), "table")).toMatchObject({ size: 800_000n, info: { type: "OBJECT" } });
});

test("parseFile reads an executable as parse does", async (context) => {
  compile(context);
  const handle = await open(join(folder, "main"));
  const file = await parseFile(elf, handle, { pageSize: 512 }).finally(() => handle.close());
  expect(file).toEqual(read(readFileSync(join(folder, "main"))));
});

test("more sections than the header can count are counted in section 0", (context) => {
  if (process.platform !== "linux") context.skip("the system's assembler does not make ELF");
  needs(context, "as", "readelf");
  writeFileSync(join(folder, "many.s"), Array.from({ length: 65_300 }, (_, i) => `.section s${i}\n`).join(""));
  run("as", "many.s", "-o", "many.o");
  const { header, sections } = expectAsReadelf("many.o");
  expect([header.sectionCount, header.namesIndex, sections.length > 65_300]).toEqual([0, 0xffff, true]);
});

test("reads names and symbols", () => {
  const file = read(tinyObject);
  expect(file.sections.map(({ name }) => name)).toEqual([undefined, ".data", ".symtab", ".strtab", ".shstrtab"]);
  expect(symbolNamed(file, "_binary_a_size")).toMatchObject({ value: 2n, section: "ABS" });
});

test("says where a damaged file is wrong", () => {
  const { header, sectionHeaders } = read(tinyObject);
  const changed = (offset: bigint, byte: number) => tinyObject.with(Number(offset), byte);
  fails(() => read(changed(4n, 3)), { offset: 4 });
  expect(fails(() => read(tinyObject.subarray(0, -1))).path).toEqual(["sectionHeaders", 4]);
  const expected = ["a name inside its string table"];
  fails(() => read(changed(header.sectionsOffset + 42n, 1)), { path: ["sections", 1, "name"], expected });
  fails(() => read(changed(sectionHeaders[2].offset + 18n, 1)), {
    path: ["sections", 2, "symbols", 1, "name"],
    expected,
  });
});

const changedBytes = (before: Uint8Array, after: Uint8Array) => after.filter((byte, at) => byte !== before[at]).length;

test("rewrite changes a header field or a symbol of an executable, and no other byte", (context) => {
  needs(context, "gcc", "readelf");
  writeFileSync(join(folder, "edit.c"), '#include <stdio.h>\nint answer = 42;\nint main() { printf("%d", answer); }');
  run("gcc", "-o", "edit", "edit.c");
  const original = readFileSync(join(folder, "edit"));
  const edit = (change: (file) => void) => {
    const file = read(original);
    change(file);
    const edited = rewrite(elf, original, file);
    writeFileSync(join(folder, "edited"), edited, { mode: 0o755 });
    expect([edited.length, run("./edited")]).toEqual([original.length, "42"]);
    return changedBytes(original, edited);
  };
  const answerIn = (file) => file.sections.flatMap(({ symbols = [] }) => symbols).find(({ name }) => name === "answer");

  expect(edit(({ header }) => Object.assign(header, { flags: 1 }))).toBe(1);
  expect(run("readelf", "-h", "edited")).toMatch(/Flags: +0x1/);
  expect(edit((file) => Object.assign(answerIn(file), { size: 9n, name: "anSwer" }))).toBe(2);
  expect(run("readelf", "-sW", "edited")).toMatch(/ 9 OBJECT .* anSwer/);
  expect(() => edit((file) => Object.assign(answerIn(file), { name: "answers" }))).toThrow(
    /name: its target takes 8 bytes/,
  );
});
