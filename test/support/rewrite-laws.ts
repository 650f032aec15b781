import { attempt, parse, safeParse, slice } from "nomkit";
import { EncodeError, encode, rewrite } from "nomkit/write";
import { assertSame, type Case, type Data, LIMITS, type Property } from "./cases.js";
import { show } from "./vocabulary.js";
import { outcomeOf, SHALLOW, valuesOf, withoutAbsent } from "./writer-laws.js";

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
      assertSame(`parsing the rewritten ${show(outcome)}`, show(withoutAbsent(read)), show(withoutAbsent(value)));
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
