import { execFileSync, spawnSync } from "node:child_process";
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { checkLaws } from "nomkit/testing";
import { encode } from "nomkit/write";
import { afterAll, expect, test } from "vitest";
import { grammar, read } from "../../examples/tar.js";
import { fails, hex, refuses, utf8 } from "../support/kit.js";

const file = (name, fields = {}) => ({
  ...{ name, linkName: "", mode: 0o640, uid: 1000, gid: 100, mtime: 1_700_000_000, type: "file", format: "gnu" },
  ...{ user: "ann", group: "users", deviceMajor: 0, deviceMinor: 0, data: utf8("hello\n") },
  ...fields,
});

const deep = `${"d".repeat(90)}/${"e".repeat(60)}/note.txt`;
// Its hundredth byte is half a character.
const accented = `x${"é".repeat(80)}`;
const entries = [
  file("empty", { data: hex("") }),
  file("block", { data: new Uint8Array(512).fill(7) }),
  file("n".repeat(100)),
  file(deep, { format: "ustar" }),
  file(accented, { uid: 3_000_000, mtime: -86_400 }),
  file("folder/", { type: "directory", mode: 0o755, data: undefined }),
  file(`${accented}.link`, { type: "symlink", linkName: accented, data: undefined }),
];

/** An archive of one file, with these bytes in its header and the checksum that they need. */
function patched(offset: number, field: string) {
  const bytes = Buffer.from(encode(grammar, [file("a")]));
  bytes.write(field, offset, "latin1");
  const sum = bytes
    .fill(" ", 148, 156)
    .subarray(0, 512)
    .reduce((total, byte) => total + byte, 0);
  bytes.write(`${sum.toString(8).padStart(7, "0")}\0`, 148);
  return new Uint8Array(bytes);
}

test("reads what it writes", () => {
  expect(read(encode(grammar, entries))).toEqual(entries);
  expect(read(new Uint8Array(10_240))).toEqual([]);
});

test.each([
  [100, "   644 \0", { mode: 0o644 }],
  [100, "00000644", { mode: 0o644 }],
  [108, "\0".repeat(8), { uid: 0 }],
  [124, `\x80${"\0".repeat(10)}\x06`, {}],
  [136, `${"\xff".repeat(11)}\xfe`, { mtime: -2 }],
  [156, "\0", {}],
  [345, "14524770400\0", {}],
])("reads at offset %i the spelling %j", (offset, field, fields) => {
  expect(read(patched(offset, field))).toEqual([file("a", fields)]);
});

test.each([
  [0, "\xff", "name"],
  [100, "0000648", "mode"],
  [136, "\x80\x7f", "mtime"],
  [156, "S", "type"],
  [257, "other", "format"],
])("refuses at offset %i the field %j", (offset, field, name) => {
  expect(fails(() => read(patched(offset, field)), { offset }).path.at(-1)).toBe(name);
});

test("a wrong checksum is an error at that field, in a long name's header too", () => {
  for (const name of ["a", accented]) {
    const bytes = encode(grammar, [file(name)]);
    bytes[106] ^= 1;
    expect(fails(() => read(bytes), { offset: 148 }).message).toMatch(/_checksum: expected the computed value/);
  }
});

test("refuses an archive that is cut short", () => {
  const bytes = encode(grammar, [file("a")]);
  for (const end of [0, 300, 515, 1024, 1536]) fails(() => read(bytes.subarray(0, end)));
  fails(() => read(patched(124, "77777777777")), { offset: 512 });
});

test.each([{ uid: 1.5 }, { name: "a\0b" }, { user: "u".repeat(33) }, { type: "directory" }])(
  "refuses to write %j",
  (fields) => {
    refuses(() => encode(grammar, [file("a", fields)]));
  },
);

test("obeys the laws", () => {
  checkLaws(grammar, { examples: [encode(grammar, entries.slice(3))], mustWrite: true, numRuns: 15, seed: 1 });
});

const hasGnuTar = /GNU tar/.test(spawnSync("tar", ["--version"], { encoding: "utf8" }).stdout ?? "");
const scratch = fs.mkdtempSync(join(tmpdir(), "nomkit-tar-"));
afterAll(() => fs.rmSync(scratch, { recursive: true }));

function unpacked(archive: Uint8Array): string {
  const cwd = fs.mkdtempSync(join(scratch, "out-"));
  execFileSync("tar", ["--no-same-owner", "-xf", "-"], { cwd, input: archive, stdio: "pipe" });
  return cwd;
}

test("what it writes unpacks with the system's tar", ({ skip }) => {
  skip(!hasGnuTar, "GNU tar is not installed");
  const folder = unpacked(encode(grammar, entries));
  for (const { name, data } of entries.filter(({ type }) => type === "file"))
    expect(new Uint8Array(fs.readFileSync(join(folder, name)))).toEqual(data);
  expect(fs.readlinkSync(join(folder, `${accented}.link`))).toBe(accented);
  expect(fs.statSync(join(folder, accented)).mtimeMs).toBe(-86_400_000);
});

test.for([
  ["ustar", [deep], 1000, 0],
  ["gnu", [deep, accented], 3_000_000, -86_400],
] as const)("reads the system's %s format, and writes it back", ([format, names, uid, mtime], { skip }) => {
  skip(!hasGnuTar, "GNU tar is not installed");
  const cwd = fs.mkdtempSync(join(scratch, "in-"));
  for (const name of names) {
    fs.mkdirSync(dirname(join(cwd, name)), { recursive: true });
    fs.writeFileSync(join(cwd, name), "hello\n");
  }
  const options = [`--format=${format}`, `--owner=ann:${uid}`, "--group=users:100", "--mode=640", `--mtime=@${mtime}`];
  const found = read(new Uint8Array(execFileSync("tar", [...options, "-cf", "-", ...names], { cwd })));
  expect(found).toEqual(names.map((name) => file(name, { format, uid, mtime })));
  const folder = unpacked(encode(grammar, found));
  for (const name of names) expect(fs.readFileSync(join(folder, name), "utf8")).toBe("hello\n");
});
