import { compile as bundledCompile } from "#compiler";
import { BYTES, FAIL, type Step, type Unit } from "../core/cursor.js";
import { describe } from "../core/describe.js";
import type { Node, Runnable } from "../kinds/node.js";
import { interpret } from "../kinds/support/interpret.js";
import type { CompiledStep } from "./whole.js";

/** Gives generated code for a grammar, or `undefined` if it cannot be generated. */
export type Compile = (node: Node, unit: Unit) => Step | undefined;

/** Code that was compiled ahead of time. It is given the things of an inventory, among which it finds its constants. */
export type Link<Made = unknown> = (things: readonly unknown[]) => Made;

/** All that modules compiled ahead of time have attached. */
export interface Attached {
  /** A grammar's step for each unit that it can read. */
  readonly readers: WeakMap<Node, (Step | undefined)[]>;
  /** By the fingerprint of a plan's step. */
  readonly writers: Map<string, Link>;
}

/**
 * Settings for the whole program.
 *
 * @example
 * const settings: Configuration = { compile: "never" };
 */
export interface Configuration {
  /** When parsers are compiled. "hot", the default, waits for many calls or a large input. */
  compile?: "hot" | "always" | "never";
}

interface Engines {
  compile: Compile | undefined;
  attached: Attached | undefined;
  policy: NonNullable<Configuration["compile"]>;
}

export const engines: Engines = {
  compile: bundledCompile,
  attached: undefined,
  policy: "hot",
};

/**
 * Chooses when parsers are compiled. Values and errors are the same either way.
 *
 * @example
 * configure({ compile: "never" });
 */
export function configure({ compile = engines.policy }: Configuration): void {
  if (compile !== "hot" && compile !== "always" && compile !== "never") {
    throw new RangeError(`compile must be "hot", "always" or "never", not ${describe(compile)}`);
  }
  engines.policy = compile;
}

/** The heat at which compiling has paid for itself. A call adds `CALL_HEAT`, and each byte to read adds 1. */
export const HOT = 8192;
export const CALL_HEAT = 64;

/** Runs one grammar on the engine that suits it by now. */
export class Runner implements Runnable {
  /** Generated code for each unit; `null` where it could not be had. */
  readonly #compiled: (CompiledStep | null | undefined)[] = [];
  readonly #interpreted: Step[] = [];
  heat = 0;
  /** What `encode` keeps for this grammar. */
  writing: unknown = undefined;

  constructor(readonly node: Node) {}

  /** `eagerness` is 0 inside another parse, where a parser may have been built for this one value. */
  step(unit: Unit, eagerness: number): Step {
    const { policy } = engines;
    let step = this.#compiled[unit];
    if (!step && engines.attached)
      step = this.#compiled[unit] = engines.attached.readers.get(this.node)?.[unit] ?? step;
    if (step === undefined && policy !== "never" && engines.compile) {
      const wanted = policy === "always" ? eagerness > 0 || this.heat > 0 : this.heat + eagerness >= HOT;
      this.heat += CALL_HEAT;
      if (wanted) step = this.#compiled[unit] = engines.compile(this.node, unit) ?? null;
    }
    if (step && policy !== "never") return step;
    this.#interpreted[unit] ??= interpret(this.node, unit);
    return this.#interpreted[unit];
  }

  /** The value of all of an input, if compiled code has a shortcut to it. Otherwise `FAIL`. */
  readWhole(input: unknown): unknown {
    const whole = this.#compiled[BYTES]?.whole;
    return whole && input instanceof Uint8Array && engines.policy !== "never" ? whole(input) : FAIL;
  }

  get isCompiled(): boolean {
    return engines.policy !== "never" && (this.#compiled.some(Boolean) || !!engines.attached?.readers.has(this.node));
  }
}
