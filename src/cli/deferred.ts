import type { Deferred } from "nomkit";
import { BadInput } from "./outcome.js";

export type Handle = Deferred<unknown>;

/** Each load is a parse of its own, so no limit of a parse stops parts that lead to each other in a circle. */
const MOST_NESTING = 1000;

export const isHandle = (value: unknown): value is Handle =>
  typeof (value as Handle)?.load === "function" && typeof (value as Handle).offset === "number";

export function checkNesting(nesting: number, { offset }: Handle): void {
  if (nesting > MOST_NESTING)
    throw new BadInput(`limit at offset ${offset}: deferred parts lie more than ${MOST_NESTING} deep in each other`);
}

/** Loads every deferred part of a value, one at a time, and throws the error of the first that has no value. */
export async function loadAll(root: unknown): Promise<void> {
  const seen = new WeakSet<object>();
  const waiting: [unknown, number][] = [[root, 0]];
  for (let next = waiting.pop(); next; next = waiting.pop()) {
    const [value, nesting] = next;
    if (typeof value !== "object" || value === null || ArrayBuffer.isView(value) || seen.has(value)) continue;
    seen.add(value);
    if (isHandle(value)) {
      checkNesting(nesting + 1, value);
      waiting.push([await value.load(), nesting + 1]);
    } else {
      const members = value instanceof Map || value instanceof Set ? [...value] : Object.values(value);
      for (const member of members.reverse()) if (typeof member === "object") waiting.push([member, nesting]);
    }
  }
}
