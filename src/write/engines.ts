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

const closurePlanners = [EXACT, newPlanner(true)];

export const newWriter = (
  root: Node,
  choices: Choices = new Choices(),
  onString: boolean = needsString(root),
): Writer => new Writer(choices, onString);

/** A writer for finding constant bytes. */
export const scratchWriter = (): Writer => new Writer(new Choices(), false).start(DEFAULT_MAX_DEPTH, DEFAULT_MAX_BYTES);

const compile = (step: PlanStep): Write | undefined =>
  attachedWriter(step, scratchWriter) ?? writing.compileStep?.(step, scratchWriter);

const compilingPlanners = [false, true].map((round) => newPlanner(round, compile));

export const closurePlanner = (round: boolean): Planner => closurePlanners[Number(round)];

/** The plan for a node as closures. It defines what is written, and says why a value is refused. */
export const closuresFor = (node: Node, round: boolean): PlanStep => closurePlanners[Number(round)].step(node);

/** What `encode` keeps for one grammar. */
export class Plan {
  /** Grows with each call and each byte, as it does for reading. */
  heat = 0;
  readonly onString: boolean;
  /** Recursion makes the reader look deeper than a value goes. */
  readonly isRecursive: boolean;
  /** Pointers need several passes, which only the closures make. */
  readonly points: boolean;
  readonly #closures: PlanStep[] = [];
  readonly #compiled: PlanStep[] = [];
  #isAttached = false;

  constructor(readonly node: Node) {
    this.onString = needsString(node);
    this.points = factsOf(node).points;
    this.isRecursive = factsOf(node).recursive;
  }

  closures(round: boolean): PlanStep {
    this.#closures[round ? 1 : 0] ??= closuresFor(this.node, round);
    return this.#closures[round ? 1 : 0];
  }

  /** The plan as generated source, where reading would be compiled by now. */
  compiled(round: boolean): PlanStep | undefined {
    const { policy, attached } = engines;
    if (policy === "never") return undefined;
    this.#isAttached ||= attached?.readers.has(this.node) === true;
    if (!this.#isAttached && (!writing.compileStep || (this.heat < HOT && policy === "hot"))) return undefined;
    this.#compiled[round ? 1 : 0] ??= compilingPlanners[Number(round)].step(this.node);
    return this.#compiled[round ? 1 : 0];
  }
}

export function planOf(runner: Runner): Plan {
  runner.writing ??= new Plan(runner.node);
  return runner.writing as Plan;
}
