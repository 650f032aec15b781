// Copies of short runs of bytes, for which the built-in ones cost more to call than to run.

export function copy(source: Uint8Array, start: number, end: number, target: Uint8Array, at: number): void {
  // A view costs more than a short loop does.
  if (end - start > 32) target.set(end - start === source.length ? source : source.subarray(start, end), at);
  else for (let from = start, to = at; from < end; ) target[to++] = source[from++];
}

export function sliceOf(buffer: Uint8Array<ArrayBuffer>, start: number, end: number): Uint8Array<ArrayBuffer> {
  // Up to 64 bytes V8 keeps an array on its own heap, where filling it by hand is quickest.
  if (end - start > 64) return buffer.slice(start, end);
  const result = new Uint8Array(end - start);
  for (let i = 0; i < result.length; i++) result[i] = buffer[start + i];
  return result;
}
