import { describe } from "../src/core/describe.js";
import { fieldsOf, type Scope } from "../src/core/refs.js";
import type { AnyParser, Infer, Parser, Ref, SourceOf } from "../src/core/types.js";
import { type StructParts, structNode } from "../src/kinds/struct.js";
import type { Computed } from "../src/kinds/support/computed.js";
import { isHidden } from "../src/kinds/support/rows.js";
import { RUNNER } from "../src/run/parser.js";
import { callback, nodeOf, parserOf } from "./build.js";
import { exprOf, refOf } from "./refs.js";

type Fields = { readonly [name: string]: AnyParser };
type Values<F> = { -readonly [K in keyof F]: Infer<F[K]> } & {};
type Visible<V> = { [K in keyof V as K extends `_${string}` ? never : K]: V[K] } & {};
type Hidden<V> = { [K in keyof V as K extends `_${string}` ? K : never]: V[K] };
type Merged<V> = { [K in keyof V]: V[K] } & {};

/**
 * A parser of named fields. `V` holds the values of all of them, hidden ones too.
 *
 * @example
 * const header: StructParser<{ _size: number; kind: number }> = struct({ _size: u8, kind: u8 });
 */
export type StructParser<V, S = Uint8Array> = Parser<Visible<V>, S> & Extensible<V, S>;

type Refs<V> = { readonly [K in keyof V]: Ref<V[K]> };
type Rules<V> = { readonly [K in keyof V]?: Ref<V[K] extends bigint ? bigint | number : V[K]> };

interface Extensible<V, S> {
  /** Adds fields that depend on earlier ones. `more` is called once, now, with a `Ref` for each field so far. */
  extend<F extends Fields>(
    more: (refs: { readonly [K in keyof V]: Ref<V[K]> }) => F,
  ): StructParser<Merged<V & Values<F>>, Extract<S, SourceOf<F[keyof F]>>>;
  /**
   * Says what some fields must equal. Reading checks them, and writing fills in the hidden ones. `rules` is called once,
   * now, with a `Ref` for each field so far and one for their bytes, in which the field being computed is zeros.
   */
  computed<R extends Rules<V>>(
    rules: (fields: Refs<V>, bytes: Ref<Uint8Array>) => R & { readonly [K in Exclude<keyof R, keyof V>]: never },
  ): StructParser<V, S>;
  /**
   * Says what some hidden fields are written as. It is called as `computed` is, but reading checks nothing. What it
   * gives must still read back, and `rewrite` uses it only where the fields that it reads have changed.
   */
  written<R extends Rules<V>>(
    rules: (
      fields: Refs<V>,
      bytes: Ref<Uint8Array>,
    ) => R & { readonly [K in Exclude<keyof R, keyof Hidden<V>>]: never },
  ): StructParser<V, S>;
}

const refsTo = (names: readonly string[], scope: Scope): object =>
  Object.fromEntries(names.map((name, index) => [name, refOf({ op: "field", scope, index, name })]));

type Verb = "computed" | "written";

function rulesOf(base: StructParts, verb: Verb, given: unknown, bytesScope: Scope): Computed[] {
  if (typeof given !== "object" || given === null || RUNNER in given) {
    throw new TypeError(`${verb}'s function must give { name: ref }, not ${describe(given)}`);
  }
  return Object.entries(given).map(([name, ref]) => {
    const index = base.names.indexOf(name);
    if (index < 0 || (verb === "written" && !isHidden(name)))
      throw new TypeError(`there is no ${verb === "written" ? "hidden " : ""}field named ${describe(name)} to compute`);
    for (const earlier of ["computed", "written"] as const)
      if (base[earlier]?.some((rule) => rule.index === index))
        throw new TypeError(`${describe(name)} is ${earlier} already`);
    if (typeof ref !== "object" && typeof ref !== "function") {
      throw new TypeError(`${describe(name)} must be ${verb} by a ref, such as field.map(...), not ${describe(ref)}`);
    }
    const expr = exprOf(ref);
    const bytes = fieldsOf(expr).some(({ scope }) => scope === bytesScope) ? bytesScope : undefined;
    return { index, expr, after: base.names.length, bytes };
  });
}

function parserFor(parts: StructParts): unknown {
  const withScope = (scope: Scope): StructParts => ({ ...parts, scopes: [...(parts.scopes ?? []), scope] });
  const extend = (more: unknown): unknown => {
    const scope = {};
    return extended(withScope(scope), callback("extend's argument", more)(refsTo(parts.names, scope)) as Fields);
  };
  const ruled =
    (verb: Verb) =>
    (rules: unknown): unknown => {
      const [scope, bytesScope] = [{}, {}];
      const bytes = refOf({ op: "field", scope: bytesScope, index: 0, name: "bytes" });
      const added = rulesOf(
        parts,
        verb,
        callback(`${verb}'s argument`, rules)(refsTo(parts.names, scope), bytes),
        bytesScope,
      );
      return parserFor({ ...withScope(scope), [verb]: [...(parts[verb] ?? []), ...added] });
    };
  return Object.assign(parserOf(structNode(parts)), { extend, computed: ruled("computed"), written: ruled("written") });
}

function extended(base: StructParts, fields: Fields): unknown {
  if (typeof fields !== "object" || fields === null || Array.isArray(fields)) {
    throw new TypeError(`fields come as an object of parsers, not as ${describe(fields)}`);
  }
  const taken = new Set(base.names);
  const added = Object.keys(fields);
  // In a literal, `__proto__: parser` sets the prototype instead of making a key.
  if (typeof Object.getPrototypeOf(fields) === "function" || RUNNER in fields) added.push("__proto__");
  for (const name of added) {
    if (taken.has(name)) throw new TypeError(`there is already a field named ${describe(name)}`);
    if (name === "__proto__" || /^(0|[1-9]\d*)$/.test(name)) {
      throw new TypeError(`a field cannot be named ${describe(name)}: objects do not keep such a key in its place`);
    }
  }
  const items = [...base.items, ...added.map((name) => nodeOf(fields[name]))];
  return parserFor({ ...base, names: [...base.names, ...added], items });
}

/**
 * Reads named fields in order and gives an object. A field whose name starts with `_` is read but left out.
 *
 * @example
 * const name = struct({ _size: u8 }).extend(({ _size }) => ({ text: string(_size) }));
 * parse(name, Uint8Array.of(2, 104, 105)); // { text: "hi" }
 */
export function struct<F extends Fields>(fields: F): StructParser<Values<F>, SourceOf<F[keyof F]>> {
  return extended({ names: [], items: [] }, fields) as never;
}
