import { CHARS } from "../core/cursor.js";
import { keyOf } from "../core/keys.js";
import type { DispatchNode } from "../kinds/dispatch.js";
import type { Node } from "../kinds/node.js";
import type { NotNode } from "../kinds/not.js";
import type { PeekNode } from "../kinds/peek.js";
import type { ProgressNode } from "../kinds/progress.js";
import type { RegionNode } from "../kinds/region.js";
import type { StructParts } from "../kinds/struct.js";
import { inlineSize } from "../kinds/support/analysis.js";
import { type Computed, isSameValue, ownBytes } from "../kinds/support/computed.js";
import { keepsItem, type Row } from "../kinds/support/rows.js";
import type { Emitter, Site } from "./emitter.js";
import { emitRun, rowValue } from "./fixed.js";
import { checkRoom, emitSize } from "./leaves.js";
import { CALL_WEIGHT, FUNCTION_WEIGHT } from "./weights.js";

export function fitsInline(out: Emitter, node: Node, extra = 0): boolean {
  const weight = out.program.weightOf(node);
  return weight <= CALL_WEIGHT || out.weight + extra + weight <= FUNCTION_WEIGHT;
}

/** Whether a node can be read at distances from `p` that are known now. */
export const isStatic = (out: Emitter, node: Node, extra = 0): boolean =>
  out.unit <= CHARS && fitsInline(out, node, extra) && inlineSize(node, out.unit) !== undefined;

function emitCheck(out: Emitter, rule: Computed, values: string[], starts: string[], fail: string): void {
  const { index, expr, after, bytes } = rule;
  const places = [0, after, index, index + 1].map((field) => starts[field]);
  if (bytes) out.locals.set(bytes, [out.declare(`${out.constant(ownBytes)}(c, ${places.join(", ")})`)]);
  const wanted = out.evaluate(expr);
  out.line(`if (${values[index]} !== ${wanted} && !${out.constant(isSameValue)}(${values[index]}, ${wanted})) ${fail}`);
}

export function emitRow(node: Row, out: Emitter, site: Site): string {
  const { items } = node;
  const { scopes, computed = [] }: Partial<StructParts> = node;
  // A run of fixed fields ends where a check is due, or where one needs to know the position.
  const breaks = new Set(
    computed.flatMap(({ index, after, bytes }) => (bytes ? [0, index, index + 1, after] : [after])),
  );
  const keeps = (index: number): boolean => scopes !== undefined || (site.keep && keepsItem(node, index));
  const body = (fail: string, bind?: (value: string) => void): string => {
    const values: string[] = [];
    const starts = breaks.has(0) ? [out.declare("p")] : [];
    while (values.length < items.length) {
      const first = values.length;
      let end = first;
      for (let weight = 0; end < items.length && isStatic(out, items[end], weight); ) {
        weight += out.program.weightOf(items[end]);
        if (breaks.has(++end)) break;
      }
      const read =
        end > first
          ? emitRun(out, items.slice(first, end), fail, (i) => keeps(first + i))
          : [out.emit(items[first], fail, keeps(first))];
      for (const value of read) {
        values.push(value);
        bind?.(value);
      }
      if (breaks.has(values.length)) starts[values.length] = out.declare("p");
      for (const rule of computed) if (rule.after === values.length) emitCheck(out, rule, values, starts, fail);
    }
    return site.keep ? out.declare(rowValue(node, values)) : "undefined";
  };
  return scopes ? out.withScopes(scopes, site, body) : body(site.fail);
}

/** Opens a `switch` on a selector's value, and gives the function that spells the label of the case at an index. */
export function switchOn(out: Emitter, { cases, indexOf }: DispatchNode, selected: string): (index: number) => string {
  const byNumber = cases.every(({ key }) => typeof key === "number");
  const subject = byNumber
    ? `typeof ${selected} === "number" ? ${selected} : ${out.constant(keyOf)}(${selected})`
    : `${out.constant(indexOf)}(${selected})`;
  out.line(`switch (${subject}) {`);
  return (index) => `case ${byNumber ? cases[index].key : index}:`;
}

export function emitDispatch(node: DispatchNode, out: Emitter, { fail, keep }: Site): string {
  const { cases, otherwise, shape } = node;
  const selected = out.emit(node.selector, fail);
  const result = out.declare();
  // Keys that share a parser share its code.
  const groups = new Map<unknown, number[]>();
  for (const [index, entry] of cases.entries()) {
    const identity = shape === "tagged" ? entry : entry.node;
    groups.set(identity, [...(groups.get(identity) ?? []), index]);
  }
  const branch = (labels: string, inner: Node, wrap: (value: string) => string): void => {
    out.line(`${labels} {`);
    const value = out.emit(inner, fail, keep);
    out.line(`${result} = ${keep ? wrap(value) : "undefined"}; break; }`);
  };
  const labelOf = switchOn(out, node, selected);
  for (const indexes of groups.values()) {
    const { node: inner, name } = cases[indexes[0]];
    const labels = indexes.map(labelOf).join(" ");
    branch(labels, inner, (value) => (shape === "tagged" ? `{ type: ${out.constant(name)}, value: ${value} }` : value));
  }
  const unknown = (value: string): string =>
    shape === "tagged" ? `{ type: "unknown", tag: ${selected}, value: ${value} }` : shape === "enum" ? selected : value;
  if (otherwise) branch("default:", otherwise, unknown);
  else out.line(`default: ${fail}`);
  out.line("}");
  return result;
}

export function emitPeek({ inner }: PeekNode, out: Emitter, { fail, keep }: Site): string {
  const start = out.declare("p");
  const value = out.emit(inner, fail, keep);
  out.line(`p = ${start};`);
  return value;
}

export function emitNot({ inner }: NotNode, out: Emitter, { fail }: Site): string {
  const start = out.declare("p");
  out.block((absent) => {
    out.emit(inner, absent, false);
    out.line(fail);
  });
  out.line(`if (c.stop !== undefined) ${fail} p = ${start};`);
  return "undefined";
}

export function emitProgress({ inner }: ProgressNode, out: Emitter, { fail, keep }: Site): string {
  const start = out.declare("p");
  const value = out.emit(inner, fail, keep);
  out.line(`if (p === ${start}) ${fail}`);
  return value;
}

export function emitRegion(node: RegionNode, out: Emitter, site: Site): string {
  const { inner, exact } = node;
  const size = emitSize(out, node.size, site.fail);
  checkRoom(out, size, site.fail);
  const [end, partial, start] = ["e", "c.partial", "c.regionStart"].map((saved) => out.declare(saved));
  out.line(
    `c.end = e = p + ${size}; c.partial = false; c.regionStart = ${out.unit > CHARS ? "p" : "c.source.base + p"};`,
  );
  const cleanup = `p = e; c.end = e = ${end}; c.partial = ${partial}; c.regionStart = ${start};`;
  return out.withCleanup(site, cleanup, (fail) => {
    const value = out.emit(inner, fail, site.keep);
    if (exact) out.line(`if (p < e) ${fail}`);
    return value;
  });
}
