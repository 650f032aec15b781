import type { Writer } from "./writer.js";

/** Padding after a prefix of variable width can change that prefix, so the layout is repeated until it holds. */
const MOST_PASSES = 8;

export interface Layout {
  /** Absent after a refusal, which the writer then holds. */
  readonly bytes: Uint8Array<ArrayBuffer> | undefined;
  readonly writer: Writer;
}

/** Writes with one new writer after another, until the sizes assumed for holes are good enough for what follows them. */
export function inPasses(newWriter: () => Writer, write: (writer: Writer) => boolean): Layout {
  let before: number[] = [];
  for (let pass = 1; ; pass++) {
    const writer = newWriter();
    const now: number[] = [];
    writer.holeSizes = { before, now };
    writer.unsure ||= pass > 1;
    if (!write(writer)) return { bytes: undefined, writer };
    if (!writer.stale || pass === MOST_PASSES) return { bytes: writer.out.finish(), writer };
    before = now;
  }
}
