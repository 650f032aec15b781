import type { Field, Report, Span } from "./report.js";

/** A tree as lists, parents before their children, so that drawing it needs no recursion. */
export interface Outline {
  readonly fields: readonly Field[];
  /** The index of each field's parent; -1 for the root. */
  readonly parents: readonly number[];
}

/** A stretch of input that belongs to one field, whose index `owner` is, or is `UNREAD` or `OUTSIDE`. */
export interface Run extends Span {
  readonly owner: number;
}

export const UNREAD = -1;
/** Before or after the slice that was inspected. */
export const OUTSIDE = -2;

/** Memos share subtrees, which can make a tree exponentially larger than its input. Past this size each is drawn once. */
const MOST_WITH_REPEATS = 200_000;

export function outlineOf(root: Field): Outline {
  const fields: Field[] = [];
  const parents: number[] = [];
  const seen = new Set<readonly Field[]>();
  const waiting: [Field, number][] = [[root, -1]];
  for (let next = waiting.pop(); next; next = waiting.pop()) {
    const [field, parent] = next;
    const { children } = field;
    const index = fields.push(field) - 1;
    parents.push(parent);
    if (index > MOST_WITH_REPEATS && seen.has(children)) continue;
    seen.add(children);
    for (let i = children.length - 1; i >= 0; i--) waiting.push([children[i], index]);
  }
  return { fields, parents };
}

export function pathAt({ fields, parents }: Outline, index: number): (string | number)[] {
  const path: (string | number)[] = [];
  for (let at = index; at > 0; at = parents[at]) path.push(fields[at].name);
  return path.reverse();
}

/** Divides data among `parts`. Where several hold a byte, it goes to the smallest, then the last. */
export function divide(
  { data, base }: Report["input"],
  fallback: number,
  parts: Run[],
  unread: readonly Span[] = [],
): Run[] {
  const owners = new Int32Array(data.length).fill(fallback);
  const largestFirst = parts.sort((a, b) => b.end - b.start - (a.end - a.start));
  for (const { start, end, owner } of largestFirst) owners.fill(owner, start - base, end - base);
  for (const { start, end } of unread) owners.fill(UNREAD, start - base, end - base);

  const runs: Run[] = [];
  for (let start = 0, end = 1; start < owners.length; end++) {
    if (end < owners.length && owners[end] === owners[start]) continue;
    runs.push({ start: base + start, end: base + end, owner: owners[start] });
    start = end;
  }
  return runs;
}

/** Divides the whole input among the fields. */
export function runsOf({ fields }: Outline, { input, unread }: Report): Run[] {
  const parts = fields.flatMap(({ start, end, derived }, owner) => (derived ? [] : { start, end, owner }));
  return divide(input, OUTSIDE, parts, unread);
}
