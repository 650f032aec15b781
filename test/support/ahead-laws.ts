import { context, iterate, slice } from "nomkit";
import { attach } from "nomkit/ahead";
import { createDecoder } from "nomkit/stream";
import { EncodeError, encode } from "nomkit/write";
import { assertSame, type Case, type Data, LIMITS, onEngine, type Property, randomLimits, showError } from "./cases.js";
import { outcome, rawOutcome } from "./engine-laws.js";
import { inner, writerModule } from "./inner.js";
import { build, show } from "./vocabulary.js";
import { outcomeOf, SHALLOW, valuesOf } from "./writer-laws.js";

const { nodeOfParser } = await inner("ahead/parsers");
const { compileModule } = await inner("ahead/index");
const { Slice } = await inner("core/slice");
const { engines } = await inner("run/engines");
const { interpret } = await inner("kinds/support/interpret");
const { nodeOf, runnerOf } = await inner("run/parser");
const { writing } = await writerModule("engine");
const { sourceOfStep } = await writerModule("source");

/** How often attached code has run. */
export const runs = { readers: 0, writers: 0 };

const counting = (kind: keyof typeof runs, run) => (first, second) => {
  runs[kind]++;
  return run(first, second);
};

/** Runs a compiled module as if it had imported `grammar`. The tests of the package import such modules for real. */
export function runModule(code: string, grammar: object): void {
  const attachCounting = (version, path, { readers, writers, ...rest }) =>
    attach(version, path, {
      ...rest,
      readers: (things) =>
        readers(things).map(([node, unit, step]) => [node, unit, Object.assign(counting("readers", step), step)]),
      writers: Object.fromEntries(
        Object.entries(writers).map(([key, link]) => [key, (things) => counting("writers", link(things))]),
      ),
    });
  new Function("attach", "grammar", `"use strict";${code.replace(/\n(im|ex)port [^\n]*/g, "")}`)(
    attachCounting,
    grammar,
  );
}

/** Runs `run` without the compilers. Throws if a step of a plan lacks the code that the compiler would have made. */
export function withoutCompilers<T>(run: () => T): T {
  const [{ compile }, { compileStep }] = [engines, writing];
  const missing = [];
  engines.compile = undefined;
  writing.compileStep = (step) => void (sourceOfStep(step) && missing.push(step));
  try {
    const result = onEngine("always", run);
    if (missing.length === 0) return result;
    throw new Error(
      `no writer is attached for a "${missing[0].op}" step of a ${missing[0].node.kind} node. Either src/ahead/writers.ts ` +
        "does not reach it, or it holds something that changes as it runs, which src/run/inventory.ts must pass over",
    );
  } finally {
    [engines.compile, writing.compileStep] = [compile, compileStep];
  }
}

function recordsOf(parser, input: Data): string {
  const records = [];
  const readers = [
    () => {
      for (const record of iterate(parser, slice(input, LIMITS))) records.push(record);
    },
    () => {
      const decoder = createDecoder(parser, (record) => records.push(show(record)), LIMITS);
      for (let at = 0; at < input.length; at += 3) decoder.push(input.slice(at, at + 3));
      decoder.end();
    },
  ];
  for (const read of readers) {
    try {
      read();
    } catch (error) {
      records.push(showError(error));
    }
  }
  return show(records);
}

const twins = new WeakMap();

/** A plain function is no parser to compile, but it can be part of one. */
const asParser = (parser) => (nodeOfParser(parser) ? parser : context("plain", parser));

/** A case's parser, and a new one from the same source with the code attached that was compiled from the first. */
function twinsFor({ parser: used, source }: Case) {
  if (!twins.has(used)) {
    const [parser, twin] = [used, build(source)].map(asParser);
    engines.attached = undefined;
    runModule(compileModule({ parser }, "./grammar.js").code, { parser: twin });
    twins.set(used, { parser, twin, attached: engines.attached });
    engines.attached = undefined;
  }
  return twins.get(used);
}

export const aheadOfTimeAgrees: Property = {
  name: "a module compiled ahead of time reads and writes alike",
  restrictions: { regex: true },
  check(sample) {
    const { source, input, random } = sample;
    const { parser, twin, attached } = twinsFor(sample);
    const compare = (what: string, run: (parser) => string, expected = onEngine("never", () => run(parser))) => {
      engines.attached = attached;
      try {
        assertSame(
          what,
          withoutCompilers(() => run(twin)),
          expected,
        );
      } finally {
        engines.attached = undefined;
      }
    };

    const { unit } = Slice.open(input);
    const mayBePartial = !source.includes("regex");
    const limited = slice(input, { ...randomLimits(random), partial: mayBePartial && random.oneIn(3) });
    const before = runs.readers;
    const raw = onEngine("never", () => rawOutcome(interpret(nodeOf(parser), unit), limited));
    compare("the attached step", (one) => rawOutcome(runnerOf(one).step(unit, 0), limited), raw);
    // A bare primitive is its own twin, and keeps what another property has compiled for it.
    if (runs.readers === before && twin !== parser) throw new Error("no attached reader ran");
    compare("the parser", (one) => outcome(one, limited));
    // What `complete` gives in a stream depends on where the chunks end.
    if (mayBePartial && !source.includes("complete")) compare("its records", (one) => recordsOf(one, input));

    const options = { ...SHALLOW, round: random.oneIn(4), maxBytes: random.pick([4, 2 ** 20, 2 ** 20]) };
    for (const value of onEngine("never", () => valuesOf(sample))) {
      compare(`writing ${show(value)} with ${show(options)}`, (one) => {
        const written = outcomeOf(encode, one, value, options);
        if (!(written instanceof EncodeError)) return show(written);
        // Where in a discarded part the limit is met depends on whether its bytes are kept from an earlier call.
        return written.message.includes("raise maxBytes") ? "too long" : `${written.message} ${show(written.path)}`;
      });
    }
  },
};
