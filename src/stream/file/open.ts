import { describe } from "../../core/describe.js";
import { dataOf } from "../../core/source.js";

/** The part of a `Blob` or a `File` that is used. */
interface BlobLike {
  readonly size: number;
  slice(start: number, end: number): { arrayBuffer(): Promise<ArrayBuffer> };
}

/** Node's `FileHandle`. With its `read` in the union, one written inline would get no types for its parameters. */
interface HandleLike {
  readonly fd: number;
  stat(): Promise<{ size: number; isFile(): boolean }>;
}

interface ReadableHandle extends HandleLike {
  read(buffer: Uint8Array, offset: number, length: number, position: number): Promise<{ bytesRead: number }>;
}

interface Ranges {
  readonly size: number;
  /** Gives exactly `length` bytes. It is never asked for any past `size`. */
  read(offset: number, length: number): Promise<Uint8Array | ArrayBufferLike | DataView>;
}

/**
 * What `parseFile` reads: a `Blob` or a `File`, a Node `FileHandle`, or a size and a function that reads a range.
 *
 * @example
 * const zeros: FileSource = { size: 2 ** 40, read: async (_offset, length) => new Uint8Array(length) };
 */
export type FileSource = BlobLike | HandleLike | Ranges;

/** One face for every kind of file. */
export interface OpenFile {
  readonly size: number;
  /** Fills `target` with the bytes at an offset, or throws an error that says why not. */
  fill(target: Uint8Array, offset: number): Promise<void>;
}

/** Reads into `target`, and gives the number of bytes that there were. */
type Read = (target: Uint8Array, offset: number) => Promise<number>;

const copying =
  (read: Ranges["read"]): Read =>
  async (target, offset) => {
    const given = await read(offset, target.length);
    const bytes = dataOf(given);
    if (!(bytes instanceof Uint8Array)) throw new TypeError(`read must give bytes, not ${describe(given)}`);
    // The caller may use its buffer again.
    if (bytes.length === target.length) target.set(bytes);
    return bytes.length;
  };

/** The system may give less than it is asked for. Only a read of nothing means the end. */
const inParts =
  (handle: ReadableHandle): Read =>
  async (target, offset) => {
    let filled = 0;
    while (filled < target.length) {
      const { bytesRead } = await handle.read(target, filled, target.length - filled, offset + filled);
      if (!(bytesRead > 0)) break;
      filled += bytesRead;
    }
    return filled;
  };

function checked(size: number, read: Read): OpenFile {
  if (!Number.isSafeInteger(size) || size < 0)
    throw new RangeError(`a file's size must be a whole number of 0 or more, not ${describe(size)}`);
  const fill = async (target: Uint8Array, offset: number): Promise<void> => {
    const what = `cannot read ${target.length} bytes at offset ${offset} of the file`;
    const count = await read(target, offset).catch((cause) => {
      throw new Error(`${what}: ${cause instanceof Error ? cause.message : describe(cause)}`, { cause });
    });
    if (count > target.length) throw new Error(`${what}: the read gave ${count}, which is too many`);
    if (count < target.length)
      throw new Error(`${what}: the read was short and gave ${count}; the file may have shrunk from ${size} bytes`);
  };
  return { size, fill };
}

export async function openFile(file: FileSource): Promise<OpenFile> {
  const has = (method: string): boolean => typeof (file as unknown as Record<string, unknown>)?.[method] === "function";
  if (has("read") && "size" in file) {
    return checked(
      file.size,
      copying((offset, length) => (file as Ranges).read(offset, length)),
    );
  }
  if (has("read") && has("stat")) {
    const stats = await (file as HandleLike).stat();
    if (stats.isFile()) return checked(stats.size, inParts(file as ReadableHandle));
    throw new TypeError(
      "the handle is not of a regular file; use parseStream for a pipe, or { size, read } for a device",
    );
  }
  if (has("slice") && has("arrayBuffer")) {
    const blob = file as BlobLike;
    return checked(
      blob.size,
      copying((offset, length) => blob.slice(offset, offset + length).arrayBuffer()),
    );
  }
  throw new TypeError(`a file is a Blob, a FileHandle or { size, read(offset, length) }, not ${describe(file)}`);
}
