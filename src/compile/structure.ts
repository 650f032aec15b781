import { fixedSize } from "../core/analysis.js";
import { CHARS } from "../core/cursor.js";
import { keyOf } from "../core/keys.js";
import {
  type ChoiceNode,
  type DispatchNode,
  type GuardNode,
  keepsItem,
  type Node,
  type RegionNode,
  type SequenceNode,
} from "../core/nodes.js";
import type { Emitter, Site } from "./emitter.js";
import { assemble, emitRun } from "./fixed.js";
import { checkRoom, emitSize } from "./leaves.js";
import { CALL_WEIGHT, FUNCTION_WEIGHT } from "./weights.js";

export function fitsInline(out: Emitter, node: Node, extra = 0): boolean {
  const weight = out.program.weightOf(node);
  return weight <= CALL_WEIGHT || out.weight + extra + weight <= FUNCTION_WEIGHT;
}

/** Whether a node can be read at distances from `p` that are known now. */
export const isStatic = (out: Emitter, node: Node, extra = 0): boolean =>
  out.unit <= CHARS && fitsInline(out, node, extra) && fixedSize(node, out.unit) !== undefined;

export function emitSequence(out: Emitter, node: SequenceNode, site: Site): string {
  const { items, scopes } = node;
  const keeps = (index: number): boolean => scopes !== undefined || (site.keep && keepsItem(node, index));
  const body = (fail: string, bind?: (value: string) => void): string => {
    const values: string[] = [];
    while (values.length < items.length) {
      const first = values.length;
      let end = first;
      for (let weight = 0; end < items.length && isStatic(out, items[end], weight); end++)
        weight += out.program.weightOf(items[end]);
      const read =
        end > first
          ? emitRun(out, items.slice(first, end), fail, (i) => keeps(first + i))
          : [out.emit(items[first], fail, keeps(first))];
      for (const value of read) {
        values.push(value);
        bind?.(value);
      }
    }
    return site.keep ? out.declare(assemble(node, values)) : "undefined";
  };
  return scopes ? out.withScopes(scopes, site, body) : body(site.fail);
}

export function emitChoice(out: Emitter, { options }: ChoiceNode, { fail, keep }: Site): string {
  const result = out.declare();
  const start = out.declare("p");
  out.block((done) => {
    for (const option of options) {
      out.block((next) => out.line(`${result} = ${out.emit(option, next, keep)}; ${done}`));
      out.line(`if (c.stop !== undefined) ${fail} p = ${start};`);
    }
    out.line(fail);
  });
  return result;
}

export function emitDispatch(out: Emitter, node: DispatchNode, { fail, keep }: Site): string {
  const { cases, otherwise, shape } = node;
  const selected = out.emit(node.selector, fail);
  const result = out.declare();
  const byNumber = cases.every(({ key }) => typeof key === "number");
  const subject = byNumber
    ? `typeof ${selected} === "number" ? ${selected} : ${out.constant(keyOf)}(${selected})`
    : `${out.constant(node.indexOf)}(${selected})`;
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
  out.line(`switch (${subject}) {`);
  for (const indexes of groups.values()) {
    const { node: inner, name } = cases[indexes[0]];
    const labels = indexes.map((index) => `case ${byNumber ? cases[index].key : index}:`).join(" ");
    branch(labels, inner, (value) => (shape === "tagged" ? `{ type: ${out.constant(name)}, value: ${value} }` : value));
  }
  const unknown = (value: string): string =>
    shape === "tagged" ? `{ type: "unknown", tag: ${selected}, value: ${value} }` : shape === "enum" ? selected : value;
  if (otherwise) branch("default:", otherwise, unknown);
  else out.line(`default: ${fail}`);
  out.line("}");
  return result;
}

export function emitGuard(out: Emitter, { rule, inner }: GuardNode, { fail, keep }: Site): string {
  if (rule === "cut") return out.emit(inner, `{ c.stop ??= "cut"; ${fail} }`, keep);
  if (rule === "complete") return out.emit(inner, `{ if (c.stop === "incomplete") c.stop = undefined; ${fail} }`, keep);
  if (rule !== "peek" && rule !== "not" && rule !== "progress") return out.emit(inner, fail, keep);
  const start = out.declare("p");
  if (rule === "not") {
    out.block((absent) => {
      out.emit(inner, absent, false);
      out.line(fail);
    });
    out.line(`if (c.stop !== undefined) ${fail} p = ${start};`);
    return "undefined";
  }
  const value = out.emit(inner, fail, keep);
  out.line(rule === "peek" ? `p = ${start};` : `if (p === ${start}) ${fail}`);
  return value;
}

export function emitRegion(out: Emitter, { source, inner, exact }: RegionNode, site: Site): string {
  const size = emitSize(out, source, site.fail);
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
