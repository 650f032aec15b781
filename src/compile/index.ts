import { BYTES, CHARS, type Unit } from "../core/cursor.js";
import type { Node } from "../kinds/node.js";
import { inlineSize, someNode } from "../kinds/support/analysis.js";
import { READING_HELPERS } from "../run/helpers.js";
import { type Compiled, compiledOf, type Generated } from "../run/shortcuts.js";
import { emitInline, emitNode } from "./emit.js";
import { Emitter, type Site } from "./emitter.js";
import { emitFixed } from "./fixed.js";
import { load } from "./load.js";
import { Program } from "./program.js";
import { isStatic } from "./structure.js";

const TO_CALLER: Site = { fail: "return FAIL;", keep: true };
const VIEW_LOCALS = "buffer, byteOffset = 0";

function emitStep(out: Emitter, node: Node): void {
  out.line("(c) => { const b = c.bytes, s = c.text;");
  out.line(`let p = c.pos, e = c.end, code = 0, ${out.unit === CHARS ? "codeAt = -1" : VIEW_LOCALS};`);
  const value = emitInline(out, node, TO_CALLER);
  out.line(`c.pos = p; return ${value}; }`);
}

const mayHaveTwin = (out: Emitter, node: Node): boolean =>
  out.unit === BYTES && isStatic(out, node) && !someNode(node, ({ kind }) => kind === "map");

function emitStepWithTwin(out: Emitter, node: Node, name: string): void {
  out.line("Object.assign(");
  emitStep(out, node);
  out.hasCursor = false;
  out.line(`, { twin: (b, p) => { let ${VIEW_LOCALS};`);
  out.line(`return ${emitFixed(out, node, { unit: BYTES, byte: 0, bit: 0 }, TO_CALLER)}; },`);
  // Here the JIT can put the twin inline, and knows that it starts at 0.
  const fits = `b instanceof Uint8Array && b.length === ${inlineSize(node, BYTES)}`;
  out.line(`whole: (b) => ${fits} ? ${name}.twin(b, 0) : FAIL })`);
}

/** The declarations of a program's functions. They use its constants, and the helpers by name. */
export function sourcesOfRoutines(program: Program): string[] {
  const emitters: Emitter[] = [];
  // Writing one routine can add others to the list.
  for (const { name, node, unit } of program.routines) {
    const out = new Emitter(program, unit, emitNode);
    const isRoot = emitters.length === 0;
    out.line(`const ${name} =`);
    if (isRoot && mayHaveTwin(out, node)) emitStepWithTwin(out, node, name);
    else emitStep(out, node);
    out.line(";");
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
export function compile(node: Node, unit: Unit): Compiled | undefined {
  const program = new Program();
  program.routineFor(node, unit);
  const steps = load(
    () => sourceOf(program),
    READING_HELPERS,
    () => [...program.constants.names.keys()],
  ) as Generated[] | undefined;
  for (const [index, routine] of program.routines.entries()) routine.step = steps?.[index];
  return steps && compiledOf(steps[0], node, unit);
}
