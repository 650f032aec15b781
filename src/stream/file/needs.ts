// What can be told from a grammar about the bytes that it needs.

import { type Expr, fieldsOf } from "../../core/refs.js";
import type { Node } from "../../kinds/node.js";
import type { StructNode } from "../../kinds/struct.js";
import { someNode } from "../../kinds/support/analysis.js";
import { isHidden } from "../../kinds/support/rows.js";
import { IGNORES_VALUES_KINDS, NON_LOCAL_KINDS, OPAQUE_KINDS } from "../../kinds/traits.js";

/** Whether a node passes `test` or may: a `lazy` that throws does so again if the parse gets there. */
function mayHave(root: Node, test: (node: Node) => boolean): boolean {
  try {
    return someNode(root, (node) => node.kind in OPAQUE_KINDS || test(node));
  } catch {
    return true;
  }
}

const local = new WeakMap<Node, boolean>();

/** Whether a node reads only forward from the cursor, and cannot tell a window from partial input. */
export function isLocal(node: Node): boolean {
  let answer = local.get(node);
  if (answer === undefined) {
    answer = !mayHave(node, ({ kind }) => kind in NON_LOCAL_KINDS);
    local.set(node, answer);
  }
  return answer;
}

const referred = new WeakMap<StructNode, boolean[]>();

/** Whether a ref may read a field of a struct. */
function isReferredTo(node: StructNode, index: number): boolean {
  const { scopes, items } = node;
  if (!scopes) return false;
  const known = referred.get(node) ?? [];
  referred.set(node, known);
  const reads = (expr: Expr): boolean =>
    fieldsOf(expr).some((field) => field.index === index && scopes.includes(field.scope));
  const checks = (one: Node): boolean => one.kind === "struct" && !!one.computed?.some(({ expr }) => reads(expr));
  known[index] ??=
    node.computed?.some((rule) => rule.index === index) ||
    checks(node) ||
    items
      .slice(index + 1)
      .some((item) => mayHave(item, (one) => (one.kind === "value" ? reads(one.expr) : checks(one))));
  return known[index];
}

/** Whether nothing looks at the value of a field. `isUnused` says so of the struct's own value. */
export const dropsField = (node: StructNode, index: number, isUnused: boolean): boolean =>
  (isUnused || isHidden(node.names[index])) && !isReferredTo(node, index);

/** Whether nothing looks at the value of a node inside another. Rows say so themselves. */
export function dropsChild(node: Node, child: Node, isUnused: boolean): boolean {
  switch (node.kind) {
    case "not":
    case "until":
      return true;
    case "span":
      return isUnused || node.gives === "input";
    case "repeat":
      return child === node.item || child === node.till ? isUnused && !node.fold && !node.isLast : true;
    case "region":
    case "count":
      return isUnused && child !== node.size;
    case "each":
      return isUnused && child !== node.list;
    case "pointer":
      return isUnused && child !== node.offset;
    case "dispatch":
      return isUnused && child !== node.selector;
    case "recover":
      return isUnused || child !== node.inner;
    case "taggedFields": {
      const { selector, otherwise, cases } = node.entry;
      const isKept = cases.some((one, index) => one.node === child && !isHidden(node.fields[index].name));
      return child !== selector && (isUnused || (child !== otherwise && !isKept));
    }
    default:
      return isUnused && node.kind in IGNORES_VALUES_KINDS;
  }
}
