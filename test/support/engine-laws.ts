import { attempt, formatError, ParseError, parse, slice } from "nomkit";
import { assertSame, type Data, onEngine, type Property, randomLimits, showError } from "./cases.js";
import { inner } from "./inner.js";
import { show } from "./vocabulary.js";

const { compile } = await inner("compile/index");
const { FAIL } = await inner("core/cursor");
const { Slice } = await inner("core/slice");
const { Tracker } = await inner("core/tracker");
const { interpret, interpretTracked } = await inner("kinds/support/interpret");
const { execute } = await inner("run/execute");
const { nodeOf } = await inner("run/parser");

export function outcome(parser, input): string {
  const result = attempt(parser, input);
  if (result.ok) return `${show(result.value)} up to ${result.rest.offset}`;
  return `${showError(result.error)}\n${formatError(result.error)}`;
}

function wholeOutcome(parser, input): string {
  try {
    return show(parse(parser, input));
  } catch (error) {
    if (error instanceof ParseError) return showError(error);
    throw error;
  }
}

/** The same bytes in the middle of a larger buffer, which shows any read outside the view. */
function embedded(input: Data): Data {
  return typeof input === "string" ? input : Uint8Array.of(1, 97, 1, ...input, 97, 0, 1, 0).subarray(3, -4);
}

/** What a step itself does. The public calls hide a wrong failure, because they run the interpreter to explain it. */
export function rawOutcome(step, input, tracked = false): string {
  const cursor = Slice.open(input);
  if (tracked) cursor.tracker = new Tracker(interpretTracked);
  const value = execute(step, cursor);
  const counted = [cursor.work?.spent ?? 0, cursor.work?.repeated ?? 0];
  const state = show([...counted, cursor.stop, cursor.end, cursor.partial, cursor.depth, cursor.unit, cursor.frame]);
  if (value !== FAIL) return `${show(value)} up to ${cursor.pos} ${state}`;
  return `failure ${cursor.stop === "incomplete" ? cursor.needed : ""} ${state}`;
}

const compiledByUnit = [new WeakMap(), new WeakMap()];

export const enginesAgree: Property = {
  name: "the engines agree",
  restrictions: { regex: true },
  check({ parser, source, input: whole, random }) {
    const node = nodeOf(parser);
    const { unit } = Slice.open(whole);
    const compiled = compiledByUnit[unit];
    const limits = randomLimits(random);
    if (!compiled.has(node)) compiled.set(node, compile(node, unit));
    for (const data of [whole, whole.slice(0, random.below(whole.length))]) {
      for (const partial of source.includes("regex") ? [false] : [false, true]) {
        const [input, inBuffer] = [data, embedded(data)].map((each) => slice(each, { ...limits, partial }));
        const where = `on ${partial ? "partial" : "complete"} ${show(data)} with ${show(limits)}`;
        const expected = onEngine("never", () => outcome(parser, input));
        const raw = onEngine("never", () => rawOutcome(interpret(node, unit), input));
        assertSame(`the tracked run ${where}`, rawOutcome(interpretTracked(node, unit), input, true), raw);
        onEngine("always", () => {
          assertSame(`generated code ${where}`, rawOutcome(compiled.get(node).step, inBuffer), raw);
          assertSame(`the compiled parser ${where}`, outcome(parser, inBuffer), expected);
        });
      }
      // Only input without options takes the shortcut of `parse`.
      const plain = (input: Data) => () => wholeOutcome(parser, input);
      if (typeof data !== "string" && compiled.get(node).whole)
        assertSame(`all of ${show(data)}`, onEngine("always", plain(embedded(data))), onEngine("never", plain(data)));
    }
  },
};

/** The part of an answer that more input may not change. What an error found can grow with the input. */
function verdict(result): string {
  return result.ok ? `${show(result.value)} up to ${result.rest.offset}` : result.error.kind;
}

export const partialAnswersStand: Property = {
  name: "an answer on partial input stands",
  restrictions: { noComplete: true },
  check({ parser, input, random }) {
    const limits = randomLimits(random);
    const run = (length: number, partial = true) =>
      attempt(parser, slice(input.slice(0, length), { ...limits, partial }));
    let answer: string | undefined;
    let awaited = 0;
    for (let length = 0; length <= input.length; length++) {
      const result = run(length);
      // Outside `iterate` and streams these two are multiples of the input's length, so more input may lift them.
      if (!answer && !result.ok && /maxAmplification|maxBacktrack/.test(showError(result.error))) continue;
      const where = `the first ${length}`;
      if (length < awaited) assertSame(`${where}, where ${awaited} were needed,`, verdict(result), "incomplete");
      if (answer === undefined && !result.ok && result.error.kind === "incomplete") {
        if (!(result.error.needed >= 1)) throw new Error(`${where} need ${result.error.needed} more`);
        awaited = Math.max(awaited, length + result.error.needed);
        continue;
      }
      answer ??= verdict(result);
      assertSame(`${where}, partial,`, verdict(result), answer);
      assertSame(`${where}, complete,`, verdict(run(length, false)), answer);
    }
    if (verdict(run(input.length, false)) === "incomplete") throw new Error("complete input is incomplete");
  },
};
