// The code that gives a hidden field its value. Where the answer is plain to see, it is computed in place. Otherwise it
// is looked up in the solver's memo, and only a miss calls the solver. Each way gives what the solver would.

import { BYTES, LSB_BITS, MSB_BITS } from "../../core/cursor.js";
import { type Expr, fieldsOf } from "../../core/refs.js";
import { type IntegerNode, rangeOf } from "../../kinds/support/integers.js";
import { listFrom } from "../../run/helpers.js";
import { planInteger } from "../constructs/number.js";
import { mayBeLinear } from "../hidden-field.js";
import type { Use } from "../slots.js";
import { isKey } from "../solve/answers.js";
import { solveOnLine } from "../solve/line.js";
import type { NeedStep } from "../steps.js";
import type { Code, EmitStep } from "./code.js";
import { solveApart, UNUSED } from "./helpers.js";
import { emitPatchInteger, emitPatchPiece, emitPatchSize } from "./holes.js";
import { distinct, emitUse, lookUp, misses, sourceOfExpr, unusedIn, usesBefore } from "./locals.js";
import { outsideRange } from "./numbers.js";
import {
  dominates,
  isPointedBefore,
  isRepeated,
  type LocalUse,
  localOf,
  NeedsClosure,
  type OpenLocal,
} from "./scopes.js";

const isCertain = ({ path }: LocalUse, { struct }: OpenLocal): boolean => dominates(path, struct.path);

/** The source of a use's expression where the field holds `candidate`. */
export const sourceOfUse = (code: Code, { use, inputs }: LocalUse, candidate: string): string =>
  sourceOfExpr(code, use.expr, (field) => inputs.find(([input]) => input === field)?.[1] ?? candidate);

/** Emits the first value that the search would try, or gives `undefined` if only the search can tell. */
function emitCandidate(code: Code, open: OpenLocal, uses: readonly LocalUse[], big: boolean): string | undefined {
  const isItself = ({ use }: LocalUse): boolean =>
    use.expr.op === "field" && (use.role === "size" || use.role === "value");
  const own = uses.filter(isItself);
  if (own.length > 0) {
    const keys = own.map(({ use, key }) => `${key} !== ${unusedIn(code, use)} ? ${key} : `);
    const key = code.declare(own.length === 1 && isCertain(own[0], open) ? own[0].key : `${keys.join("")}undefined`);
    return big ? code.declare(`Number.isInteger(${key}) ? BigInt(${key}) : ${key}`) : key;
  }
  const [first] = uses;
  if (uses.length !== 1 || !mayBeLinear(first.use)) return undefined;
  const line = `${code.constant(solveOnLine)}((x) => ${sourceOfUse(code, first, "x")}, ${first.key}, ${big})`;
  return code.declare(`${first.key} === ${unusedIn(code, first.use)} ? undefined : ${line}`);
}

/**
 * Emits a value for an integer field that meets all its uses, and gives its variable. It runs `miss` if there is none.
 */
function emitDirect(code: Code, open: OpenLocal, miss: string): string | undefined {
  const { integer } = open.field;
  const uses = distinct(usesBefore(code, open));
  const candidate = integer && emitCandidate(code, open, uses, rangeOf(integer).big);
  if (!candidate) return undefined;
  code.line(`if (${outsideRange(candidate, rangeOf(integer))}) ${miss}`);
  // A single use has given the candidate itself, unless that had to be made a bigint.
  for (const one of uses.length > 1 || (rangeOf(integer).big && uses[0].use.expr.op === "field") ? uses : []) {
    code.line(`if (${one.key} !== ${unusedIn(code, one.use)}) {`);
    code.line(`if (${misses(code, one.use, code.declare(sourceOfUse(code, one, candidate)), one.key)}) ${miss} }`);
  }
  return candidate;
}

/** Emits the lookup of a field's answer in the memo, with the solver behind it, and gives the answer's variable. */
function emitAnswer(code: Code, open: OpenLocal, fail: string): string {
  const { field, hole, struct } = open;
  const uses = distinct(usesBefore(code, open));
  const own = field.inputs.map((input) => localOf(code, input));
  // The search sees needs in the order in which they were first reached, which branches in a loop can change.
  const repeated = uses.filter(({ path }) => isRepeated(path, struct));
  const isOrdered =
    repeated.length < 2 ||
    repeated.every(({ path }, index) => index === repeated.length - 1 || dominates(path, repeated[index + 1].path));
  if (!field.answers || !isOrdered || !own.every((local) => typeof local === "string")) throw new NeedsClosure(struct);
  const question = code.declare(`${code.constant(field.answers)}.root`);
  const ask = (key: string): string => `${question} = ${question}.and(${key});`;
  const askIfKey = (key: string, miss: string): string => `if (!${code.constant(isKey)}(${key})) ${miss} ${ask(key)}`;
  const answer = code.declare("undefined");
  code.block((miss) => {
    for (const variable of own) code.line(askIfKey(variable, miss));
    for (const [index, { use, key, inputs }] of uses.entries()) {
      // The same need twice counts once.
      const passed = [
        unusedIn(code, use),
        ...uses.slice(0, index).flatMap((twin) => (twin.use === use ? twin.key : [])),
      ];
      code.line(`if (${passed.map((other) => `${key} !== ${other}`).join(" && ")}) { ${ask(code.constant(use))}`);
      code.line(
        `${use.role === "value" ? askIfKey(key, miss) : ask(key)} ${inputs.map(([, name]) => askIfKey(name, miss)).join(" ")} }`,
      );
    }
    code.line(`${answer} = ${question}.answer;`);
  });
  code.check();
  code.line(`if (${answer} === undefined || ${answer}.piece === undefined) {`);
  const unit = !hole.phase ? BYTES : hole.phase.msb ? MSB_BITS : LSB_BITS;
  const inputs = [
    ...field.inputs.map((input, index) => [input, own[index]] as const),
    ...uses.flatMap((one) => one.inputs),
  ];
  const parts = [
    ...[field, unit, struct.scopes].map((part) => code.constant(part)),
    `[${uses.map(({ use, key }) => `[${code.constant(use)}, ${key}]`)}]`,
    `[${inputs.map(([input, variable]) => `[${code.constant(input)}, ${variable}]`)}]`,
  ];
  const solved = code.callOut(`${code.constant(solveApart)}(w, ${parts})`);
  code.line(`if ((${answer} = ${solved}) === undefined) ${fail} }`);
  code.line(`if (${answer}.unsure) ${code.doubt()}`);
  return answer;
}

/** A table of answers has at most this many entries. */
const LARGEST_TABLE = 4096;

/** `emitAnswer`, behind a table if the field only selects cases, as a word of flags does. That takes one load. */
function emitTabledAnswer(code: Code, open: OpenLocal, fail: string): string {
  const uses = distinct(usesBefore(code, open));
  // Besides its cases a key may be -1, for `otherwise`, or `UNUSED`.
  const radixes = uses.map(({ use, inputs }) => (inputs.length > 0 ? Number.NaN : (use.cases ?? Number.NaN) - UNUSED));
  const fits = radixes.reduce((product, radix) => product * radix, 1) <= LARGEST_TABLE;
  if (!fits || open.field.inputs.length > 0) return emitAnswer(code, open, fail);
  const table = code.constant(code.made(listFrom, []));
  const index = code.declare(uses.reduce((sum, { key }, at) => `(${sum}) * ${radixes[at]} + ${key} + ${-UNUSED}`, "0"));
  const answer = code.declare(`${table}[${index}]`);
  code.check();
  code.line(`if (${answer} === undefined) {`);
  code.line(`${answer} = ${emitAnswer(code, open, fail)};`);
  // An answer straight from the solver does not say whether it is sure, so the table waits for the memo's.
  code.line(`if (${answer}.unsure === false) ${table}[${index}] = ${answer}; }`);
  return answer;
}

/** Solves a field from its uses so far, as `settle` does. From here on its refs read the value. */
function emitEarlySettle(code: Code, open: OpenLocal, fail: string): void {
  const { path } = code.around;
  if (isRepeated(path, open.struct) || isPointedBefore(open, path)) throw new NeedsClosure(open.struct);
  const value = code.name("n");
  code.check();
  code.block((done) => {
    code.block((miss) => {
      const direct = emitDirect(code, open, miss);
      if (direct) code.line(`${value} = ${direct}; ${done}`);
    });
    code.line(`${value} = ${emitTabledAnswer(code, open, fail)}.value;`);
  });
  open.solved.push({ path, value });
}

/** Emits the value of an expression, after settling the fields that it reads, as `resolve` does. */
export function emitResolve(code: Code, expr: Expr, fail: string): string | undefined {
  const found = lookUp(code, expr);
  if (!found || "value" in found) return found?.value;
  emitEarlySettle(code, found.open, fail);
  return emitResolve(code, expr, fail);
}

/** A plain length: its uses must agree, and it is 0 if none is reached. */
function emitLength(code: Code, { hole, uses }: OpenLocal, node: IntegerNode, fail: string): void {
  const size = code.declare(uses[0]?.key ?? `${UNUSED}`);
  for (const { key } of uses.slice(1))
    code.line(
      `if (${size} === ${UNUSED}) ${size} = ${key}; else if (${key} !== ${UNUSED} && ${key} !== ${size}) ${fail}`,
    );
  code.line(`if (${size} === ${UNUSED}) ${size} = 0;`);
  emitPatchSize(code, hole, planInteger(node, true), size, fail);
}

/** Gives an open field its value at the end of its struct, and backpatches it. */
export function emitSettle(code: Code, open: OpenLocal, onRefusal: string): void {
  // If one of two partners has no value, the closures try them in the other order.
  const fail = open.sharedIn ? code.giveUp : onRefusal;
  const { field, hole, uses, pointer } = open;
  const { integer } = field;
  code.check();
  code.block((done) => {
    if (pointer) code.line(`if (${pointer.isReached}) ${done}`);
    if (integer && uses.every(({ use }) => use.expr.op === "field" && use.role === "size"))
      return emitLength(code, open, integer, fail);
    code.block((miss) => {
      // A patch among bits is written as one 32-bit word.
      const direct = hole.phase && integer && rangeOf(integer).big ? undefined : emitDirect(code, open, miss);
      if (!direct) return;
      emitPatchInteger(code, hole, planInteger(integer as IntegerNode), direct, miss);
      code.line(done);
    });
    emitPatchPiece(code, hole, code.declare(`${emitTabledAnswer(code, open, fail)}.piece`));
  });
}

/**
 * For a use of two open fields, as in `total - headerLength`: settles the one that an earlier use has pinned, which
 * leaves this use to the other. `settlePartners` takes the same order.
 */
export function emitPartnerSettle(code: Code, { expr, role }: Use): void {
  const opens = [...new Set(fieldsOf(expr).map((field) => localOf(code, field)))].filter(
    (local) => typeof local === "object",
  );
  const pins = ({ use, path, inputs }: LocalUse): boolean =>
    (use.role === "size" || use.role === "value") && inputs.length === 0 && dominates(path, code.around.path);
  const [pinned, free] = [opens.find(({ uses }) => uses.some(pins)), opens.find(({ uses }) => uses.length === 0)];
  if (opens.length !== 2 || !pinned || !free || pinned.struct !== free.struct || role === "selector") return;
  if (pinned.field.fieldClass === "computed" || free.field.fieldClass === "computed" || pinned.sharedIn) return;
  emitEarlySettle(code, pinned, code.giveUp);
  pinned.sharedIn = free.sharedIn = expr;
}

export const emitNeed: EmitStep<NeedStep> = (step, code, value, fail) => {
  const { use } = step;
  const key = step.key === undefined ? value : code.constant(step.key);
  emitPartnerSettle(code, use);
  const found = lookUp(code, use.expr);
  if (!found) code.call(step, value, fail);
  else if ("open" in found) emitUse(code, found.open, use, key);
  else code.line(`if (${misses(code, use, found.value, key)}) ${fail}`);
};
