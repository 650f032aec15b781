// Holds the writer to release 1.0.0.
import { encode } from "nomkit/write";
import type { Property } from "../support/cases.js";
import { show } from "../support/vocabulary.js";
import { outcomeOf, SHALLOW, valuesOf } from "../support/writer-laws.js";
import { loadRelease } from "./libraries.js";

/** Where two tokens need something between them, the release wrote every optional part. Now only those needed are. */
const isCorrection = (source: string, before: Uint8Array, now: Uint8Array | Error) =>
  now instanceof Uint8Array && now.length < before.length && /opt\(|text\./.test(source);

export async function writesWhatTheReleaseWrote(): Promise<Property> {
  const release = await loadRelease("1d8fc4b");
  return {
    name: "what release 1.0.0 wrote is still written, to the same bytes",
    restrictions: { released: true },
    check(sample) {
      const old = release.build(sample.source);
      for (const value of valuesOf(sample)) {
        let before: Uint8Array;
        try {
          before = release.encode(old, value, SHALLOW);
        } catch {
          continue;
        }
        const now = outcomeOf(encode, sample.parser, value);
        if (show(now) === show(before) || isCorrection(sample.source, before, now)) continue;
        throw new Error(`${show(value)} was ${show(before)}, and is ${now instanceof Error ? now.message : show(now)}`);
      }
    },
  };
}
