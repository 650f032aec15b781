import { CHARS, FAIL, type Step, type Unit } from "../core/cursor.js";
import type { ChildStep, Kind, Node } from "./node.js";
import { codesOf, refusesCode } from "./support/first-codes.js";
import { constant } from "./value.js";

/** Tries options in order, and gives the value of the first that matches. */
export interface ChoiceNode extends Kind<"choice"> {
  readonly options: readonly Node[];
  /** What a choice without options reports. */
  readonly label?: string;
  /** As an option of another choice, it is the first that the writer tries. */
  readonly isPreferred?: boolean;
}

export function choiceNode(options: readonly Node[], label?: string): ChoiceNode {
  return { kind: "choice", step: choiceStep, children: options, options, label };
}

export const either = (...options: Node[]): ChoiceNode => choiceNode(options);

export const optional = (node: Node): ChoiceNode => either(node, constant(undefined));

/** A parser that was built for one value never earns back the analysis. */
const RUNS_BEFORE_PRUNING = 2;

function choiceStep({ options, label }: ChoiceNode, child: ChildStep, unit: Unit): Step {
  const all = options.map((option) => child(option));
  // The options worth trying, for each next code unit that has been met. Errors must list them all.
  const byCode: (Step[] | undefined)[] = [];
  const codes = codesOf(unit);
  let runs = 0;
  const optionsAt = (code: number): Step[] => {
    byCode[code] ??= all.filter((_, index) => !refusesCode(options[index], unit, code));
    return byCode[code];
  };
  return (cursor) => {
    const start = cursor.pos;
    let steps = all;
    if (runs < RUNS_BEFORE_PRUNING) runs++;
    else if (start < cursor.end && unit <= CHARS && !cursor.tracker) {
      const code = unit === CHARS ? cursor.text.charCodeAt(start) : cursor.bytes[start];
      if (code < codes) steps = byCode[code] ?? optionsAt(code);
    }
    for (let i = 0; i < steps.length; i++) {
      const value = steps[i](cursor);
      if (value !== FAIL || cursor.stop) return value;
      cursor.pos = start;
    }
    return label === undefined ? FAIL : cursor.mismatch(label);
  };
}
