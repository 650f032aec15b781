import { type Source, viewOf } from "../../core/source.js";
import type { OpenFile } from "./open.js";

/** A stretch of the file in memory. Its bytes never change, since values are views of them. */
export type Window = Source & { readonly data: Uint8Array };

export const covers = (window: Window | undefined, start: number, end: number): window is Window =>
  window !== undefined && window.base <= start && end <= window.base + window.end;

export interface PageSettings {
  readonly pageSize: number;
  readonly maxCacheBytes: number;
  readonly signal: AbortSignal | undefined;
  readonly onProgress: ((bytesRead: number) => void) | undefined;
}

/** A long value is read in parts of about this size, so that progress is seen and a signal is heard. */
const LONGEST_READ = 2 ** 20;

/** Gives windows on a file, and keeps the pages that were used last. */
export class Pages {
  bytesRead = 0;
  /** By index, the least recently used first. */
  readonly #cache = new Map<number, Window>();
  readonly #arriving = new Map<number, Promise<Window>>();
  readonly #bases = new WeakMap<ArrayBufferLike, number>();

  constructor(
    private readonly file: OpenFile,
    /** The whole file as a source without data. Windows are copies of it. */
    readonly source: Source,
    readonly settings: PageSettings,
  ) {}

  /** The page that holds an offset, if it is in memory. */
  pageAt(offset: number): Window | undefined {
    const index = Math.floor(offset / this.settings.pageSize);
    const page = this.#cache.get(index);
    if (page && this.#cache.delete(index)) this.#cache.set(index, page);
    return page;
  }

  /** Where bytes lie in the file, or -1 if they are not a view of a window. */
  offsetOf({ buffer, byteOffset }: Uint8Array): number {
    const base = this.#bases.get(buffer);
    return base === undefined ? -1 : base + byteOffset;
  }

  /** A window that covers a stretch. What `known` holds of its beginning is not read again. */
  async load(start: number, end: number, known?: Window): Promise<Window> {
    const { pageSize } = this.settings;
    const index = Math.floor(start / pageSize);
    if (end > start && end <= (index + 1) * pageSize) return this.#page(index);
    const bytes = new Uint8Array(end - start);
    for (let at = start; at < end; ) {
      let part = covers(known, at, at + 1) ? known : this.pageAt(at);
      // Whole pages in the middle go straight to their place, and leave the cache alone.
      const wholePages = Math.floor(Math.min(end - 1 - at, LONGEST_READ) / pageSize);
      if (!part && at % pageSize === 0 && wholePages > 0) {
        await this.#read(viewOf(bytes, at - start, at - start + wholePages * pageSize), at);
        at += wholePages * pageSize;
        continue;
      }
      part ??= await this.#page(Math.floor(at / pageSize));
      const stop = Math.min(end, part.base + part.end);
      bytes.set(viewOf(part.data, at - part.base, stop - part.base), at - start);
      at = stop;
    }
    return this.#windowOf(bytes, start);
  }

  #windowOf(data: Uint8Array, base: number): Window {
    this.#bases.set(data.buffer, base);
    return Object.assign(this.source.copy(), { data, base, end: data.length, landmarks: undefined });
  }

  /** Handles that load at the same time share the read of a page. */
  #page(index: number): Window | Promise<Window> {
    const known = this.pageAt(index * this.settings.pageSize) ?? this.#arriving.get(index);
    if (known) return known;
    const arriving = this.#fetch(index).finally(() => this.#arriving.delete(index));
    this.#arriving.set(index, arriving);
    return arriving;
  }

  async #fetch(index: number): Promise<Window> {
    const { pageSize, maxCacheBytes } = this.settings;
    const base = index * pageSize;
    const bytes = new Uint8Array(Math.min(pageSize, this.file.size - base));
    await this.#read(bytes, base);
    const page = this.#windowOf(bytes, base);
    this.#cache.set(index, page);
    if (this.#cache.size * pageSize > maxCacheBytes) this.#cache.delete(this.#cache.keys().next().value as number);
    return page;
  }

  async #read(target: Uint8Array, offset: number): Promise<void> {
    const { signal, onProgress } = this.settings;
    await unlessAborted(signal, () => this.file.fill(target, offset));
    this.bytesRead += target.length;
    onProgress?.(this.bytesRead);
    signal?.throwIfAborted();
  }
}

/** Throws the signal's reason as soon as it has one, even if the job never ends. */
export function unlessAborted<T>(signal: AbortSignal | undefined, job: () => Promise<T>): Promise<T> {
  if (!signal) return job();
  return new Promise((resolve, reject) => {
    signal.throwIfAborted();
    const onAbort = (): void => reject(signal.reason);
    signal.addEventListener("abort", onAbort);
    job()
      .finally(() => signal.removeEventListener("abort", onAbort))
      .then(resolve, reject);
  });
}
