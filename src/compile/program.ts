import type { Step, Unit } from "../core/cursor.js";
import type { Scope } from "../core/refs.js";
import type { LazyNode } from "../kinds/lazy.js";
import type { Node } from "../kinds/node.js";
import { LAZY_BUDGET } from "../kinds/support/analysis.js";
import { MOST_SMALL_ROUTINES, ownWeight, SMALL_WEIGHT } from "./weights.js";

/** A function still to be written, or written, for one node. */
export interface Routine {
  readonly name: string;
  readonly node: Node;
  readonly unit: Unit;
  /** Set once the generated code has been loaded. */
  step?: Step;
}

/** Whether a node reads no refs and leads to no other grammar. */
function isSelfContained(node: Node): boolean {
  if (node.kind === "value") return node.expr.op === "constant";
  if (node.kind === "struct" && node.computed) return false;
  return !["lazy", "flatMap", "plain", "stateItem"].includes(node.kind) && node.children.every(isSelfContained);
}

/** What the functions generated for one grammar share. */
export class Program {
  readonly routines: Routine[] = [];
  /** Values that the source refers to as `k0`, `k1` and so on. Nothing of the user's is spliced into it as code. */
  readonly constants = new Map<unknown, string>();
  /** Scopes whose refs are read from another function than the one that holds their fields. */
  readonly sharedScopes = new Set<Scope>();
  /** Some code cannot be seen here, so it may read any ref. */
  hasOpaqueCode = false;
  readonly #routinesByUnit = [0, 1, 2, 3].map(() => new Map<Node, Routine>());
  readonly #weights = new Map<Node, number>();
  readonly #followed = new Set<Node>();

  constant(value: unknown): string {
    if (Object.is(value, -0)) return "(-0)";
    if (typeof value === "number") return `(${value})`;
    if (value === undefined || value === null || typeof value === "boolean") return String(value);
    if (!this.constants.has(value)) this.constants.set(value, `k${this.constants.size}`);
    return this.constants.get(value) as string;
  }

  routineFor(node: Node, unit: Unit): Routine {
    let routine = this.#routinesByUnit[unit].get(node);
    if (!routine) {
      routine = { name: `f${this.routines.length}`, node, unit };
      this.#routinesByUnit[unit].set(node, routine);
      this.routines.push(routine);
    }
    return routine;
  }

  /** About how much source inlining would write out. */
  weightOf(node: Node): number {
    let weight = this.#weights.get(node);
    if (weight === undefined) {
      weight = node.children.reduce((sum, child) => sum + this.weightOf(child), ownWeight(node));
      this.#weights.set(node, weight);
    }
    return weight;
  }

  /** Each function warms up on its own, so past some number a small node is better left to the interpreter's shared code. */
  isLeftToInterpreter(node: Node, unit: Unit): boolean {
    if (this.routines.length < MOST_SMALL_ROUTINES || this.#routinesByUnit[unit].has(node)) return false;
    return this.weightOf(node) <= SMALL_WEIGHT && isSelfContained(node);
  }

  /** What a `lazy` stands for, or `undefined` if that must wait until the parse reaches it. */
  follow(lazy: LazyNode): Node | undefined {
    if (!this.#followed.has(lazy) && this.#followed.size >= LAZY_BUDGET) return undefined;
    this.#followed.add(lazy);
    try {
      return lazy.resolve();
    } catch {
      // The interpreter throws the same error if and when it gets there.
      return undefined;
    }
  }
}
