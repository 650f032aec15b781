// The code that lays pointers out in one pass: see targets.ts. Where that cannot be done it gives up, and the value is
// laid out in several passes, in which only the pointers and what holds them run as closures.

import { MOST_PROBED } from "../../analysis/edges.js";
import { factsOf } from "../../analysis/facts.js";
import type { Expr } from "../../core/refs.js";
import type { Node } from "../../kinds/node.js";
import type { NumberNode } from "../../kinds/number.js";
import type { PointerNode } from "../../kinds/pointer.js";
import { someNode } from "../../kinds/support/analysis.js";
import { holdsSize } from "../../kinds/support/integers.js";
import type { ValueNode } from "../../kinds/value.js";
import { sizeStore } from "../constructs/number.js";
import { invert, isInvertible } from "../solve/goal.js";
import { solveOnLine } from "../solve/line.js";
import type { PointerStep } from "../steps.js";
import type { Code, EmitStep, Region } from "./code.js";
import { UNUSED } from "./helpers.js";
import { emitReserve } from "./holes.js";
import { lookUp, misses, sourceOfExpr, usesBefore } from "./locals.js";
import { isPointedBefore, isRepeated, localOf, type OpenLocal } from "./scopes.js";
import { sourceOfUse } from "./settle.js";

/** Whether a node is an integer of a fixed width, which can be backpatched without moving anything. */
const isFixedOffset = (node: Node | undefined): node is NumberNode => node?.kind === "number" && holdsSize(node);

const countsFromRegion = (node: Node): boolean => node.kind === "pointer" && node.from !== "input";

/** Emits the body of a region with pointers, and the heap of those that count from the region. */
export function emitWithHeap(
  code: Code,
  { start, end }: Region,
  hasRoom: boolean,
  inner: Node,
  fail: string,
  emitBody: (fail: string) => void,
): void {
  const hasHeap = someNode(inner, (node) => countsFromRegion(node) || node.kind === "lazy");
  // In a region of a given size the heap shares what is left with padding.
  if (end !== undefined && (hasHeap || factsOf(inner).place !== 0)) code.line(`if (w.choices.mayPoint) ${code.giveUp}`);
  if (!hasHeap) {
    emitBody(fail);
    return;
  }
  const targets = code.declare("w.layout.targets");
  const [first, pinned] = [code.declare(`${targets}.count`), code.declare("o.pinned")];
  code.line(`${targets}.regions++;`);
  code.enclosed(fail, `${targets}.regions--;`, emitBody);
  code.check();
  code.line(`if (${targets}.count > ${first}) {`);
  code.line(`if (!${hasRoom ? code.callOut(`${targets}.place(o, ${start}, ${first})`) : "false"}) ${code.giveUp} }`);
  code.line(`o.pinned = ${pinned};`);
}

/** Where an offset goes, and the source of the function that stores it there. */
interface OffsetHole {
  readonly at: string;
  readonly store: string;
}

/** The source of the function that stores an offset which is a function of its field, as `base + offset` is. */
function storeThrough(code: Code, open: OpenLocal, expr: Expr, store: string): string {
  const offsetOf = sourceOfExpr(code, expr, (field) =>
    localOf(code, field) === open ? "x" : (localOf(code, field) as string),
  );
  const solved = isInvertible(expr)
    ? `${code.constant(invert)}(${code.constant(expr)}, offset)[0]`
    : `${code.constant(solveOnLine)}((x) => ${offsetOf}, offset, false)`;
  return `(view, at, offset) => { const x = ${solved}; return typeof x === "number" && ${offsetOf} === offset && ${store}(view, at, x); }`;
}

/**
 * An offset in a hidden field. A selector before it may read the field too, as in `cond(_next.map(Boolean), at(_next,
 * p))`.
 */
function emitFieldOffset(code: Code, open: OpenLocal, expr: Expr): OffsetHole | undefined {
  const { field, hole, struct } = open;
  const { path } = code.around;
  const before = usesBefore(code, open);
  if (!isFixedOffset(field.node) || isPointedBefore(open, path) || isRepeated(path, struct)) return undefined;
  if (before.some(({ use }) => use.role !== "selector" || isInvertible(use.expr))) return undefined;
  if (expr.op !== "field" && (before.length > 0 || field.node.size >= 8)) return undefined;
  open.pointer ??= { isReached: code.name("n"), paths: [] };
  open.pointer.paths.push(path);
  // The hole lies before any alternative that holds the pointer, so rewinding the output would not show a refusal of
  // that.
  code.line(`${open.pointer.isReached} = true; w.undos.push(w.layout.targets.abandon);`);
  const store = code.constant(code.made(sizeStore, field.node));
  if (expr.op !== "field") return { at: hole.at, store: storeThrough(code, open, expr, store) };
  if (before.length === 0) return { at: hole.at, store };
  const checks = before.map(
    (one) => `(${one.key} === ${UNUSED} || !(${misses(code, one.use, sourceOfUse(code, one, "x"), one.key)}))`,
  );
  const value = field.node.size >= 8 ? "BigInt(offset)" : "offset";
  return {
    at: hole.at,
    store: `(view, at, offset) => { const x = ${value}; return ${checks.join(" && ")} && ${store}(view, at, offset); }`,
  };
}

function emitOffset(code: Code, { offset }: PointerNode): OffsetHole | undefined {
  if (isFixedOffset(offset))
    return { at: emitReserve(code, offset, offset).at, store: code.constant(code.made(sizeStore, offset)) };
  const found = offset.kind === "value" ? lookUp(code, offset.expr) : undefined;
  return found && "open" in found ? emitFieldOffset(code, found.open, (offset as ValueNode).expr) : undefined;
}

export const emitPointer: EmitStep<PointerStep> = ({ node, target }, code, value, fail) => {
  code.line(`if (!w.choices.mayPoint) ${fail}`);
  // A target that depends on its own offset cannot be written before that is known.
  const isMovable = (node.from === "input" || node.from === "region") && factsOf(node.inner).place === 0;
  const hole = isMovable ? emitOffset(code, node) : undefined;
  if (!hole) return code.line(code.giveUp);
  const [targets, recursion] = [code.declare("w.layout.targets"), code.declare("w.recursion")];
  if (node.from === "input") code.line(`if (${targets}.regions > 0) ${code.giveUp}`);
  code.line(`if (${recursion}.depth + ${MOST_PROBED} >= ${recursion}.maxDepth) ${code.giveUp}`);
  const { recursive, points } = factsOf(node.inner);
  const emitTarget = (onRefusal: string): void => {
    if (recursive || points) {
      code.line(`${recursion}.depth++;`);
      code.enclosed(onRefusal, `${recursion}.depth--;`, (refused) => code.emit(target, value, refused));
    } else code.emit(target, value, onRefusal);
  };
  code.check();
  if (points) {
    // The targets inside it come first in the heap, so it is written in place and moved there afterwards.
    const [start, first] = [code.declare("p"), code.declare(`${targets}.count`)];
    emitTarget(fail);
    code.line(`if (!${code.callOut(`${targets}.move(o, ${start}, ${first})`)}) ${code.giveUp}`);
  } else {
    const [main, start] = [code.declare("o"), code.declare(`${targets}.heap.pos`)];
    code.line(`o.pos = p; w.out = o = ${targets}.heap; ${code.reload}`);
    code.effects++;
    code.block((done) => {
      code.block((refused) => {
        emitTarget(refused);
        code.check();
        code.line(done);
      });
      code.line(`o.rewind(${start}); w.out = o = ${main}; ${code.reload} ${fail}`);
    });
    code.line(`o.pos = p; if (!o.isPlain && !o.flatten(${start})) return false; w.out = o = ${main}; ${code.reload}`);
  }
  code.line(`${targets}.add(o, ${hole.at}, ${node.align}, ${hole.store});`);
};
