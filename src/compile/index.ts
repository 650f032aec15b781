import { halfToNumber, scratch } from "../codecs/numbers.js";
import { FAIL, type Step, type Unit } from "../core/cursor.js";
import { evaluate, newFrame } from "../core/refs.js";
import { viewOf } from "../core/source.js";
import { Rejection } from "../core/tracker.js";
import type { Node } from "../kinds/node.js";
import { toSize } from "../kinds/support/size.js";
import { emitInline, emitNode } from "./emit.js";
import { Emitter } from "./emitter.js";
import { Program } from "./program.js";

/** What generated code may call. It is the interpreter's own, so that both engines read alike. */
const HELPERS = { FAIL, Rejection, evaluate, halfToNumber, newFrame, scratch, toSize, viewOf };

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

/** Generated code for a grammar, or `undefined` where the runtime forbids it. It is then never tried again. */
export function compile(node: Node, unit: Unit): Step | undefined {
  if (refused) return undefined;
  const program = new Program();
  program.routineFor(node, unit);
  let load: (helpers: unknown, constants: unknown[]) => Step[];
  try {
    load = new Function("helpers", "constants", sourceOf(program)) as typeof load;
  } catch (error) {
    if (error instanceof SyntaxError) throw error;
    // A RangeError means that the stack is nearly used up, which says nothing about the next grammar.
    refused = !(error instanceof RangeError);
    return undefined;
  }
  const steps = load(HELPERS, [...program.constants.keys()]);
  for (const [index, routine] of program.routines.entries()) routine.step = steps[index];
  return steps[0];
}
