import { childrenOf } from "../core/analysis.js";
import { BYTES, CHARS, MSB_BITS, type Step, type Unit } from "../core/cursor.js";
import type { LazyNode, Node } from "../core/nodes.js";
import { buildStep, interpret } from "../interpret/index.js";
import { misuseOf } from "../interpret/misuse.js";
import type { Emit, Emitter, Site } from "./emitter.js";
import { applyMap, emitRun } from "./fixed.js";
import { emitScan, emitSpan, emitTake, emitVarint } from "./leaves.js";
import { emitCount, emitRepeat } from "./loops.js";
import { emitChoice, emitDispatch, emitGuard, emitRegion, emitSequence, fitsInline, isStatic } from "./structure.js";

/** Beyond this many children even their calls would make one function too long. */
const MOST_CHILDREN = 400;
/** A longer literal is compared in a loop. */
const LONGEST_INLINE_LITERAL = 64;

/** Calls the interpreter's step for a node, built over compiled children. Rare kinds need no code of their own. */
function borrow(out: Emitter, node: Node, { fail }: Site): string {
  const { program } = out;
  if (node.kind === "plain" || node.kind === "flatMap" || node.kind === "lazy") program.hasOpaqueCode = true;
  let loaded = false;
  const stepFor = (child: Node, unit: Unit, discard?: boolean): Step => {
    if (
      loaded ||
      program.isLeftToInterpreter(child, unit) ||
      (child.kind !== "lazy" && child.kind !== "plain" && child.kind !== "value" && childrenOf(child).length === 0)
    ) {
      return interpret(child, unit, discard);
    }
    const routine = program.routineFor(child, unit);
    return (cursor) => (routine.step as Step)(cursor);
  };
  // mapParser asks for its inner step only when it runs, and in the unit of the data that it then has.
  if (node.kind === "region" && node.reparse) {
    const inner = [stepFor(node.inner, BYTES), stepFor(node.inner, CHARS)];
    return out.callStep(
      node.reparse(stepFor(node.source, out.unit), (unit) => inner[unit]),
      fail,
    );
  }
  const step = buildStep(node, out.unit, stepFor);
  loaded = true;
  return out.callStep(step, fail);
}

function emitLazy(out: Emitter, node: LazyNode, site: Site): string {
  const target = out.program.follow(node);
  if (!target) return borrow(out, node, site);
  const { name } = out.program.routineFor(target, out.unit);
  out.line(`if (c.depth >= c.source.maxDepth) { c.stop = "limit"; ${site.fail} } c.depth++;`);
  const value = out.call(name, `{ c.depth--; ${site.fail} }`);
  out.line("c.depth--;");
  return value;
}

/** Writes a node's own code here, whatever its weight. */
export const emitInline: Emit = (out, node, site) => {
  const { fail } = site;
  const isLong =
    node.kind === "literal" ? node.bytes.length > LONGEST_INLINE_LITERAL : childrenOf(node).length > MOST_CHILDREN;
  if (isLong || misuseOf(node, out.unit)) return borrow(out, node, site);
  if (isStatic(out, node)) return emitRun(out, [node], fail, () => site.keep)[0];
  switch (node.kind) {
    case "value":
      return out.evaluate(node.expr);
    case "varint":
      return emitVarint(out, node, site);
    case "bitField":
      out.line(`if (${node.width} > e - p) { c.short("", ${node.width} - (e - p)); ${fail} } p += ${node.width};`);
      return out.declare(`${out.constant(node.read)}(b, c.bitOrigin, p - ${node.width}, ${out.unit === MSB_BITS})`);
    case "take":
      return emitTake(out, node, site);
    case "scan":
      return node.size ? borrow(out, node, site) : emitScan(out, node, site);
    case "sequence":
      return emitSequence(out, node, site);
    case "choice":
      return emitChoice(out, node, site);
    case "dispatch":
      return emitDispatch(out, node, site);
    case "repeat":
      return emitRepeat(out, node, site);
    case "count":
      return emitCount(out, node, site);
    case "map":
      return applyMap(out, node, out.emit(node.inner, fail), fail);
    case "span":
      return emitSpan(out, node, site);
    case "guard":
      return node.wrap ? borrow(out, node, site) : emitGuard(out, node, site);
    case "lazy":
      return emitLazy(out, node, site);
    case "region":
      return node.reparse || out.unit === CHARS ? borrow(out, node, site) : emitRegion(out, node, site);
    case "number":
    case "literal":
    case "regex":
    case "measure":
    case "plain":
    case "until":
    case "permutation":
    case "flatMap":
    case "pointer":
    case "bits":
      return borrow(out, node, site);
  }
};

/** Writes a node's code here if there is room, and otherwise a call of a function of its own. */
export const emitNode: Emit = (out, node, site) => {
  const { program, unit } = out;
  if (fitsInline(out, node)) return emitInline(out, node, site);
  if (program.isLeftToInterpreter(node, unit)) return out.callStep(interpret(node, unit, !site.keep), site.fail);
  return out.call(program.routineFor(node, unit).name, site.fail);
};
