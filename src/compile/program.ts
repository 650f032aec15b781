import type { Step, Unit } from "../core/cursor.js";
import type { Scope } from "../core/refs.js";
import type { LazyNode } from "../kinds/lazy.js";
import type { Node } from "../kinds/node.js";
import { LAZY_BUDGET } from "../kinds/support/analysis.js";
import { OPAQUE_KINDS } from "../kinds/traits.js";
import { Constants } from "./constants.js";
import { MOST_COPIES, MOST_SMALL_ROUTINES, ownWeight, SHARED_WEIGHT, SMALL_WEIGHT } from "./weights.js";

/** A function still to be written, or written, for one node. */
export interface Routine {
  readonly name: string;
  readonly node: Node;
  readonly unit: Unit;
  /** Calls `step`, and so can be handed out before there is one. */
  readonly call: Step;
  /** Set once the generated code has been loaded. */
  step?: Step;
}

/** In a choice, a jump from the option at `from` to the first one that the next code does not rule out. */
export interface Jump {
  readonly from: number;
  readonly table: Uint16Array;
}

/** Whether a node reads no refs and leads to no other grammar. */
function isSelfContained(node: Node): boolean {
  if (node.kind === "value") return node.expr.op === "constant";
  if (node.kind === "struct" && node.computed) return false;
  return !(node.kind in OPAQUE_KINDS) && node.kind !== "stateItem" && node.children.every(isSelfContained);
}

/** What the functions generated for one grammar share. */
export class Program {
  readonly routines: Routine[] = [];
  readonly constants = new Constants();
  /** Scopes whose refs are read from another function than the one that holds their fields. */
  readonly sharedScopes = new Set<Scope>();
  /** Some code cannot be seen here, so it may read any ref. */
  hasOpaqueCode = false;
  /** For each unit, what the choices seen so far have. */
  readonly jumps = [0, 1, 2, 3].map(() => new Map<Node, Jump | undefined>());
  readonly #routinesByUnit = [0, 1, 2, 3].map(() => new Map<Node, Routine>());
  readonly #weights = new Map<Node, number>();
  readonly #uses = new Map<Node, number>();
  readonly #followed = new Set<Node>();

  constructor(private readonly mayFollow: (lazy: LazyNode) => boolean = () => true) {}

  routineFor(node: Node, unit: Unit): Routine {
    let routine = this.#routinesByUnit[unit].get(node);
    if (!routine) {
      const added: Routine = {
        name: `f${this.routines.length}`,
        node,
        unit,
        call: (cursor) => (added.step as Step)(cursor),
      };
      routine = added;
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

  /** Counts a use of a node, and says whether it has been written out too often to be written again. */
  isWorthSharing(node: Node): boolean {
    if (this.weightOf(node) < SHARED_WEIGHT) return false;
    this.#uses.set(node, (this.#uses.get(node) ?? 0) + 1);
    return (this.#uses.get(node) as number) > MOST_COPIES;
  }

  /** Each function warms up on its own, so past some number a small node is better left to the interpreter's shared code. */
  isLeftToInterpreter(node: Node, unit: Unit): boolean {
    if (this.routines.length < MOST_SMALL_ROUTINES || this.#routinesByUnit[unit].has(node)) return false;
    return this.weightOf(node) <= SMALL_WEIGHT && isSelfContained(node);
  }

  /** What a `lazy` stands for, or `undefined` if that must wait until the parse reaches it. */
  follow(lazy: LazyNode): Node | undefined {
    if (!this.mayFollow(lazy)) return undefined;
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
