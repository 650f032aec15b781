import type { Span } from "./report.js";

/** The same input as `spans` cover, in order and with no two touching. */
export function merge(spans: Span[]): Span[] {
  if (spans.length < 2) return spans;
  const merged: Span[] = [];
  for (const span of spans.sort((a, b) => a.start - b.start)) {
    const last = merged[merged.length - 1];
    if (!last || span.start > last.end) merged.push(span);
    else if (span.end > last.end) merged[merged.length - 1] = { start: last.start, end: span.end };
  }
  return merged;
}

/** The parts of `whole` outside the merged spans `covered`. */
export function gapsIn(whole: Span, covered: readonly Span[]): Span[] {
  const gaps: Span[] = [];
  let start = whole.start;
  for (const span of [...covered, { start: whole.end, end: whole.end }]) {
    const end = Math.min(span.start, whole.end);
    if (end > start) gaps.push({ start, end });
    start = Math.max(start, span.end);
  }
  return gaps;
}

/** The least span that holds all the non-empty `spans`, if there are any. */
export function hullOf(spans: readonly Span[]): Span | undefined {
  const merged = merge(spans.filter(({ start, end }) => end > start));
  return merged.length > 0 ? { start: merged[0].start, end: merged[merged.length - 1].end } : undefined;
}

/** Widens places that may lie inside a byte to whole bytes. */
export function roundOut(from: number, to: number): Span {
  const start = Math.floor(from);
  return { start, end: to > from ? Math.ceil(to) : start };
}

export const totalOf = (spans: readonly Span[]): number => spans.reduce((sum, { start, end }) => sum + end - start, 0);
