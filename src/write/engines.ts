// Chooses between closures and generated code for one grammar, as run/engines.ts does for reading.

import { factsOf, needsString } from "../analysis/facts.js";
import type { Node } from "../kinds/node.js";
import { someNode } from "../kinds/support/analysis.js";
import { isRow, keepsItem } from "../kinds/support/rows.js";
import { CALL_HEAT, engines, HOT, type Runner } from "../run/engines.js";
import { Choices } from "./choices.js";
import { attachedWriter } from "./compile/attached.js";
import { writing } from "./compile/engine.js";
import { endsInHeap } from "./constructs/heap.js";
import { newPlanner } from "./plan.js";
import type { Planner } from "./planner.js";
import type { PlanStep } from "./steps.js";
import { type Write, Writer } from "./writer.js";

export const newWriter = (
  root: Node,
  choices: Choices = new Choices(),
  onString: boolean = needsString(root),
): Writer => new Writer(choices, onString);

const compile = (step: PlanStep): Write | undefined => attachedWriter(step) ?? writing.compileStep?.(step);

/** How far a plan has come: closures, closures with sharp follow sets where there is no compiler, or generated code. */
const [COLD, HOT_CLOSURES, COMPILED] = [0, 2, 4];

/** For each of those, without rounding and with it. */
const planners = [{ isHot: false }, { isHot: true }, { isHot: true, compile }].flatMap((settings) =>
  [false, true].map((round) => newPlanner({ ...settings, round })),
);

/** Plans closures. They define what is written, and say why a value is refused. */
export const closurePlanner = (round: boolean): Planner => planners[COLD + Number(round)];

/** Whether the writer chooses among ways to write a node, where the value does not name one. */
const isBranching = (node: Node): boolean =>
  node.kind === "choice" ||
  node.kind === "span" ||
  node.kind === "lazy" ||
  (node.kind === "dispatch" && node.shape === "plain");

/** Whether every value goes through a pointer. */
function alwaysPoints(node: Node): boolean {
  if (isRow(node)) return node.items.some((item, index) => keepsItem(node, index) && alwaysPoints(item));
  return node.kind === "map" || node.kind === "region" ? alwaysPoints(node.inner) : node.kind === "pointer";
}

/** What `encode` keeps for one grammar. */
export class Plan {
  /** Grows with each call and each byte, as it does for reading. */
  heat = 0;
  /** Plans with the same number can take over each other's writer, and its buffer. */
  readonly spare: number;
  /** Recursion makes the reader look deeper than a value goes. */
  readonly isRecursive: boolean;
  readonly points: boolean;
  /** Some pointer lies in a branch that the writer may take or leave. */
  readonly mayAvoidPointers: boolean;
  /** A `preferred` option holds a pointer, so a layout without pointers does not come first. */
  readonly prefersPointers: boolean;
  /** The input ends in a place for the heap of its pointers. */
  readonly endsInHeap: boolean;
  /** The root step from each of `planners`. */
  readonly #steps: PlanStep[] = [];
  #isAttached = false;
  /** A plan that has been compiled stays so until the policy changes. Short values notice the cost of asking again. */
  #compiledUnder = "";
  #compiled: Write | undefined = undefined;

  constructor(readonly node: Node) {
    this.points = factsOf(node).points;
    this.mayAvoidPointers =
      this.points && !alwaysPoints(node) && someNode(node, (one) => isBranching(one) && factsOf(one).points);
    this.prefersPointers =
      this.mayAvoidPointers &&
      someNode(node, (one) => one.kind === "choice" && one.isPreferred === true && factsOf(one).points);
    this.spare = (needsString(node) ? 2 : 0) + (this.points ? 1 : 0);
    this.endsInHeap = this.points && endsInHeap(closurePlanner(false).step(node));
    this.isRecursive = factsOf(node).recursive;
  }

  /** The plan as generated code where reading would be compiled by now, and otherwise as closures. */
  fastest(round: boolean): Write {
    if (this.#compiledUnder === engines.policy && !round) return this.#compiled as Write;
    const index = this.#stage() + (round ? 1 : 0);
    // A step is compiled when it first runs, so its `run` is final from the second call on.
    if (index === COMPILED && this.#steps[index])
      [this.#compiled, this.#compiledUnder] = [this.#steps[index].run, engines.policy];
    this.#steps[index] ??= planners[index].step(this.node);
    return this.#steps[index].run;
  }

  /** Counts a call that has written `length` bytes. */
  warm(length: number): void {
    if (this.heat < HOT) this.heat += CALL_HEAT + length;
  }

  #stage(): number {
    if (this.isCompiled()) return COMPILED;
    return this.heat >= HOT || engines.policy !== "hot" ? HOT_CLOSURES : COLD;
  }

  isCompiled(): boolean {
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
