import { factsOf, needsString } from "../analysis/facts.js";
import { DEFAULT_MAX_DEPTH } from "../core/source.js";
import type { Node } from "../kinds/node.js";
import { engines, HOT, type Runner } from "../run/engines.js";
import { Choices } from "./choices.js";
import { attachedWriter } from "./compile/attached.js";
import { writing } from "./compile/engine.js";
import { DEFAULT_MAX_BYTES } from "./options.js";
import { EXACT, newPlanner } from "./plan.js";
import type { Planner, PlanStep } from "./steps.js";
import { type Write, Writer } from "./writer.js";

export const newWriter = (
  root: Node,
  choices: Choices = new Choices(),
  onString: boolean = needsString(root),
): Writer => new Writer(choices, onString);

/** A writer for finding constant bytes. */
export const scratchWriter = (): Writer => new Writer(new Choices(), false).start(DEFAULT_MAX_DEPTH, DEFAULT_MAX_BYTES);

const compile = (step: PlanStep): Write | undefined =>
  attachedWriter(step, scratchWriter) ?? writing.compileStep?.(step, scratchWriter);

/** Closures and then generated code, each without rounding and with it. */
const planners = [EXACT, newPlanner(true), newPlanner(false, compile), newPlanner(true, compile)];

/** Plans closures. They define what is written, and say why a value is refused. */
export const closurePlanner = (round: boolean): Planner => planners[Number(round)];

/** What `encode` keeps for one grammar. */
export class Plan {
  /** Grows with each call and each byte, as it does for reading. */
  heat = 0;
  readonly onString: boolean;
  /** Recursion makes the reader look deeper than a value goes. */
  readonly isRecursive: boolean;
  /** Pointers need several passes, which only the closures make. */
  readonly points: boolean;
  /** The root step from each of `planners`. */
  readonly #steps: PlanStep[] = [];
  #isAttached = false;

  constructor(readonly node: Node) {
    this.onString = needsString(node);
    this.points = factsOf(node).points;
    this.isRecursive = factsOf(node).recursive;
  }

  /** The plan as generated code where reading would be compiled by now, and otherwise as closures. */
  fastest(round: boolean): PlanStep {
    const index = (this.#isCompiled() ? 2 : 0) + (round ? 1 : 0);
    this.#steps[index] ??= planners[index].step(this.node);
    return this.#steps[index];
  }

  #isCompiled(): boolean {
    const { policy, attached } = engines;
    if (policy === "never") return false;
    this.#isAttached ||= attached?.readers.has(this.node) === true;
    return this.#isAttached || (writing.compileStep !== undefined && (this.heat >= HOT || policy === "always"));
  }
}

export function planOf(runner: Runner): Plan {
  runner.writing ??= new Plan(runner.node);
  return runner.writing as Plan;
}
