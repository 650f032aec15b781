import { halfToNumber, scratch } from "../codecs/numbers.js";
import { FAIL, type Step, type Unit } from "../core/cursor.js";
import { evaluate, newFrame } from "../core/refs.js";
import { viewOf } from "../core/source.js";
import { Rejection } from "../core/tracker.js";
import { workOf } from "../core/work.js";
import type { Node } from "../kinds/node.js";
import { spend } from "../kinds/support/amplification.js";
import { ascend, descend } from "../kinds/support/nesting.js";
import { toSize } from "../kinds/support/size.js";
import type { Load } from "../run/engines.js";
import { emitInline, emitNode } from "./emit.js";
import { Emitter } from "./emitter.js";
import { Program } from "./program.js";

/** What generated code may call. It is the interpreter's own, so that both engines read alike. */
const HELPERS = {
  FAIL,
  Rejection,
  ascend,
  descend,
  evaluate,
  halfToNumber,
  newFrame,
  scratch,
  spend,
  toSize,
  viewOf,
  workOf,
};

function sourceOf(program: Program): string {
  const emitters: Emitter[] = [];
  // Writing one routine can add others to the list.
  for (const { name, node, unit } of program.routines) {
    const out = new Emitter(program, unit, emitNode);
    out.line(`const ${name} = (c) => { const b = c.bytes, s = c.text; let p = c.pos, e = c.end;`);
    const value = emitInline(out, node, { fail: "return FAIL;", keep: true });
    out.line(`c.pos = p; return ${value}; };`);
    emitters.push(out);
  }
  return [
    `"use strict"; const { ${Object.keys(HELPERS).join(", ")} } = helpers;`,
    ...Array.from(program.constants.values(), (name, index) => `const ${name} = constants[${index}];`),
    ...emitters.map((out) => out.source),
    `return [${program.routines.map(({ name }) => name).join(", ")}];`,
  ].join("\n");
}

let refused = false;

/** Runs generated source, or gives `undefined` where the runtime forbids that. It is then never tried again. */
export const load: Load = (source, helpers, constants) => {
  if (refused) return undefined;
  let run: (helpers: unknown, constants: readonly unknown[]) => unknown;
  try {
    run = new Function("helpers", "constants", source()) as typeof run;
  } catch (error) {
    if (error instanceof SyntaxError) throw error;
    // A RangeError means that the stack is nearly used up, which says nothing about the next grammar.
    refused = !(error instanceof RangeError);
    return undefined;
  }
  return run(helpers, constants());
};

/** Generated code for a grammar, or `undefined` if it cannot be had. */
export function compile(node: Node, unit: Unit): Step | undefined {
  const program = new Program();
  program.routineFor(node, unit);
  const steps = load(
    () => sourceOf(program),
    HELPERS,
    () => [...program.constants.keys()],
  ) as Step[] | undefined;
  for (const [index, routine] of program.routines.entries()) routine.step = steps?.[index];
  return steps?.[0];
}
