import { describe } from "../src/core/describe.js";
import type { AnyParser, Infer, Parser, Ref, SourceOf } from "../src/core/types.js";
import { dispatchNode } from "../src/kinds/dispatch.js";
import { type TaggedField, taggedFieldsNode } from "../src/kinds/tagged-fields.js";
import { callback, checkOption, nodeOf, parserOf } from "./build.js";
import { caseOf, type Key } from "./cases.js";
import type { Possible } from "./keys.js";
import { refOf } from "./refs.js";

interface FieldOptions {
  readonly optional?: boolean;
  readonly default?: unknown;
  readonly repeated?: boolean;
}

type Field = readonly [tag: Key, parser: AnyParser, options?: FieldOptions];
type Fields = { readonly [name: string]: Field };

/** A default of `0` or `[]` is one of the parser's values, and adds nothing to their type. */
type WithDefault<T, D> = D extends T ? T : D extends readonly [] ? (T extends readonly unknown[] ? T : T | D) : T | D;

type ValueOf<F extends Field, T = Infer<F[1]>> = F[2] extends { repeated: true }
  ? T[]
  : F[2] extends { default: infer D }
    ? WithDefault<T, D>
    : F[2] extends { optional: true }
      ? T | undefined
      : T;

type Known<F extends Fields> = { -readonly [N in keyof F as N extends `_${string}` ? never : N]: ValueOf<F[N]> };
type Unknown<K, O> = [O] extends [never] ? unknown : { unknown: { tag: Infer<K>; value: Infer<O> }[] };
type Merged<V> = { [K in keyof V]: V[K] } & {};

interface Options<K, O> {
  /** Reads the value of an entry whose tag no field has. Such entries are kept in `unknown`. */
  readonly otherwise?: O;
  /** In place of `otherwise`, where the tag says how to read the value. It is called once, now, with a ref to the tag. */
  readonly otherwiseFor?: (tag: Ref<Infer<K>>) => O;
  /** Whether a second entry for a field that is not repeated is an error, as by default, or replaces the first. */
  readonly duplicates?: "error" | "last";
}

function fieldOf(name: string, field: Field): TaggedField {
  if (name === "__proto__") throw new TypeError('a field cannot be named "__proto__"');
  if (!Array.isArray(field) || field.length < 2)
    throw new TypeError(`the field ${describe(name)} must be [tag, parser] or [tag, parser, options]`);
  const { optional, default: fallback, repeated, ...others }: FieldOptions = field[2] ?? {};
  const [other] = Object.keys(others);
  if (other)
    throw new TypeError(`the field ${describe(name)} has no option ${other}: use optional, default or repeated`);
  if (repeated && (optional || fallback !== undefined))
    throw new TypeError(`the repeated field ${describe(name)} is [] when absent, so leave out optional and default`);
  const isOptional = optional || (field[2] !== undefined && "default" in field[2]);
  return { name, presence: repeated ? "repeated" : isOptional ? "optional" : "required", fallback };
}

/**
 * Reads tagged entries in any order, to the end of the region, as one object. A field is required unless it is
 * `optional`, `repeated` or has a `default`; one whose name starts with `_` is left out. Fields are written in the
 * order given here, without those that hold their default, and then the unknown entries. A tag that the selector's
 * type rules out does not compile.
 *
 * @example
 * const options = taggedFields(u8, { name: [1, string(u8)], ports: [2, beU16, { repeated: true }] });
 * parse(options, Uint8Array.of(2, 0, 80, 1, 1, 97)); // { name: "a", ports: [80] }
 */
export function taggedFields<K extends AnyParser<Key>, const F extends Fields, O extends AnyParser = never>(
  selector: K,
  fields: F & Possible<F[keyof F][0], Infer<K>>,
  { otherwise, otherwiseFor, duplicates = "error" }: Options<K, O> = {},
): Parser<Merged<Known<F> & Unknown<K, O>>, SourceOf<K | F[keyof F][1] | O>> {
  if (otherwise && otherwiseFor) throw new TypeError("give otherwise or otherwiseFor, not both");
  const scope = otherwiseFor && {};
  const unknown = scope
    ? callback("otherwiseFor", otherwiseFor)(refOf({ op: "field", scope, index: 0, name: "tag" }))
    : otherwise;
  if (unknown && Object.hasOwn(fields, "unknown"))
    throw new TypeError('with otherwise, no field can be named "unknown"');
  const entries = Object.entries<Field>(fields);
  const described = entries.map(([name, field]) => fieldOf(name, field));
  const cases = entries.map(([name, [tag, parser]]) => caseOf(tag, nodeOf(parser), name));
  const entry = dispatchNode("tagged", nodeOf(selector), cases, scope || otherwise ? nodeOf(unknown) : undefined);
  const keepsLast = checkOption("duplicates", duplicates, "error", "last") === "last";
  return parserOf(taggedFieldsNode({ entry, fields: described, keepsLast, scope }));
}
