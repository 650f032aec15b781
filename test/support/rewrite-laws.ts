import { attempt, parse, safeParse, slice, string, tuple, u8, untilEnd, within } from "nomkit";
import { EncodeError, edit, encode, rewrite } from "nomkit/write";
import { assertSame, type Case, type Data, LIMITS, type Property } from "./cases.js";
import { show } from "./vocabulary.js";
import { assertReadsAs, outcomeOf, SHALLOW, valuesOf } from "./writer-laws.js";

/** As much of a case's input as its grammar reads on its own, if there is such a part. */
function originalOf({ parser, input }: Case): Data | undefined {
  const result = attempt(parser, slice(input, LIMITS));
  const original = result.ok ? input.slice(0, result.rest.offset) : undefined;
  return original !== undefined && safeParse(parser, slice(original, LIMITS)).ok ? original : undefined;
}

const rewriting = (original: Data) => (parser, value, options) => rewrite(parser, original, value, options);

/** The values of the inputs that each grammar has had so far. They are edits that are known to have bytes. */
const earlierValues = new WeakMap<object, unknown[]>();

function remember({ parser }: Case, original: Data): unknown[] {
  const earlier = earlierValues.get(parser) ?? [];
  earlierValues.set(parser, [...earlier, parse(parser, slice(original, LIMITS))]);
  return earlier;
}

export const rewritesReadBack: Property = {
  name: "rewrite gives an unchanged value its old input, and a changed one reads back or is refused",
  restrictions: { regex: true },
  check(sample) {
    const { parser } = sample;
    const original = originalOf(sample);
    if (original === undefined) return;
    const before = show(original);
    assertSame(
      "the unchanged value",
      show(rewrite(parser, original, parse(parser, slice(original, LIMITS)), SHALLOW)),
      before,
    );
    const [, ...disturbed] = valuesOf({ ...sample, input: original });
    if (disturbed.length === 0) return;
    for (const value of [...disturbed, ...remember(sample, original)]) {
      const outcome = outcomeOf(rewriting(original), parser, value);
      // The functions of random grammars take any value, so a TypeError is the library's own.
      if (outcome instanceof EncodeError && /a function threw \((?!.*(ref\.map|a string|bits\())/.test(outcome.message))
        throw new Error(`rewriting ${before} with ${show(value)} throws ${outcome.cause.stack}`);
      if (outcome instanceof EncodeError) continue;
      const read = parse(parser, slice(outcome, SHALLOW));
      assertReadsAs(`parsing the rewritten ${show(outcome)}`, read, value, sample.source);
    }
    assertSame("the original afterwards", show(original), before);
  },
};

export const rewritesWhatEncodeWrites: Property = {
  name: "rewrite takes a reversible grammar from any of its values to any other",
  restrictions: { reversible: true },
  check(sample) {
    const { parser } = sample;
    const original = originalOf(sample);
    if (original === undefined) return;
    for (const value of remember(sample, original)) {
      if (outcomeOf(encode, parser, value) instanceof EncodeError) continue;
      const outcome = outcomeOf(rewriting(original), parser, value);
      if (outcome instanceof EncodeError) throw new Error(`${show(value)} is refused: ${outcome.message}`);
    }
  },
};

export const refusalsNameHiddenBytes: Property = {
  name: "what encode writes, rewrite writes, or it refuses by naming the hidden bytes at stake",
  restrictions: { regex: true },
  check(sample) {
    const { parser } = sample;
    const original = originalOf(sample);
    if (original === undefined) return;
    for (const value of [...remember(sample, original), ...valuesOf({ ...sample, input: original })]) {
      // The bytes that `encode` writes need not be read the same way as a string.
      const encoded = outcomeOf(encode, parser, value);
      if (encoded instanceof EncodeError || !readsAsText(sample, encoded, value)) continue;
      const outcome = outcomeOf(rewriting(original), parser, value);
      if (outcome instanceof EncodeError && !/would drop the .*hidden (bytes|bits)/.test(outcome.message))
        throw new Error(`${show(value)} is refused: ${outcome.message}`);
    }
  },
};

function readsAsText({ parser, input }: Case, bytes: Uint8Array, value: unknown): boolean {
  const result = typeof input === "string" && safeParse(parser, slice(new TextDecoder().decode(bytes), SHALLOW));
  return !result || (result.ok && show(result.value) === show(value));
}

/** An unchanged value is given back without being written. In a pair with a byte that changes, it has to be. */
export const unchangedPartsStay: Property = {
  name: "a part whose value is unchanged keeps its bytes beside one that changes, and when it moves",
  check(sample) {
    const original = originalOf(sample);
    if (typeof original !== "object" || original.length > 200 || /\bat(Last)?\(/.test(sample.source)) return;
    const file = untilEnd(tuple(string(u8), within(u8, sample.parser)));
    const [part, before] = [[original.length, ...original], [0]];
    const bytes = Uint8Array.from([...before, ...part, 1, 120, ...part]);
    const read = safeParse(file, slice(bytes, LIMITS));
    if (!read.ok) return;
    const [[, first], second] = read.value;
    const moved = Uint8Array.from([1, 120, ...part, 2, 121, 122, ...part]);
    // A value may say where it stands.
    if (show(safeParse(file, slice(moved, LIMITS)).value) !== show([second, ["yz", first]])) return;
    const expected = show(moved);
    assertSame("rewrite", show(rewrite(file, bytes, [second, ["yz", first]], SHALLOW)), expected);
    const swap = (all) => all.reverse()[1].fill("yz", 0, 1);
    assertSame("edit", show(edit(file, bytes, swap, SHALLOW)), expected);
  },
};
