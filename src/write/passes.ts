import { Findings, Pass } from "./spaces.js";
import type { Writer } from "./writer.js";

/** Padding or an offset after a prefix of variable width can change that prefix, so the layout is repeated until it holds. */
const MOST_PASSES = 24;
const MOST_EXACT_PASSES = 16;
/** Other offsets may lead to other random choices, and then another input is the quicker way to one that holds. */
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
