import { describe } from "../src/core/describe.js";
import { Rejection } from "../src/core/tracker.js";
import type { AnyParser, Infer, Parser, SourceOf } from "../src/core/types.js";
import { either } from "../src/kinds/choice.js";
import { checked, mapped } from "../src/kinds/map.js";
import type { Node } from "../src/kinds/node.js";
import { repeatNode } from "../src/kinds/repeat.js";
import { unnamedRow } from "../src/kinds/sequence.js";
import { spanNode } from "../src/kinds/span.js";
import { type Callback, callback, checkOption, nodeOf, parserOf } from "./build.js";

/**
 * A prefix or postfix operator of `expression`. A higher `precedence` binds tighter.
 *
 * @example
 * const negate: UnaryOperator<number> = { op: text.char("-"), precedence: 3, apply: (x) => -x };
 */
export interface UnaryOperator<T> {
  op: AnyParser;
  precedence: number;
  /** Also gets the value of `op`, such as the arguments of a call. Annotate that parameter to use it. */
  apply(operand: T, operator: never): T;
}

/**
 * An infix operator of `expression`. It associates to the left unless `associativity` says otherwise.
 *
 * @example
 * const plus: InfixOperator<number> = { op: text.char("+"), precedence: 1, apply: (a, b) => a + b };
 */
export interface InfixOperator<T> {
  op: AnyParser;
  precedence: number;
  associativity?: "left" | "right" | "none";
  /** Also gets the value of `op`. Annotate that parameter to use it. */
  apply(left: T, right: T, operator: never): T;
}

interface Rule {
  readonly place: "prefix" | "postfix" | "infix";
  readonly precedence: number;
  readonly associativity: "left" | "right" | "none";
  readonly apply: Callback;
}

/** An operator as it stands in the input. */
interface Use {
  readonly rule: Rule;
  readonly start: number;
  readonly value: unknown;
}

type Operand = [prefixes: Use[], atom: unknown, postfixes: Use[]];

/** Applies the operators of a flat chain with two stacks, so that no length of chain can overflow the native one. */
function evaluate([first, more]: [Operand, [Use, Operand][]]): unknown {
  const values: unknown[] = [];
  const waiting: Use[] = [];
  const applyLast = (): void => {
    const { rule, value } = waiting.pop() as Use;
    const right = values.pop();
    values.push(rule.place === "infix" ? rule.apply(values.pop(), right, value) : rule.apply(right, value));
  };
  const lastRule = (): Rule | undefined => waiting[waiting.length - 1]?.rule;
  const applyAbove = (precedence: number): void => {
    while (waiting.length > 0 && (lastRule() as Rule).precedence > precedence) applyLast();
  };
  const pushOperand = ([prefixes, atom, postfixes]: Operand): void => {
    for (const prefix of prefixes) waiting.push(prefix);
    values.push(atom);
    for (const postfix of postfixes) {
      applyAbove(postfix.rule.precedence);
      waiting.push(postfix);
      applyLast();
    }
  };

  pushOperand(first);
  for (const [infix, operand] of more) {
    const { precedence, associativity } = infix.rule;
    for (let last = lastRule(); last && last.precedence >= precedence; last = lastRule()) {
      if (last.precedence === precedence) {
        if (last.place === "infix" && (associativity === "none" || last.associativity === "none")) {
          return new Rejection(
            "parentheses, since this operator does not chain",
            { found: describe(infix.value) },
            infix.start,
          );
        }
        if (associativity === "right") break;
      }
      applyLast();
    }
    waiting.push(infix);
    pushOperand(operand);
  }
  while (waiting.length > 0) applyLast();
  return values[0];
}

function operatorsNode(
  place: Rule["place"],
  operators: readonly (UnaryOperator<unknown> | InfixOperator<unknown>)[],
): Node {
  const options = operators.map((operator) => {
    const { op, precedence, associativity = "left", apply } = operator as InfixOperator<unknown>;
    if (!Number.isFinite(precedence)) throw new TypeError(`a precedence is a number, not ${describe(precedence)}`);
    checkOption("associativity", associativity, "left", "right", "none");
    const rule: Rule = { place, precedence, associativity, apply: callback("apply", apply) };

    return mapped(spanNode(nodeOf(op), "offsets"), ({ start, value }: Use): Use => ({ rule, start, value }));
  });
  return either(...options);
}

/**
 * Reads operands joined by prefix, postfix and infix operators, and applies those by precedence. Operators are tried
 * in the order given, so put `**` before `*`.
 *
 * @example
 * const sum = expression(text.integer, {
 *   infix: [
 *     { op: text.char("+"), precedence: 1, apply: (a, b) => a + b },
 *     { op: text.char("*"), precedence: 2, apply: (a, b) => a * b },
 *   ],
 * });
 * parse(sum, "1+2*3"); // 7
 */
export function expression<P extends AnyParser>(
  operand: P,
  {
    prefix = [],
    postfix = [],
    infix = [],
  }: {
    prefix?: readonly UnaryOperator<Infer<P>>[];
    postfix?: readonly UnaryOperator<Infer<P>>[];
    infix?: readonly InfixOperator<Infer<P>>[];
  },
): Parser<Infer<P>, SourceOf<P>> {
  const all = (item: Node): Node => repeatNode(item, { unnamed: true });
  const term = unnamedRow(
    all(operatorsNode("prefix", prefix)),
    nodeOf(operand),
    all(operatorsNode("postfix", postfix)),
  );
  const chain = unnamedRow(term, all(unnamedRow(operatorsNode("infix", infix), term)));
  return parserOf(checked(chain, evaluate));
}
