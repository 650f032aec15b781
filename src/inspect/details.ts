// What the views show of a field beyond the report's public properties.
import type { Source } from "../core/source.js";
import type { Field } from "./report.js";

/** What came of looking inside a deferred part. */
export interface Look {
  readonly handle: unknown;
  readonly value?: unknown;
  /** Why it has no value, and where. */
  readonly fault?: { readonly message: string; readonly offset: number };
}

export interface Details {
  /** A pointer led to it. */
  readonly isTarget?: boolean;
  /** The data that it lies in, if that is not the input. */
  readonly within?: Source;
  /** The data that `transformed` or `mapParser` made of it. */
  readonly decoded?: Source;
  readonly deferred?: Look;
}

const NONE: Details = {};
const known = /* @__PURE__ */ new WeakMap<Field, Details>();

export const detailsOf = (field: Field): Details => known.get(field) ?? NONE;

export function setDetails(field: Field, details: Details): void {
  known.set(field, details);
}

/** A field's value, or for a deferred part the value behind its handle. */
export function shownValueOf(field: Field): unknown {
  const { deferred } = detailsOf(field);
  return deferred && deferred.handle === field.value ? deferred.value : field.value;
}
