import { type BigIntStats, statSync } from "node:fs";
import { readFile, stat, writeFile } from "node:fs/promises";
import { buffer } from "node:stream/consumers";
import { decode } from "nomkit/text";
import { messageOf, UsageError } from "./outcome.js";

export const STANDARD_INPUT = "-";

/** Gives a failure of the file system as a message that names the file. */
export async function withFile<T>(verb: string, path: string, use: (path: string) => Promise<T>): Promise<T> {
  try {
    return await use(path);
  } catch (error) {
    // The message is of the form "ENOENT: no such file or directory, open 'a.bin'".
    const [, code, words] = /^(E[A-Z]+): ([^,]+)/.exec(messageOf(error)) ?? [];
    const reason = code === "EISDIR" ? "it is a folder" : (words ?? messageOf(error));
    throw new UsageError(`Cannot ${verb} ${path}: ${reason}`);
  }
}

export async function readBytes(file: string): Promise<Uint8Array> {
  const bytes = await withFile("read", file, () => (file === STANDARD_INPUT ? buffer(process.stdin) : readFile(file)));
  return new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** 0 for standard input and for a pipe. */
export const sizeOf = async (file: string): Promise<number> =>
  file === STANDARD_INPUT ? 0 : (await withFile("read", file, (path) => stat(path))).size;

export async function writeText(path: string, text: string): Promise<void> {
  await withFile("write", path, () => writeFile(path, text));
  console.error(`Wrote ${path}`);
}

/** What the file system knows of a path, or `undefined` if that is nothing, for whatever reason. */
export function statsOf(path: string): BigIntStats | undefined {
  try {
    return statSync(path, { bigint: true });
  } catch {
    return undefined;
  }
}

export function refuseToOverwrite(output: string, inputs: readonly string[]): void {
  const target = statsOf(output);
  const isTarget = (input: string): boolean => {
    const stats = statsOf(input);
    return target?.isFile() === true && stats?.ino === target.ino && stats.dev === target.dev;
  };
  if (inputs.some(isTarget)) throw new UsageError(`Cannot write ${output}: this command reads it`);
}

export function checkEncoding(label: string): void {
  try {
    decode(new Uint8Array(0), label);
  } catch (error) {
    throw new UsageError(messageOf(error));
  }
}
