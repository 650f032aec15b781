// A hidden field that refs read. The common ones are put directly, and only the rest reach the search in solve/.

import { dependsOnFieldsAlone, factsOf } from "../analysis/facts.js";
import { BYTES, type Unit } from "../core/cursor.js";
import type { FieldExpr } from "../core/refs.js";
import type { Node } from "../kinds/node.js";
import { inlineSize } from "../kinds/support/analysis.js";
import { holdsSize, type IntegerNode, rangeOf } from "../kinds/support/integers.js";
import { type StoreSize, sizeStore } from "./constructs/number.js";
import { type Need, type OpenField, openSlots, type Slot, type Use } from "./slots.js";
import { Answers } from "./solve/answers.js";
import { isInvertible } from "./solve/goal.js";
import { solveOnLine } from "./solve/line.js";
import { searchFor } from "./solve/partners.js";
import type { Solvable } from "./solve/search.js";
import type { Form, SoughtField } from "./solve/settle.js";
import type { Writer } from "./writer.js";

/**
 * What the refs to a field use it for. A "measured" one is itself a length or a count, an "offset" leads a pointer to
 * its target, and a "computed" one has a rule. A "selected" one only chooses branches, and an "opaque" one is seen
 * through some function.
 */
export type FieldClass = "measured" | "offset" | "computed" | "selected" | "opaque";

/**
 * Whether a use of an integer field has just one answer if its function is a line, as `size - 3` and `last + step` are.
 */
export const mayBeLinear = ({ role, expr }: Use): boolean =>
  (role === "size" || role === "value") && !isInvertible(expr);

/** A hidden field that refs read, with what has been found for it so far. */
export class HiddenField implements OpenField, SoughtField {
  readonly node: Node | undefined;
  readonly answers: Answers | undefined;
  readonly inputs: readonly FieldExpr[];
  /** Its node, if that gives an integer straight from its input. */
  readonly integer: IntegerNode | undefined;
  /** The size of its hole, if that is plain to see. */
  readonly size: number | undefined;
  /** Set for a plain length of a fixed width, which its struct backpatches without settling it. */
  readonly storeLength: StoreSize | undefined;

  constructor(
    readonly name: string | undefined,
    readonly index: number,
    readonly solvable: Solvable | undefined,
    readonly fieldClass: FieldClass,
    unit: Unit,
    readonly forms: readonly Form[] = [],
  ) {
    const node = solvable?.node;
    this.node = node;
    this.answers = node && dependsOnFieldsAlone(node) ? new Answers() : undefined;
    this.inputs = node ? factsOf(node).fields : [];
    this.integer = node && holdsSize(node) ? node : undefined;
    this.size = node && inlineSize(node, unit);
    const isLength = fieldClass === "measured" && unit === BYTES && this.integer?.kind === "number";
    this.storeLength = isLength ? sizeStore(this.integer) : undefined;
  }

  get isOffset(): boolean {
    return this.fieldClass === "offset";
  }

  get hasForms(): boolean {
    return this.forms.length > 0;
  }

  solve(writer: Writer, slot: Slot): boolean {
    return this.putDirectly(writer, slot) || searchFor(writer, this, slot);
  }

  /**
   * If the direct value does not fit the field, the search says why. In a rewrite the search keeps the bytes of a
   * value that is unchanged, and the bits that a function leaves free.
   */
  putDirectly(writer: Writer, slot: Slot): boolean {
    const value = this.integer ? this.#directValue(writer, slot, this.integer) : undefined;
    if (value === undefined || value === slot.earlier?.value) return false;
    const piece = slot.writeAside(writer, () => (this.solvable as Solvable).write(writer, value));
    return piece !== undefined && slot.fill(writer, value, piece);
  }

  /** The value that the search would end with, where that is plain to see. */
  #directValue(writer: Writer, slot: Slot, node: IntegerNode): unknown {
    const { needs } = slot;
    const first = needs.find(({ use }) => use.role !== "check");
    const { big } = rangeOf(node);
    if (!first) return undefined;
    if (needs.length === 1 && mayBeLinear(first.use)) {
      const isAlone =
        !slot.earlier && writer.choices.areSimplest && openSlots(first.use.expr, first.frame).length === 1;
      return isAlone ? solveOnLine((input) => slot.evaluateWith(input, first), first.key, big) : undefined;
    }
    if (this.fieldClass === "selected" || this.fieldClass === "opaque" || !Number.isInteger(first.key))
      return undefined;
    const value = big ? BigInt(first.key as number) : first.key;
    const isMet = ({ use, key }: Need): boolean =>
      use.expr.op === "field" &&
      use.role !== "made-up size" &&
      use.role !== "least size" &&
      use.meets(value, key as never);
    return needs.every(isMet) ? value : undefined;
  }
}
