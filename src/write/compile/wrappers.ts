// The code for the steps that have one step inside them.

import { MOST_PROBED } from "../../analysis/edges.js";
import { factsOf } from "../../analysis/facts.js";
import { isStackOverflow } from "../../core/active.js";
import { isEqual } from "../../core/difference.js";
import { Rejection } from "../../core/tracker.js";
import type { Node } from "../../kinds/node.js";
import { asRead } from "../as-read.js";
import { wouldFlatten } from "../deep-lists.js";
import { DEFAULT_MAX_BYTES } from "../options.js";
import type { ConvertStep, GuardStep, OnlyStep, RecursionStep, UnlessStep, WrapStep } from "../steps.js";
import type { Code, EmitStep } from "./code.js";
import { differ } from "./locals.js";

/** Calls a user's function. What it throws is a refusal, since the value may not be meant for it. */
export function emitCallback(code: Code, callback: unknown, argument: string, onThrow: string): string {
  const result = code.declare("undefined");
  // `Number` is the inverse of every boolean, and V8 does not inline it for those.
  const shortcut = callback === Number ? `${argument} === true ? 1 : ${argument} === false ? 0 : ` : "";
  code.line(`try { ${result} = ${shortcut}${code.constant(callback)}(${argument}); }`);
  code.line(`catch (error) { if (${code.constant(isStackOverflow)}(error)) throw error; ${onThrow} }`);
  return result;
}

/** The source of a value as reading would give it to a callback. The node's step must have run, and seen its bytes. */
export const plainIn = (code: Code, node: Node, value: string): string =>
  factsOf(node).takesLooseValues
    ? `(w.clues.sawLooseValue ? ${code.constant(asRead)}(w, ${code.constant(node)}, ${value}) : ${value})`
    : value;

export const emitConvert: EmitStep<ConvertStep> = ({ node, inner }, code, value, fail) => {
  const plain = (input: string): string => plainIn(code, node.inner, input);
  if (!node.inverse) {
    code.emit(inner, value, fail);
    const verdict = emitCallback(code, node.test ?? node.apply, plain(value), fail);
    return code.line(`if (${node.test ? `!${verdict}` : `${verdict} instanceof ${code.constant(Rejection)}`}) ${fail}`);
  }
  // The inverse of a decimal number is `String`, which would spell out all of a list that another option is for.
  // Under a low `maxBytes` that text may reach the limit, which ends the search for an option, so it must be made.
  if (node.edges && code.around.tentative)
    code.line(`if (typeof ${value} === "object" && o.maxBytes >= ${DEFAULT_MAX_BYTES}) ${fail}`);
  if (!factsOf(node).recursive)
    code.line(
      `if (typeof ${value} === "object" && ${code.constant(wouldFlatten)}(${code.constant(node.inverse)}, ${value})) ${fail}`,
    );
  const input = emitCallback(code, node.inverse, value, fail);
  // A scaled value's inner parser may have a user's inverse, which must not be handed a refusal.
  if (node.nearest) code.line(`if (${input} instanceof ${code.constant(Rejection)}) ${fail}`);
  code.emit(inner, input, fail);
  const differs = code.around.tentative ? fail : `{ if (w.tentative > 0) ${fail} ${code.doubt()} }`;
  const again = emitCallback(code, node.apply, plain(input), differs);
  code.line(`if (${differ(code, again, value)}) ${differs}`);
};

export const emitUnless: EmitStep<UnlessStep> = ({ absent, isImplied, inner }, code, value, fail) => {
  const other = code.constant(absent);
  const isPresent = typeof absent === "object" ? differ(code, value, other) : `!Object.is(${value}, ${other})`;
  if (isImplied && !code.around.tentative)
    code.line(`if (${value} === undefined && w.tentative === 0) w.clues.sawLooseValue = true; else`);
  code.line(`if (${typeof absent === "object" || typeof absent === "number" ? isPresent : `${value} !== ${other}`}) {`);
  code.branches([() => code.emit(inner, value, fail), () => {}]);
  code.line("}");
};

export const emitOnly: EmitStep<OnlyStep> = ({ expected, inner }, code, value, fail) => {
  const other = code.constant(expected);
  code.line(`if (${value} !== ${other} && !${code.constant(isEqual)}(${other}, ${value})) ${fail}`);
  if (typeof expected === "object") code.line(`if (${value}.constructor !== Uint8Array) w.clues.sawLooseValue = true;`);
  code.emit(inner, value, fail);
};

export const emitWrap: EmitStep<WrapStep> = ({ inner, doubts }, code, value, fail) => {
  if (doubts) code.line(code.doubt());
  code.emit(inner, value, fail);
};

export const emitGuard: EmitStep<GuardStep> = ({ inner, clashes, isSureIfBlank }, code, value, fail) => {
  const start = code.declare("p");
  code.emit(inner, value, fail);
  code.line(`if (p === ${start} ? ${!isSureIfBlank} : ${code.constant(clashes)}[b[${start}]] === 1) ${code.doubt()}`);
};

/** Calls the target of a `lazy` directly, until the writer has backtracked or comes near `maxDepth`. */
export const emitRecursion: EmitStep<RecursionStep> = (step, code, value, fail) => {
  // The memo of one that reads fields needs their frames, which only a call sets up.
  if (factsOf(step.node).fields.length > 0) return code.call(step.general, value, fail);
  const [recursion, start] = [code.declare("w.recursion"), code.declare("p")];
  code.check();
  code.line(
    `if (w.notes !== undefined || p < ${recursion}.reached || ${recursion}.depth + ${MOST_PROBED} >= ${recursion}.maxDepth) {`,
  );
  code.call(step.general, value, fail);
  code.line(`} else { ${recursion}.depth++;`);
  const isOnTrial = code.around.tentative ? "true" : "w.tentative > 0";
  const refused = `{ ${recursion}.depth--; if (${isOnTrial}) ${code.constant(step.noteRefusal)}(w, ${value}); ${fail} }`;
  code.call(step.general, value, refused, `${code.constant(step.target)}().run`);
  code.line(`${recursion}.depth--; ${recursion}.reached = Math.max(${recursion}.reached, p, ${start} + 1); }`);
};
