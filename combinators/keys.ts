// The types that refuse a key of `dispatch`, or a tag of `tagged` or `taggedFields`, that its selector can never give.

import type { Key } from "./cases.js";

/** The same values as `Key`. The literals have TypeScript keep the literal type of a tag instead of widening it. */
export type Tag = (number & {}) | (bigint & {}) | (string & {}) | boolean | 0 | 0n | "";

/** True for a type of many values, such as `string`, a branded number or a template. */
type IsOpen<K extends Key> = Record<never, never> extends Record<`${K}`, 0> ? true : number extends K ? true : false;

/** Keys are matched by their spelling, so 1, 1n and "1" are one key. */
type Spelling<K> = K extends Key
  ? IsOpen<K> extends false
    ? `${K}`
    : K extends string
      ? string
      : K extends number
        ? `${number}`
        : `${bigint}`
  : string;

/** A table whose keys are not known one by one, such as a `Record<number, ...>`, is taken on trust. */
type Impossible<Keys extends string, Given extends string> = Keys extends Given
  ? never
  : IsOpen<Keys> extends true
    ? never
    : Keys;

/** A message for each key that cannot match. With none, and while a type is still generic, it stands for `string`. */
type Complaint<Keys extends string> = [Keys] extends [infer Known extends string]
  ? [Known] extends [never]
    ? string
    : string extends Known
      ? string
      : `the selector never gives ${Known}; remove that case or change the selector`
  : never;

type Verdict<Message> = Message extends unknown ? (string extends Message ? "possible" : "impossible") : never;

// Nothing can be assigned to a conditional type that waits for a type parameter, so one would refuse every call from a
// generic function. An index that waits is judged by its constraint, which here is "possible".
type Demand<Message> = { possible: unknown; impossible: Message }[Verdict<Message>];

/** `unknown` if each of `Keys` can be among the values `Selected`, and otherwise a message that no argument fits. */
export type Possible<Keys, Selected> = Demand<
  Complaint<[Selected] extends [never] ? never : Impossible<Spelling<Keys>, Spelling<Selected>>>
>;
