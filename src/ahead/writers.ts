// At run time a step is compiled when it first runs on its own. Here the steps that can do so are worked out beforehand:
// the root, those that generated code calls, and those inside a step that runs as its closure.

import { factsOf } from "../analysis/facts.js";
import { BYTES, LSB_BITS, MSB_BITS } from "../core/cursor.js";
import type { LazyNode } from "../kinds/lazy.js";
import type { Node } from "../kinds/node.js";
import { entriesOf, Inventory } from "../run/inventory.js";
import { inventoryOfStep, isNode, isPlanStep } from "../write/compile/attached.js";
import { sourceOfStep } from "../write/compile/index.js";
import { newPlanner } from "../write/plan.js";
import type { Planner } from "../write/planner.js";
import type { PlanStep } from "../write/steps.js";
import { declareConstants } from "./spell.js";

/** A part that cannot be planned or compiled, such as a bit parser among bytes, is left for `encode` to complain of. */
function unlessItThrows<T>(run: () => T): T | undefined {
  try {
    return run();
  } catch {
    return undefined;
  }
}

/** A planner that notes which steps each node asks for, since a closure does not show the steps that it runs. */
class Survey {
  /** The steps that `encode` would compile. */
  readonly compilable = new Set<PlanStep>();
  readonly #askedFor = new Map<Node, Set<PlanStep>>();
  /** The node that a step was planned for, which need not be the one that it holds. */
  readonly #origins = new Map<PlanStep, Node>();
  readonly #plannersOf = new Map<Node, Set<Planner>>();
  readonly #planner: Planner;

  constructor(round: boolean) {
    this.#planner = newPlanner({ round, isHot: true });
    let asking: Set<PlanStep> | undefined;
    for (const unit of [BYTES, MSB_BITS, LSB_BITS] as const) {
      const planner = this.#planner.in(unit);
      const plan = planner.step;
      planner.step = (node) => {
        const outer = asking;
        asking = this.#askedFor.get(node) ?? new Set();
        this.#askedFor.set(node, asking);
        this.#plannersOf.set(node, (this.#plannersOf.get(node) ?? new Set<Planner>()).add(planner));
        try {
          const step = plan(node);
          outer?.add(step);
          if (!this.#origins.has(step)) this.#origins.set(step, node);
          if (unit === BYTES && step.op !== "call") this.compilable.add(step);
          return step;
        } finally {
          asking = outer;
        }
      };
    }
  }

  /** The step for a root, if it can be planned. */
  plan(root: Node): PlanStep[] {
    return unlessItThrows(() => [this.#planner.step(root)]) ?? [];
  }

  /** The steps for what a `lazy` stands for, in each unit that it was planned in. */
  behind(lazy: LazyNode): PlanStep[] {
    const planners = [...(this.#plannersOf.get(lazy) ?? [])];
    return planners.flatMap((planner) => unlessItThrows(() => planner.step(lazy.resolve())) ?? []);
  }

  /** The steps that the closure of a step may run. */
  inside(step: PlanStep): PlanStep[] {
    const asked = [step.node, this.#origins.get(step) as Node].flatMap((node) => [...(this.#askedFor.get(node) ?? [])]);
    return [...stepsHeldBy(step), ...asked];
  }
}

function stepsHeldBy(step: PlanStep): PlanStep[] {
  const seen = new Set<object>([step]);
  for (const thing of seen) {
    if (thing !== step && (isPlanStep(thing) || isNode(thing))) continue;
    for (const [, value] of entriesOf(thing)) if (typeof value === "object" && value !== null) seen.add(value);
  }
  return [...seen].filter(isPlanStep);
}

/** The source of each writer that some grammars need. `followed` has each `lazy` that may be looked behind. */
export function sourcesOfWriters(roots: readonly Node[], followed: ReadonlySet<Node>): string[] {
  // Steps that are alike share their code. So rounding adds only the steps that it changes.
  const sources = new Map<string, string>();
  for (const round of [false, true]) {
    const survey = new Survey(round);
    const steps = new Set(roots.flatMap((root) => survey.plan(root)));
    for (const step of steps) {
      const { node } = step;
      const emitted = survey.compilable.has(step) ? unlessItThrows(() => sourceOfStep(step)) : undefined;
      const next = emitted ? [...emitted.constants.names.keys()].filter(isPlanStep) : survey.inside(step);
      // In a layout of several passes, a step with pointers runs as its closure.
      if (emitted && factsOf(node).points) next.push(...survey.inside(step));
      if (node.kind === "lazy" && followed.has(node)) next.push(...survey.behind(node));
      for (const inner of next) steps.add(inner);
      if (!emitted) continue;
      const inventory = inventoryOfStep(step, Inventory);
      const constants = declareConstants(
        emitted.constants,
        inventory,
        "WRITING_HELPERS in src/write/compile/helpers.ts",
      );
      const key = JSON.stringify(inventory.fingerprint);
      const text = [`${key}: (things) => {`, ...constants, `return ${emitted.source}; },`].join("\n");
      if ((sources.get(key) ?? text) !== text) {
        throw new Error(
          `nomkit has a bug: two "${step.op}" steps with one fingerprint have different code. ` +
            "Add what the emitter looked at to assumptionsAbout in src/write/compile/attached.ts.",
        );
      }
      sources.set(key, text);
    }
  }
  return [...sources.values()];
}
