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

/** Whether the last passes have each added as much, and more than wider offsets could. Then a target chases itself. */
function diverges(lengths: readonly number[]): boolean {
  const steps = lengths
    .slice(-5)
    .map((length, index, last) => length - last[index - 1])
    .slice(1);
  return steps.length === 4 && steps.every((step) => step > 16 && step === steps[0]);
}

export interface Layout {
  /** Absent after a refusal, which the writer then holds. */
  readonly bytes: Uint8Array<ArrayBuffer> | undefined;
  readonly writer: Writer;
}

/** Writes with one new writer after another, until what each assumed of sizes and offsets is true. */
export function inPasses(newWriter: () => Writer, write: (writer: Writer) => boolean): Layout {
  let before = new Findings();
  const lengths: number[] = [];
  for (let count = 1; ; count++) {
    const writer = newWriter();
    const pass = new Pass(before, count >= MOST_EXACT_PASSES);
    writer.layout.pass = pass;
    writer.unsure ||= count > 1;
    if (write(writer)) {
      const isLast = count === (writer.choices.generation ? MOST_GENERATING_PASSES : MOST_PASSES);
      lengths.push(writer.out.length);
      if (!writer.layout.stale || isLast || diverges(lengths)) return { bytes: writer.out.finish(), writer };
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
