import { mkdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { checkLaws } from "nomkit/testing";
import { encode, rewrite } from "nomkit/write";
import { expect, test } from "vitest";
import { unzip } from "../../examples/streams/unzip.js";
import { read, zip } from "../../examples/zip.js";
import { fails, refuses, utf8 } from "../support/kit.js";
import { entry, archive as sample } from "./files/archives.js";
import { needs, workshop } from "./files/tools.js";

const { folder, run } = workshop("zip");
const FILES = { "a.txt": "again and ".repeat(200), "dir/b.txt": "accent", empty: "" };
mkdirSync(join(folder, "dir"));
for (const [name, text] of Object.entries(FILES)) writeFileSync(join(folder, name), text);

const load = (name: string) => new Uint8Array(readFileSync(join(folder, name)));
const contentsOf = ({ entries }) =>
  Object.fromEntries(entries.map(({ name, data }) => [name, new TextDecoder().decode(data.get())]));

/** What Python and Info-ZIP find in an archive. Both check every CRC. */
function unpacked(bytes: Uint8Array) {
  writeFileSync(join(folder, "out.zip"), bytes);
  const script =
    "import zipfile,json; z=zipfile.ZipFile('out.zip'); print(json.dumps({n:z.read(n).decode() for n in z.namelist()}))";
  const files = JSON.parse(run("python3", "-c", script));
  expect(run("unzip", "-tq", "out.zip")).toMatch(/^No errors/);
  expect(run("unzip", "-p", "out.zip")).toBe(Object.values(files).join(""));
  return files;
}

const python = (file: string, setup = "", options = "") => `
import zipfile
${setup}
with zipfile.ZipFile(${file}, "w", zipfile.ZIP_DEFLATED) as z:
    z.comment = b"PK"
    for name in ${JSON.stringify(Object.keys(FILES))}:
        with z.open(name, "w"${options}) as out: out.write(open(name, "rb").read())
`;
const PIPE = `
class Pipe:
    file = open("made.zip", "wb", 0)
    write, flush = file.write, file.flush`;
const infoZip = (...options: string[]) => ["zip", "-q", ...options, "made.zip", ...Object.keys(FILES)];

const MAKERS = {
  "Info-ZIP": infoZip(),
  "Info-ZIP, stored": infoZip("-0"),
  "Info-ZIP, with descriptors": infoZip("-fd"),
  "Info-ZIP, ZIP64": infoZip("-fz"),
  Python: ["python3", "-c", python('"made.zip"')],
  "Python, with descriptors": ["python3", "-c", python("Pipe()", PIPE)],
  "Python, ZIP64": ["python3", "-c", python('"made.zip"', "zipfile.ZIP64_LIMIT = 4", ", force_zip64=True")],
};

function make([command, ...args]: string[]) {
  run("rm", "-f", "made.zip");
  run(command, ...args);
  return load("made.zip");
}

test.for(Object.entries(MAKERS))("reads and writes back an archive of %s", ([, maker], context) => {
  needs(context, "zip", "unzip", "python3");
  const original = make(maker);
  const archive = read(original);
  expect(contentsOf(archive)).toEqual(FILES);
  expect(archive.entries.map(({ size }) => size)).toEqual([2000, 6, 0]);
  expect(unpacked(encode(zip, archive))).toEqual(FILES);
  expect(rewrite(zip, original, archive)).toEqual(original);
});

test.for(Object.entries(MAKERS).filter(([name]) => !name.includes("64")))(
  "edits an archive of %s",
  ([, maker], context) => {
    needs(context, "zip", "unzip", "python3");
    const original = make(maker);
    const { entries } = read(original);
    const longer = { ...entries[1], size: 13, data: utf8("a longer text") };
    const edited = rewrite(zip, original, { comment: "edited", entries: entries.with(1, longer) });
    expect(unpacked(edited)).toEqual({ ...FILES, "dir/b.txt": "a longer text" });
    expect(edited.subarray(0, 60)).toEqual(original.subarray(0, 60));
  },
);

test("names are in code page 437 unless a flag says UTF-8", (context) => {
  expect([...sample.subarray(30, 34)]).toEqual([0x81, ...utf8("one")]);
  expect(read(sample)).toMatchObject({ comment: "ü", entries: [{ name: "ü", comment: "╔" }, { name: "ü2" }] });
  needs(context, "unzip", "python3");
  expect(unpacked(sample)).toEqual({ ü: "one", ü2: "two" });
});

test("damaged data shows when it is asked for, and a damaged directory at once", () => {
  const { entries } = read(sample.with(31, 0));
  expect(fails(() => entries[0].data.get()).path).toEqual(["contents", "_crc"]);
  expect(entries[1].data.get()).toEqual(utf8("two"));
  const directory = Buffer.from(sample).indexOf("PK\x01\x02");
  expect(fails(() => read(sample.with(directory + 2, 9))).path.slice(0, 1)).toEqual(["entries"]);
  for (let end = 0; end < sample.length; end++) fails(() => read(sample.subarray(0, end)));
});

test("a size that disagrees with its data is refused", () => {
  expect(
    refuses(() => encode(zip, { comment: "", entries: [entry("a", "one", { size: 4 })] })).path.slice(0, 1),
  ).toEqual(["entries"]);
});

test("obeys the laws", () => checkLaws(zip, { examples: [sample], numRuns: 0, seed: 1, mustWrite: true }));

test("an archive of 5 GiB is listed, and one file taken out, from a few pages", async (context) => {
  needs(context, "python3");
  // The large file is a hole, so it takes no room on the disk.
  run(
    "python3",
    "-c",
    `
import zipfile
with zipfile.ZipFile("huge.zip", "w") as z:
    z.writestr("hole", b"")
    z.filelist[0].file_size = z.filelist[0].compress_size = 5 << 30
    z.start_dir += 5 << 30
    for i in range(500): z.writestr(f"file {i}", f"text {i}", zipfile.ZIP_DEFLATED)
`,
  );
  const path = join(folder, "huge.zip");
  expect(statSync(path).size).toBeGreaterThan(5 * 2 ** 30);
  expect((await unzip(path)).split("\n", 2)).toEqual(["  5368709120  hole", "           6  file 0"]);
  let read = 0;
  const onProgress = (bytesRead) => {
    read = bytesRead;
  };
  expect(await unzip(path, "file 77", onProgress)).toEqual(utf8("text 77"));
  expect(read).toBeLessThan(2 ** 20);
});
