import { compile as bundledCompile } from "#compiler";
import { BYTES, type Step, type Unit } from "../core/cursor.js";
import { describe } from "../core/describe.js";
import type { Node, Runnable } from "../kinds/node.js";
import { interpret } from "../kinds/support/interpret.js";
import type { Inventory } from "./inventory.js";
import type { Compiled } from "./shortcuts.js";

/** Gives generated code for a grammar, or `undefined` if it cannot be generated. */
export type Compile = (node: Node, unit: Unit) => Compiled | undefined;

/** Code that was compiled ahead of time. It is given the things of an inventory, among which it finds its constants. */
export type Link<Made = unknown> = (things: readonly unknown[]) => Made;

/** All that modules compiled ahead of time have attached. */
export interface Attached {
  /** A grammar's code for each unit that it can read. */
  readonly readers: WeakMap<Node, (Compiled | undefined)[]>;
  /** By the fingerprint of a plan's step. */
  readonly writers: Map<string, Link>;
  /** It comes with the module, so that a bundle which attaches none does not hold it. */
  readonly Inventory: typeof Inventory;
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
  compiled: (Compiled | null | undefined)[] | undefined = undefined;
  /** The code for bytes, whose shortcuts the calls try first. */
  #forBytes: Compiled | null | undefined;
  /** Asking the node would be slower, since nodes have many shapes. */
  readonly isStateful: boolean;
  heat = 0;
  /** What `encode` keeps for this grammar. */
  writing: unknown = undefined;

  constructor(readonly node: Node) {
    this.isStateful = node.kind === "stateItem";
  }

  /** `eagerness` is 0 inside another parse, where a parser may have been built for this one value. */
  step(unit: Unit, eagerness: number): Step {
    const compiled = engines.policy !== "never" && (this.compiled?.[unit] || this.#warmUp(unit, eagerness));
    return compiled ? compiled.step : interpret(this.node, unit);
  }

  #warmUp(unit: Unit, eagerness: number): Compiled | null | undefined {
    let compiled = engines.attached?.readers.get(this.node)?.[unit] ?? this.compiled?.[unit];
    if (compiled === undefined) {
      const wanted = engines.policy === "always" ? eagerness > 0 || this.heat > 0 : this.heat + eagerness >= HOT;
      if (!engines.compile) return undefined;
      this.heat += CALL_HEAT;
      if (!wanted) return undefined;
      compiled = engines.compile(this.node, unit) ?? null;
    }
    this.compiled ??= [];
    this.compiled[unit] = compiled;
    this.#forBytes = this.compiled[BYTES];
    return compiled;
  }

  get shortcuts(): Compiled | null | undefined {
    return engines.policy === "never" ? undefined : this.#forBytes;
  }
}
