import { CHARS, type Step, type Unit } from "../core/cursor.js";
import type { Node } from "../kinds/node.js";
import { READING_HELPERS } from "../run/helpers.js";
import { withWhole } from "../run/whole.js";
import { emitInline, emitNode } from "./emit.js";
import { Emitter } from "./emitter.js";
import { load } from "./load.js";
import { Program } from "./program.js";

/** The declarations of a program's functions. They use its constants, and the helpers by name. */
export function sourcesOfRoutines(program: Program): string[] {
  const emitters: Emitter[] = [];
  // Writing one routine can add others to the list.
  for (const { name, node, unit } of program.routines) {
    const out = new Emitter(program, unit, emitNode);
    out.line(
      `const ${name} = (c) => { const b = c.bytes, s = c.text; let p = c.pos, e = c.end, ${unit === CHARS ? "code = 0, codeAt = -1" : "buffer, byteOffset = 0"};`,
    );
    const value = emitInline(out, node, { fail: "return FAIL;", keep: true });
    out.line(`c.pos = p; return ${value}; };`);
    emitters.push(out);
  }
  return emitters.map((out) => out.source);
}

function sourceOf(program: Program): string {
  const routines = sourcesOfRoutines(program);
  return [
    `"use strict"; const { ${Object.keys(READING_HELPERS).join(", ")} } = helpers;`,
    ...program.constants.declarations(),
    ...routines,
    `return [${program.routines.map(({ name }) => name).join(", ")}];`,
  ].join("\n");
}

/** Generated code for a grammar, or `undefined` if it cannot be had. */
export function compile(node: Node, unit: Unit): Step | undefined {
  const program = new Program();
  program.routineFor(node, unit);
  const steps = load(
    () => sourceOf(program),
    READING_HELPERS,
    () => [...program.constants.names.keys()],
  ) as Step[] | undefined;
  for (const [index, routine] of program.routines.entries()) routine.step = steps?.[index];
  return steps && withWhole(steps[0], node, unit);
}
