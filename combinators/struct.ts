import { describe } from "../src/core/describe.js";
import type { AnyParser, Infer, Parser, Ref, SourceOf } from "../src/core/types.js";
import { type StructNode, structNode } from "../src/kinds/struct.js";
import { RUNNER } from "../src/run/parser.js";
import { callback, nodeOf, parserOf } from "./build.js";
import { refOf } from "./refs.js";

type Fields = { readonly [name: string]: AnyParser };
type Values<F> = { -readonly [K in keyof F]: Infer<F[K]> } & {};
type Visible<V> = { [K in keyof V as K extends `_${string}` ? never : K]: V[K] } & {};
type Merged<V> = { [K in keyof V]: V[K] } & {};

/**
 * A parser of named fields. `V` holds the values of all of them, hidden ones too.
 *
 * @example
 * const header: StructParser<{ _size: number; kind: number }> = struct({ _size: u8, kind: u8 });
 */
export type StructParser<V, S = Uint8Array> = Parser<Visible<V>, S> & Extensible<V, S>;

interface Extensible<V, S> {
  /** Adds fields that depend on earlier ones. `more` is called once, now, with a `Ref` for each field so far. */
  extend<F extends Fields>(
    more: (refs: { readonly [K in keyof V]: Ref<V[K]> }) => F,
  ): StructParser<Merged<V & Values<F>>, Extract<S, SourceOf<F[keyof F]>>>;
}

function extended(base: Pick<StructNode, "names" | "items" | "scopes">, fields: Fields): unknown {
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
  const names = [...base.names, ...added];
  const node = structNode(names, [...base.items, ...added.map((name) => nodeOf(fields[name]))], base.scopes);
  const extend = (more: unknown): unknown => {
    const scope = {};
    const refs = Object.fromEntries(names.map((name, index) => [name, refOf({ op: "field", scope, index, name })]));
    const next = callback("extend's argument", more)(refs) as Fields;
    return extended({ ...node, scopes: [...(node.scopes ?? []), scope] }, next);
  };
  return Object.assign(parserOf(node), { extend });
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
