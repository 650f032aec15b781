// Feeds each example damaged input. It must give a value or a ParseError, and the same one on both engines.
import { readdirSync } from "node:fs";
import { assertSame, onEngine, showError } from "../support/cases.js";
import { Random } from "../support/random.js";
import { show } from "../support/vocabulary.js";
import { seedsFor } from "./seeds.js";

export interface Example {
  readonly name: string;
  readonly read: (bytes: Uint8Array) => unknown;
  readonly seeds: Uint8Array[];
}

const folder = new URL("../../examples/", import.meta.url);

export const EXAMPLE_NAMES = readdirSync(folder)
  .filter((file) => file.endsWith(".ts"))
  .map((file) => file.slice(0, -3));

/** The seeds are the same in every run, so that a case's own seed is enough to repeat it. */
export async function loadExample(name: string): Promise<Example> {
  const { read, grammar } = await import(new URL(`${name}.ts`, folder).href);
  return { name, read, seeds: seedsFor(name, grammar, 1) };
}

const EDGES = [0, 1, 2, 0x7f, 0x80, 0xfe, 0xff];

export function mutate(random: Random, seed: Uint8Array): Uint8Array {
  let bytes = [...seed];
  for (let changes = 1 + random.below(3); changes > 0; changes--) {
    const at = random.below(bytes.length);
    const length = 1 + random.below(8);
    const [before, part, after] = [bytes.slice(0, at), bytes.slice(at, at + length), bytes.slice(at + length)];
    const edge = random.pick(EDGES);
    const change = random.pick([
      () => [bytes[at] ^ (1 << random.below(8)), ...part.slice(1), ...after],
      () => [random.below(256), ...part.slice(1), ...after],
      () => [edge, ...part.slice(1), ...after],
      () => [...part.map(() => edge), ...after],
      () => [...random.list(1, 4, () => random.below(256)), ...part, ...after],
      () => [
        ...Array(random.oneIn(8) ? 1000 : 2)
          .fill(part)
          .flat(),
        ...after,
      ],
      () => after,
      () => [],
    ]);
    bytes = before.concat(change());
  }
  return Uint8Array.from(bytes);
}

function outcome({ read }: Example, input: Uint8Array): string {
  try {
    return show(read(input));
  } catch (error) {
    return showError(error);
  }
}

export function checkExample(example: Example, seed: number): void {
  const random = new Random(seed);
  const input = mutate(random, example.seeds.length > 0 ? random.pick(example.seeds) : new Uint8Array(16));
  try {
    const [compiled, interpreted] = (["always", "never"] as const).map((engine) =>
      onEngine(engine, () => outcome(example, input)),
    );
    assertSame("the compiled parser", compiled, interpreted);
  } catch (cause) {
    const digits = Buffer.from(input).toString("hex");
    throw new Error(`the example ${example.name} fails for seed ${seed}\ninput: ${digits}\n${cause}`, { cause });
  }
}
