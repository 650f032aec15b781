// Copies of short runs of bytes. For those, making a view costs more than the copy does.

export function copy(source: Uint8Array, start: number, end: number, target: Uint8Array, at: number): void {
  const length = end - start;
  if (length === source.length && length > 12) target.set(source, at);
  else if (length > 32) target.set(source.subarray(start, end), at);
  else for (let from = start, to = at; from < end; ) target[to++] = source[from++];
}

/** A view is kept for each length up to this. */
const LONGEST_VIEWED = 512;

/** A view of the start of a buffer. `prefixes` keeps the short ones by length, and at 0 the latest of the others. */
export function prefixOf(buffer: Uint8Array, length: number, prefixes: Uint8Array[]): Uint8Array {
  const index = length <= LONGEST_VIEWED ? length : 0;
  if (prefixes[index]?.length !== length) prefixes[index] = buffer.subarray(0, length);
  return prefixes[index];
}

/** A new array with a part of a buffer. Most results are a prefix of it. */
export function sliceOf(
  buffer: Uint8Array<ArrayBuffer>,
  start: number,
  end: number,
  prefixes: Uint8Array[],
): Uint8Array<ArrayBuffer> {
  if (start === 0 && end <= LONGEST_VIEWED) return new Uint8Array(prefixOf(buffer, end, prefixes));
  if (end - start > 16) return buffer.slice(start, end);
  const result = new Uint8Array(end - start);
  copy(buffer, start, end, result, 0);
  return result;
}
