// A case is a random grammar with inputs that get deep into it.
import { attempt, configure, ParseError, slice } from "nomkit";
import { type Restrictions, randomGrammar } from "./grammars.js";
import { Random } from "./random.js";
import { build, show } from "./vocabulary.js";

export type Data = Uint8Array | string;

/** Low enough that random recursion and random counts reach them quickly. */
export const LIMITS = { maxDepth: 7, maxAmplification: 1 };

/** Limits that inputs of a few bytes reach. Two are multiples of the length + 1,024, and so must be fractions. */
export const randomLimits = (random: Random) => ({
  maxDepth: random.pick([1, 2, 3, 7, 7, 7]),
  maxAmplification: random.oneIn(2) ? 1 : random.below(24) / 1030,
  maxBacktrack: random.oneIn(2) ? 1 : random.below(12) / 1030,
});

const PIECES = ["a", "a", "b", "ab", "A", ",", ",", "1", "1", "2", "0", "é", "😀", " ", "\n", "\r\n", "-", ".", "e"];
const OCTETS = [0, 0, 0, 1, 1, 1, 2, 2, 3, 4, 97, 98, 44, 0x80, 0xc3, 0xff];

function piece(random: Random, kind: Kind): Data {
  if (kind === "string") return random.oneIn(40) ? random.pick(["\ud83d", "\ude00"]) : random.pick(PIECES);
  if (kind === "utf-8" ? !random.oneIn(20) : random.oneIn(5)) return new TextEncoder().encode(random.pick(PIECES));
  return Uint8Array.of(random.oneIn(10) ? random.below(256) : random.pick(OCTETS));
}

export const join = (parts: Data[]): Data =>
  typeof parts[0] === "string" ? parts.join("") : Uint8Array.from(parts.flatMap((part) => [...(part as Uint8Array)]));

export type Kind = "binary" | "utf-8" | "string";

/** Starts from noise, and keeps each change near the failure that gets the parse no less far. */
export function climb(random: Random, parser, kind: Kind, library = { attempt, slice }): Data[] {
  const reach = (input: Data) => {
    const result = library.attempt(parser, library.slice(input, LIMITS));
    return result.ok ? { ok: true, offset: result.rest.offset } : { ok: false, offset: result.error.offset };
  };
  let input = join(random.list(1, random.oneIn(4) ? 24 : 8, () => piece(random, kind)));
  let best = reach(input);
  const inputs = [input.slice(0, 0), input];
  for (let tries = 0; tries < 16 && input.length < 48; tries++) {
    const at = random.oneIn(3) ? random.below(input.length) : best.offset;
    const added = random.list(1, 3, () => piece(random, kind));
    const changed = join([input.slice(0, at), ...added, input.slice(at + random.below(2))]);
    const next = reach(changed);
    if (best.ok === next.ok ? next.offset < best.offset : best.ok) continue;
    if (next.ok !== best.ok || next.offset > best.offset) inputs.push(changed);
    [input, best] = [changed, next];
  }
  return [...inputs.slice(0, 3), ...inputs.slice(3).slice(-2), ...(best.ok ? [input.slice(0, best.offset)] : [])];
}

/** Runs `run` on one engine. */
export function onEngine<T>(compile: "always" | "never", run: () => T): T {
  configure({ compile });
  try {
    return run();
  } finally {
    configure({ compile: (process.env.NOMKIT_COMPILE as "always" | "never") ?? "hot" });
  }
}

export interface Case {
  readonly random: Random;
  readonly source: string;
  readonly parser;
  readonly input: Data;
}

/** A law that every random grammar obeys on every input. `check` throws if it is broken. */
export interface Property {
  readonly name: string;
  readonly restrictions?: Restrictions;
  check(sample: Case): void;
}

/** Checks a property on the grammar and inputs that a seed stands for. The error of a failure shows the case. */
export function checkSeed({ name, restrictions = {}, check }: Property, seed: number): void {
  const random = new Random(seed);
  const drawn = random.pick(["bytes", "bytes", "bytes", "text", "text", "bits"] as const);
  const mode = drawn === "text" && restrictions.reversible ? "bytes" : drawn;
  const kind = mode === "text" ? random.pick(["string", "utf-8"] as const) : "binary";
  const source = randomGrammar(random, mode, { ...restrictions, regex: restrictions.regex && kind === "string" });
  let input: Data | undefined;
  try {
    const parser = build(source);
    for (input of onEngine("never", () => climb(random, parser, kind))) check({ random, source, parser, input });
  } catch (cause) {
    const report = [`"${name}" fails for seed ${seed}`, `grammar: ${source}`, `input: ${show(input)}`, String(cause)];
    throw new Error(report.join("\n"), { cause });
  }
}

/** All that a user can learn from an error. */
export function showError(error: unknown): string {
  if (!(error instanceof ParseError)) throw error;
  if (error.message.includes("not pure")) throw new Error(`the run that explains a failure succeeded: ${error}`);
  return `${error.message} ${show([error.kind, error.offset, error.expected, error.path, error.needed])}`;
}

export function assertSame(what: string, actual: string, expected: string): void {
  if (actual !== expected) throw new Error(`${what}\n  gives    ${actual}\n  and not  ${expected}`);
}

/** The test suite runs once on each engine, and each run takes its own seeds. */
export function checkSeeds(property: Property, count: number): void {
  const first = process.env.NOMKIT_COMPILE === "always" ? count : 0;
  for (let seed = first; seed < first + count; seed++) checkSeed(property, seed);
}
