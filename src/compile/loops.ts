import { sizeOf } from "../analysis/size.js";
import { type CountNode, LONGEST_PRESIZED, LONGEST_TRUSTED } from "../kinds/count.js";
import { type EachNode, listOf } from "../kinds/each.js";
import type { Node } from "../kinds/node.js";
import type { RepeatNode } from "../kinds/repeat.js";
import type { StateItemNode } from "../kinds/state-item.js";
import type { StateLoopNode } from "../kinds/state-loop.js";
import { inlineSize, someNode } from "../kinds/support/analysis.js";
import { isRow } from "../kinds/support/rows.js";
import { mayHold } from "../kinds/support/size.js";
import type { Emitter, Site } from "./emitter.js";
import { emitFixed } from "./fixed.js";
import { emitSize } from "./leaves.js";
import { isStatic } from "./structure.js";

const staticSize = (out: Emitter, node: Node): number =>
  isStatic(out, node) ? (inlineSize(node, out.unit) as number) : 0;

/** A DataView reads wide numbers faster than shifts do, and from this many bytes on that pays for making it. */
const LEAST_FOR_VIEW = 512;

const isWide = (node: Node): boolean =>
  node.kind === "number" ? node.size > 1 && node.size <= 8 : node.kind === "bitField" && node.width > 8;

/** Reads `count` items of fixed size that are known to fit. */
function emitFitting(out: Emitter, item: Node, count: string, list: string | undefined, fail: string): void {
  const size = inlineSize(item, out.unit) as number;
  const loop = (view?: string): void => {
    const index = out.name();
    out.line(`for (let ${index} = 0; ${index} < ${count}; ${index}++) {`);
    const value = emitFixed(out, item, { unit: out.unit, byte: 0, bit: 0, view }, { fail, keep: list !== undefined });
    out.line(`${list ? `${list}[${index}] = ${value};` : ""} p += ${size}; }`);
  };
  if (list) out.line(`${list} = ${count} <= ${LONGEST_PRESIZED} ? new Array(${count}) : [];`);
  const mayBeLong = !(Number(count) * size < LEAST_FOR_VIEW);
  if (list && mayBeLong && isStatic(out, item, out.program.weightOf(item)) && someNode(item, isWide)) {
    out.line(`if (${count} * ${size} >= ${LEAST_FOR_VIEW}) {`);
    loop(out.declare("new DataView(b.buffer, b.byteOffset, e)"));
    out.line("} else");
  }
  loop();
}

/** Whether a node of fixed size matches any input that is long enough. */
function alwaysMatches(node: Node): boolean {
  if (isRow(node)) return node.items.every(alwaysMatches);
  if (node.kind === "map") return node.role === "map" && alwaysMatches(node.inner);
  if ("inner" in node) return alwaysMatches(node.inner);
  return node.kind === "take" ? !node.codec?.encoding && node.codec?.type !== "bcd" : node.kind !== "literal";
}

export function emitRepeat(node: RepeatNode, out: Emitter, { fail, keep }: Site): string {
  const { item, min, max, separator, trailing, till, toEnd, isLast, fold } = node;
  const collects = keep && !fold;
  const total = out.declare(fold ? `${out.constant(fold.init)}()` : "undefined");
  const count = out.declare("0");
  const last = till && out.declare();
  const size = separator || till || isLast || fold ? 0 : staticSize(out, item);
  const isPresized = size > 0 && alwaysMatches(item);
  // A first push makes room for seventeen items, and a list without separators often has only one.
  const startsLate = collects && !isPresized && !separator;
  if (isPresized) {
    // All that fit will match, so the array is sized once. The loop below then only finds the end.
    out.line(`${count} = Math.min(${max}, Math.floor((e - p) / ${size}));`);
    emitFitting(out, item, count, collects ? total : undefined, fail);
  } else if (collects && !startsLate) out.line(`${total} = [];`);

  const loop = out.name("L");
  out.line(`${loop}: for (; ${max === Number.POSITIVE_INFINITY ? "" : `${count} < ${max}`}; ${count}++) {`);
  const start = out.declare("p");
  if (toEnd) out.line(`if (p >= e) { if (!c.partial) break; c.short("", 1); ${fail} }`);
  if (till) {
    out.block((absent) => out.line(`${last} = ${out.emit(till, absent, keep)}; break ${loop};`));
    out.line(`if (c.stop !== undefined) ${fail} p = ${start};`);
  }
  const resume = out.declare("p");
  out.block((missed) => {
    if (separator) {
      out.line(`if (${count} > 0) {`);
      out.emit(separator, missed, false);
      out.line(`${trailing ? `${resume} = p;` : ""} }`);
    }
    const value = out.emit(item, missed, keep || fold !== undefined || isLast !== undefined);
    const ends = isLast ? out.declare(`${out.constant(isLast)}(${value})`) : "false";
    out.line(`if (p === ${start} && !${ends}${separator ? ` && ${count} > 0` : ""}) { c.stop = "limit"; ${fail} }`);
    if (fold) out.line(`${total} = ${out.constant(fold.step)}(${total}, ${value});`);
    else if (startsLate) out.line(`if (${total} === undefined) ${total} = [${value}]; else ${total}.push(${value});`);
    else if (keep) out.line(`${total}.push(${value});`);
    out.line(`if (${ends}) break ${loop}; continue ${loop};`);
  });
  if (till || toEnd || isLast) out.line(`${fail} }`);
  else out.line(`if (c.stop !== undefined || ${count} < ${min}) ${fail} p = ${resume}; break; }`);
  if (startsLate) out.line(`${total} ??= [];`);
  return till && keep ? out.declare(`[${total}, ${last}]`) : total;
}

/** Reads `count` items one by one. `emitItem` is given the variable that holds the index. */
function emitItems(
  out: Emitter,
  item: Node,
  count: string,
  list: string,
  { fail, keep }: Site,
  emitItem: (index: string) => string,
): void {
  const index = out.name();
  out.line(
    `{ if (c.partial) { c.pos = p; if (!${out.constant(mayHold)}(c, ${count}, ${out.constant(item)})) ${fail} }`,
  );
  // Items that take no input count against a limit.
  const paid = sizeOf(item, out.unit).min === 0 && out.declare("false");
  if (keep) out.line(`${list} = ${count} <= ${LONGEST_TRUSTED} && ${count} <= e - p ? new Array(${count}) : [];`);
  out.line(`for (let ${index} = 0; ${index} < ${count}; ${index}++) {`);
  const start = out.declare("p");
  const value = emitItem(index);
  if (paid) {
    out.line(`if (p === ${start} && !${paid}) { c.pos = p;`);
    out.line(`if (!spend(c, ${count} - ${index})) ${fail} ${paid} = true; }`);
  }
  out.line(`${keep ? `${list}[${index}] = ${value};` : ""} } }`);
}

export function emitCount({ item, size }: CountNode, out: Emitter, site: Site): string {
  const { fail, keep } = site;
  const count = emitSize(out, size, fail);
  const list = out.declare();
  const itemSize = staticSize(out, item);
  if (itemSize > 0) {
    out.line(`if (${count} * ${itemSize} <= e - p) {`);
    emitFitting(out, item, count, keep ? list : undefined, fail);
    out.line(`} else if (!c.partial) ${fail} else`);
  }
  emitItems(out, item, count, list, site, () => out.emit(item, fail, keep));
  return list;
}

export function emitStateLoop({ inner, start, scope }: StateLoopNode, out: Emitter, site: Site): string {
  const state = out.evaluate(start.expr);
  return out.withScopes([scope], site, (fail, bind) => {
    bind(out.declare(`{ state: ${state} }`));
    return out.emit(inner, fail, site.keep);
  });
}

export function emitStateItem(node: StateItemNode, out: Emitter, site: Site): string {
  const cell = out.evaluate(node.cell);
  const state = out.declare(`${cell}.state`);
  const value = out.withScopes([node.scope], site, (fail, bind) => {
    bind(state);
    return out.emit(node.inner, fail);
  });
  out.line(`${cell}.state = ${out.constant(node.next)}(${state}, ${value});`);
  return value;
}

export function emitEach(node: EachNode, out: Emitter, site: Site): string {
  const members = out.declare(`${out.constant(listOf)}(${out.emit(node.list, site.fail)})`);
  const list = out.declare();
  emitItems(out, node.item, out.declare(`${members}.length`), list, site, (index) =>
    out.withScopes([node.scope], site, (failed, bind) => {
      bind(out.declare(`${members}[${index}]`));
      return out.emit(node.item, failed, site.keep);
    }),
  );
  return list;
}
