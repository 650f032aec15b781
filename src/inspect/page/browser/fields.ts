// The tree of fields. A field is known by its id, which is its place in the lists of `PageData`.
import { UNREAD } from "../../outline.js";
import type { PageData } from "../data.js";
import { HUES } from "../metrics.js";
import { byId } from "./dom.js";

export const report: PageData = JSON.parse(byId("report").textContent ?? "");
const { parents, strings } = report;

export const count: number = parents.length;
export const failed = new Set(report.failed);
export const targets = new Set(report.targets);
export const decoded = new Set(report.decoded);
export const deferred = new Set(report.deferred);

/** A field's descendants are the fields after it, up to its entry here. */
export const afters = Int32Array.from(parents, (_, id) => id + 1);
for (let id = count - 1; id > 0; id--) afters[parents[id]] = Math.max(afters[parents[id]], afters[id]);

export const isLeaf = (id: number): boolean => afters[id] === id + 1;

export const depths = new Int32Array(count);
/** Which child of its parent each field is, from 1. */
export const ranks = new Int32Array(count);
export const childCounts = new Int32Array(count);
export const tints = new Uint8Array(count);
for (let id = 0, leaves = 0; id < count; id++) {
  if (isLeaf(id) || decoded.has(id)) tints[id] = leaves++ % HUES.length;
  if (id === 0) continue;
  depths[id] = depths[parents[id]] + 1;
  ranks[id] = ++childCounts[parents[id]];
}

export const nameOf = (id: number): string => (id === 0 ? "(root)" : strings[report.names[id]]);

export const previewOf = (id: number): string => strings[report.values[id]];

export function pathOf(id: number): string {
  if (id <= 0) return id === 0 ? "(root)" : id === UNREAD ? "(unread)" : "(outside the input)";
  const parts: string[] = [];
  for (let at = id; at > 0; at = parents[at]) parts.push(nameOf(at)[0] === "[" ? nameOf(at) : `.${nameOf(at)}`);
  if (parts.length > 16) parts.splice(8, parts.length - 16, " ... ");
  return parts.reverse().join("").replace(/^\./, "");
}
