// Lists a ZIP archive of any size, or writes one of its files to standard output. It reads little besides that file.
//   npx tsx examples/streams/unzip.ts <archive> [name]
import { open } from "node:fs/promises";
import { parseFile } from "nomkit/stream";
import { zip } from "../zip.js";

/** The listing of an archive, or the data of the file with this name. */
export async function unzip(
  path: string,
  name?: string,
  onProgress?: (bytesRead: number) => void,
): Promise<string | Uint8Array> {
  const file = await open(path);
  try {
    const { entries } = await parseFile(zip, file, { onProgress });
    if (name === undefined)
      return entries.map((entry) => `${String(entry.size).padStart(12)}  ${entry.name}\n`).join("");
    const entry = entries.find((one) => one.name === name);
    if (!entry) throw new Error(`${path} has no file named ${name}`);
    return await entry.data.load();
  } finally {
    await file.close();
  }
}

if (process.argv[1] === import.meta.filename) process.stdout.write(await unzip(process.argv[2], process.argv[3]));
