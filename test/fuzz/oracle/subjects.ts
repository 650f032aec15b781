// A subject is a grammar that either library can build afresh.
import { createRequire } from "node:module";
import { buildSync } from "esbuild";
import { type Data, type Kind, LIMITS } from "../../support/cases.js";
import { randomGrammar } from "../../support/grammars.js";
import type { Random } from "../../support/random.js";
import { root } from "../../support/snippets.js";
import type { Library } from "../libraries.js";
import { BEYOND_GENERATING, knownInputs } from "../seeds.js";
import { randomFormat, randomTextFormat } from "./formats.js";
import { randomJunction } from "./junctions.js";

export interface Subject {
  /** The grammar's source, or its file. */
  readonly title: string;
  readonly kind: Kind;
  build(library: Library): unknown;
  /** Limits that every call needs. */
  readonly limits?: object;
  /** Inputs that are known to be valid. */
  readonly seeds?: readonly Data[];
  /** Gives values where they are not to come from inputs. */
  readonly value?: (random: Random) => unknown;
  /** How many inputs to generate. */
  readonly samples: number;
}

const ofSource = (source: string, kind: Kind): Subject => ({
  title: source,
  samples: 5,
  kind,
  build: (library) => library.build(source),
});

export const formatSubject = (random: Random): Subject => ofSource(randomFormat(random), "binary");

export const textSubject = (random: Random): Subject =>
  ofSource(randomTextFormat(random), random.pick(["string", "utf-8"] as const));

export function junctionSubject(random: Random, release: Library): Subject {
  const { source, value } = randomJunction(random, release);
  return { ...ofSource(source, "binary"), value, samples: 0 };
}

/** Any nesting of any combinators, whether or not it can be written. */
export function grammarSubject(random: Random): Subject {
  const mode = random.pick(["bytes", "bytes", "bytes", "text", "bits"] as const);
  const kind = mode === "text" ? random.pick(["string", "utf-8"] as const) : "binary";
  const source = randomGrammar(random, mode, {
    regex: kind === "string",
    reversible: mode !== "text" && random.oneIn(4),
  });
  return {
    ...ofSource(source, kind),
    // Many of these have no valid input, and the search for one takes seconds.
    samples: random.oneIn(4) ? 3 : 0,
    // Its alternatives share recursive prefixes, so reading takes time exponential in the depth.
    limits: source.includes("recursive") ? { maxDepth: LIMITS.maxDepth } : undefined,
  };
}

const requireBuiltIn = createRequire(import.meta.url);

/** An example is bundled as CommonJS, so that it can be run again and again with either library as "nomkit". */
export function exampleSubject(name: string, release: Library): Subject {
  const title = `examples/${name}.ts`;
  const options = { absWorkingDir: root, bundle: true, packages: "external", format: "cjs", write: false } as const;
  const [{ text }] = buildSync({ ...options, platform: "node", entryPoints: [`./${title}`] }).outputFiles;
  const run = new Function("module", "require", text);
  const load = (library: Library) => {
    const module = { exports: undefined };
    run(module, (entry: string) => library.modules[entry] ?? requireBuiltIn(entry));
    return module.exports;
  };
  const build = (library: Library) => load(library).grammar;
  const kind = load(release).prepare ? "string" : "binary";
  return { title, kind, build, seeds: knownInputs(name), samples: BEYOND_GENERATING.includes(name) ? 0 : 2 };
}
