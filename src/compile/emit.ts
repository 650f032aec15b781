import { BYTES, CHARS, type Step, type Unit } from "../core/cursor.js";
import type { LazyNode } from "../kinds/lazy.js";
import type { Node } from "../kinds/node.js";
import type { ReparseNode } from "../kinds/reparse.js";
import { buildStep, interpret } from "../kinds/support/interpret.js";
import { misuseOf } from "../kinds/support/misuse.js";
import { handlerFor, type Walk } from "../kinds/support/walk.js";
import { OPAQUE_KINDS, READS_AS_INNER_KINDS, READS_FRAMES_KINDS } from "../kinds/traits.js";
import { reparseOver, stepOver } from "../run/helpers.js";
import { emitChoice } from "./choice.js";
import type { Emit, Emitter, Site } from "./emitter.js";
import { applyMap, emitRun } from "./fixed.js";
import { emitBitField, emitEnd, emitTake, emitVarint } from "./leaves.js";
import { emitCount, emitEach, emitRepeat, emitStateItem, emitStateLoop } from "./loops.js";
import { emitEcho, emitScan, emitSpan, emitUntil, endsInOneByte } from "./scans.js";
import {
  emitDispatch,
  emitNot,
  emitPeek,
  emitProgress,
  emitRegion,
  emitRow,
  fitsInline,
  isStatic,
} from "./structure.js";
import { emitTaggedFields } from "./tagged-fields.js";

/** Beyond this many children even their calls would make one function too long. */
const MOST_CHILDREN = 400;
/** A longer literal is compared in a loop. */
const LONGEST_INLINE_LITERAL = 64;

/** Whether a node is a primitive, whose interpreted step is as fast as a generated function would be. */
const isPrimitive = (node: Node): boolean =>
  node.children.length === 0 && !(node.kind in OPAQUE_KINDS) && node.kind !== "value";

/** A step that runs the generated function for a node, or `undefined` if the node is to have none. */
function routineStep({ program }: Emitter, node: Node, unit: Unit): Step | undefined {
  return program.isLeftToInterpreter(node, unit) || isPrimitive(node) ? undefined : program.routineFor(node, unit).call;
}

/** Calls the interpreter's step for a node, built over compiled children. Rare kinds need no code of their own. */
function borrow(node: Node, out: Emitter, { fail }: Site): string {
  if (node.kind in READS_FRAMES_KINDS || (node.kind === "struct" && node.computed)) out.program.hasOpaqueCode = true;
  // The step is built once only to learn which inner steps it asks for.
  const inner: (Step | undefined)[] = [];
  buildStep(node, out.unit, (child, unit, discard) => {
    inner.push(routineStep(out, child, unit));
    return inner.at(-1) ?? interpret(child, unit, discard);
  });
  return out.callStep(out.made(stepOver, node, out.unit, inner), fail);
}

function emitReparse(node: ReparseNode, out: Emitter, { fail }: Site): string {
  const stepFor = (child: Node, unit: Unit): Step => routineStep(out, child, unit) ?? out.made(interpret, child, unit);
  const inner = [stepFor(node.inner, BYTES), stepFor(node.inner, CHARS)];
  return out.callStep(out.made(reparseOver, node, out.unit, stepFor(node.source, out.unit), inner), fail);
}

function emitLazy(node: LazyNode, out: Emitter, site: Site): string {
  const target = out.program.follow(node);
  if (!target) return borrow(node, out, site);
  const { name } = out.program.routineFor(target, out.unit);
  // Where the parse only moves forward, `descend` and `ascend` do no more than these lines.
  const work = out.declare("c.work ?? workOf(c)");
  const start = out.declare(out.unit > CHARS ? "c.offsetOf(p)" : "c.source.base + p");
  out.line(`c.pos = p; if (${start} > ${work}.furthest && ${work}.behindAt < 0 && c.depth < c.source.maxDepth) {`);
  out.line(`${work}.furthest = ${start}; c.depth++; } else if (descend(c) < 0) ${site.fail}`);
  const value = out.declare(`${name}(c)`);
  out.line(`if (${value} !== FAIL && ${work}.behindAt < 0) c.depth--;`);
  out.line(`else if (ascend(c, ${start}, ${value}) === FAIL) ${site.fail} p = c.pos;`);
  return value;
}

const EMITTERS: Walk<[out: Emitter, site: Site], string> = {
  leaf: borrow,
  wrapper: (node, out, site) =>
    node.kind in READS_AS_INNER_KINDS ? out.emit(node.inner, site.fail, site.keep) : borrow(node, out, site),
  varint: emitVarint,
  bitField: emitBitField,
  value: ({ expr }, out) => out.evaluate(expr),
  measure: (node, out, site) => (node.what === "end" ? emitEnd(out, site) : borrow(node, out, site)),
  take: emitTake,
  scan: (node, out, site) => (node.size ? borrow : emitScan)(node, out, site),
  until: (node, out, site) => (endsInOneByte(node) ? emitUntil : borrow)(node, out, site),
  sequence: emitRow,
  struct: emitRow,
  choice: emitChoice,
  permutation: borrow,
  dispatch: emitDispatch,
  repeat: emitRepeat,
  count: emitCount,
  each: emitEach,
  map: (node, out, { fail }) => applyMap(out, node, out.emit(node.inner, fail), fail),
  flatMap: borrow,
  span: emitSpan,
  lazy: emitLazy,
  region: (node, out, site) => (out.unit === CHARS ? borrow : emitRegion)(node, out, site),
  reparse: emitReparse,
  pointer: borrow,
  deferred: borrow,
  bits: borrow,
  peek: emitPeek,
  not: emitNot,
  cut: ({ inner }, out, { fail, keep }) => out.emit(inner, `{ c.stop ??= "cut"; ${fail} }`, keep),
  complete: ({ inner }, out, { fail, keep }) =>
    out.emit(inner, `{ if (c.stop === "incomplete") c.stop = undefined; ${fail} }`, keep),
  progress: emitProgress,
  echo: (node, out, site) => (out.unit === CHARS ? emitEcho : borrow)(node, out, site),
  taggedFields: emitTaggedFields,
  stateLoop: emitStateLoop,
  stateItem: emitStateItem,
};

/** Writes a node's own code here, whatever its weight. */
export const emitInline: Emit = (out, node, site) => {
  const isLong =
    node.kind === "literal" ? node.bytes.length > LONGEST_INLINE_LITERAL : node.children.length > MOST_CHILDREN;
  if (isLong || misuseOf(node, out.unit)) return borrow(node, out, site);
  if (isStatic(out, node)) return emitRun(out, [node], site.fail, () => site.keep)[0];
  return handlerFor(EMITTERS, node)(node, out, site);
};

/** Writes a node's code here if there is room, and otherwise a call of a function of its own. */
export const emitNode: Emit = (out, node, site) => {
  const { program, unit } = out;
  if (fitsInline(out, node) && !program.isWorthSharing(node)) return emitInline(out, node, site);
  if (program.isLeftToInterpreter(node, unit))
    return out.callStep(out.made(interpret, node, unit, !site.keep), site.fail);
  return out.call(program.routineFor(node, unit).name, site.fail);
};
