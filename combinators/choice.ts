import { describe } from "../src/core/describe.js";
import type { AnyParser, Infer, Parser, Ref, SourceOf } from "../src/core/types.js";
import { choiceNode, optional } from "../src/kinds/choice.js";
import { dispatchNode } from "../src/kinds/dispatch.js";
import { mapped } from "../src/kinds/map.js";
import type { Node } from "../src/kinds/node.js";
import { permutationNode } from "../src/kinds/permutation.js";
import { constant, valueNode } from "../src/kinds/value.js";
import { nodeOf, parserOf } from "./build.js";
import { caseOf, type Key } from "./cases.js";
import type { Possible, Tag } from "./keys.js";
import type { InferAll } from "./sequence.js";

/** A long list that is folded with `alt` is flattened, since each walk of it would otherwise overflow the stack. */
const DEEPEST_ALT = 32;
const altDepths = /* @__PURE__ */ new WeakMap<Node, number>();
const optionsOf = (node: Node): Node[] =>
  node.kind === "choice" && altDepths.has(node) ? node.options.flatMap(optionsOf) : [node];

/**
 * Tries parsers in order and gives the value of the first that matches. If none does, the error is that of the one
 * that got farthest.
 *
 * @example
 * alt(beU16, u8)(Uint8Array.of(7)); // [nothing left, 7]
 */
export function alt<Ps extends readonly AnyParser[]>(...parsers: Ps): Parser<Infer<Ps[number]>, SourceOf<Ps[number]>> {
  if (parsers.length === 0) throw new TypeError("alt needs at least one parser");
  const options = parsers.map(nodeOf);
  const depth = options.reduce((most, option) => Math.max(most, altDepths.get(option) ?? 0), 0) + 1;
  const node = choiceNode(depth > DEEPEST_ALT ? options.flatMap(optionsOf) : options);
  altDepths.set(node, depth > DEEPEST_ALT ? 1 : depth);
  return parserOf(node);
}

/**
 * The same parser. As an option of `alt`, it is the one that `encode` tries first. Reading keeps the order of `alt`.
 *
 * @example
 * encode(alt(preceded(tag([255]), beU16), preferred(u8)), 7); // <07>
 */
export function preferred<P extends AnyParser>(parser: P): Parser<Infer<P>, SourceOf<P>> {
  return parserOf({ ...choiceNode([nodeOf(parser)]), isPreferred: true });
}

/**
 * Runs each parser once, in whatever order the input has them, and gives the values in the order of the arguments.
 *
 * @example
 * permutation(tag([1]), tag([2]))(Uint8Array.of(2, 1)); // [nothing left, [<01>, <02>]]
 */
export function permutation<Ps extends readonly AnyParser[]>(
  ...parsers: Ps
): Parser<InferAll<Ps>, SourceOf<Ps[number]>> {
  return parserOf(permutationNode(parsers.map(nodeOf)));
}

/**
 * Gives the parser's value, or `undefined` without consuming anything if it mismatches.
 *
 * @example
 * opt(beU16)(Uint8Array.of(7)); // [1 byte left, undefined]
 */
export function opt<P extends AnyParser>(parser: P): Parser<Infer<P> | undefined, SourceOf<P>> {
  return parserOf(optional(nodeOf(parser)));
}

/**
 * Runs the parser only if `flag` is true, and gives `undefined` otherwise. The flag may be a ref or a parser.
 *
 * @example
 * parse(cond(bool, u8), Uint8Array.of(1, 7)); // 7
 */
export function cond<F extends boolean | Ref<unknown> | AnyParser, P extends AnyParser>(
  flag: F,
  parser: P,
): Parser<Infer<P> | undefined, SourceOf<F | P>> {
  const [absent, present] = [constant(undefined), nodeOf(parser)];
  if (typeof flag === "boolean") return parserOf(flag ? present : absent);
  const source = nodeOf(flag);
  const compute = (value: unknown): number => (value ? 1 : 0);
  const selector: Node =
    source.kind === "value" ? valueNode({ op: "derived", inputs: [source.expr], compute }) : mapped(source, compute);
  return parserOf(dispatchNode("plain", selector, [caseOf(0, absent), caseOf(1, present)]));
}

/**
 * Reads a selector, or takes it from a ref, and runs the case with that key. `otherwise` serves all other keys;
 * without it they are a mismatch. A key that the selector's type rules out does not compile.
 *
 * @example
 * parse(dispatch(u8, { 1: u8, 2: beU16 }), Uint8Array.of(2, 1, 0)); // 256
 */
export function dispatch<
  K extends AnyParser<Key>,
  C extends { readonly [key: string | number]: AnyParser },
  O extends AnyParser = never,
>(
  selector: K,
  cases: C & Possible<keyof C, Infer<K>>,
  otherwise?: O,
): Parser<Infer<C[keyof C] | O>, SourceOf<K | C[keyof C] | O>> {
  const known = Object.entries<AnyParser>(cases).map(([key, parser]) => caseOf(key, nodeOf(parser)));
  return parserOf(dispatchNode("plain", nodeOf(selector), known, otherwise && nodeOf(otherwise)));
}

type Variants = { readonly [name: string]: readonly [tag: Tag, parser: AnyParser] };
type Known<V extends Variants> = keyof V extends infer N
  ? N extends keyof V
    ? { type: N; value: Infer<V[N][1]> }
    : never
  : never;
type Unknown<K, O> = [O] extends [never] ? never : { type: "unknown"; tag: Infer<K>; value: Infer<O> };

/**
 * Reads a tag and the variant that it names, as `{ type, value }`. `otherwise` reads the payload of unknown tags
 * only: a known variant that is broken is an error.
 *
 * @example
 * parse(tagged(u8, { ping: [1, u8], text: [2, cString()] }), Uint8Array.of(1, 7)); // { type: "ping", value: 7 }
 */
export function tagged<K extends AnyParser<Key>, V extends Variants, O extends AnyParser = never>(
  selector: K,
  variants: V & Possible<V[keyof V][0], Infer<K>>,
  { otherwise }: { otherwise?: O } = {},
): Parser<Known<V> | Unknown<K, O>, SourceOf<K | V[keyof V][1] | O>> {
  if (otherwise && Object.hasOwn(variants, "unknown"))
    throw new TypeError('with otherwise, no variant can be named "unknown"');
  const known = Object.entries<Variants[string]>(variants).map(([name, variant]) => {
    if (!Array.isArray(variant)) throw new TypeError(`the variant ${describe(name)} must be [tag, parser]`);
    return caseOf(variant[0], nodeOf(variant[1]), name);
  });
  return parserOf(dispatchNode("tagged", nodeOf(selector), known, otherwise && nodeOf(otherwise)));
}

type EnumNames = readonly string[] | { readonly [name: string]: Key };
type NameOf<N> = N extends readonly (infer Name)[]
  ? Name
  : [Exclude<keyof N, number>] extends [never]
    ? N[keyof N]
    : Exclude<keyof N, number>;

/**
 * Gives the name of the value read. `names` is `{ name: value }`, a TypeScript enum, `{ 1: "name" }`, or a list for
 * the values from 0. An unknown value is a mismatch, or with `keepUnknown` is given as it is.
 *
 * @example
 * parse(enumOf(u8, { tcp: 6, udp: 17 }), Uint8Array.of(17)); // "udp"
 */
export function enumOf<P extends AnyParser<Key>, const N extends EnumNames, Keep extends boolean = false>(
  parser: P,
  names: N,
  { keepUnknown }: { keepUnknown?: Keep } = {},
): Parser<NameOf<N> | (Keep extends true ? Infer<P> : never), SourceOf<P>> {
  const entries = Object.entries(names);
  const isByValue = ([key, value]: [string, unknown]): boolean => /^-?\d+$/.test(key) && typeof value === "string";
  // A TypeScript enum holds both directions.
  const pairs = entries.every(isByValue)
    ? entries.map(([key, name]) => [name, key])
    : entries.filter((entry) => !isByValue(entry));
  const known = pairs.map(([name, key]) => caseOf(key, constant(name)));
  return parserOf(dispatchNode("enum", nodeOf(parser), known, keepUnknown ? constant(undefined) : undefined));
}
