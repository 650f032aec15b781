// The fixed-point iteration for bytes that depend on a layout which is not known until they are written.

import { Findings, Pass } from "./spaces.js";
import type { Writer } from "./writer.js";

/**
 * Padding or an offset after a varint length can change that length's width. Few layouts need more than three passes.
 */
const MOST_PASSES = 24;
/** From this pass on a heap may start a few bytes late, which ends an oscillation. */
const MOST_EXACT_PASSES = 16;
/** In a test input new offsets may change the random choices, so it is quicker to start on another input. */
const MOST_GENERATING_PASSES = 5;

export interface Layout {
  /** Absent after a refusal, which the writer then holds. */
  readonly bytes: Uint8Array<ArrayBuffer> | undefined;
  readonly writer: Writer;
}

/** Writes with one new writer after another, until what each assumed of sizes and offsets is true. */
export function inPasses(newWriter: () => Writer, write: (writer: Writer) => boolean): Layout {
  let before = new Findings();
  for (let count = 1; ; count++) {
    const writer = newWriter();
    const pass = new Pass(before, count >= MOST_EXACT_PASSES);
    writer.layout.pass = pass;
    writer.unsure ||= count > 1;
    if (write(writer)) {
      if (!writer.layout.stale || count === (writer.choices.generation ? MOST_GENERATING_PASSES : MOST_PASSES))
        return { bytes: writer.out.finish(), writer };
      before = pass.found;
      continue;
    }
    const { fault } = pass.found;
    if (!fault || writer.choices.generation) return { bytes: undefined, writer };
    const blaming = newWriter();
    blaming.layout.pass = new Pass(before, pass.allowsGaps, fault);
    write(blaming);
    return { bytes: undefined, writer: blaming };
  }
}
