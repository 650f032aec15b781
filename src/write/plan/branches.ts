import { type Edges, NEVER, THE_END, union } from "../../analysis/edges.js";
import { factsOf } from "../../analysis/facts.js";
import { BYTES, FAIL, type Unit } from "../../core/cursor.js";
import { describe } from "../../core/describe.js";
import { type Expr, evaluate, type FieldExpr } from "../../core/refs.js";
import type { ChoiceNode } from "../../kinds/choice.js";
import { branchesOf, type DispatchNode } from "../../kinds/dispatch.js";
import type { ValueNode } from "../../kinds/value.js";
import { writeDecided } from "../layout/selectors.js";
import type { Fields } from "../solve/records.js";
import { resolve } from "../solve/slots.js";
import type { Write, Writer } from "../writer.js";
import { planTag } from "./hidden.js";
import { checkKeys } from "./rows.js";
import { type Arm, call, doubting, type NamedBranchStep, type Planner, type PlanStep } from "./steps.js";

function writeArm(writer: Writer, { tag, body, rivals }: Arm, value: unknown): boolean {
  const { out } = writer;
  const start = out.pos;
  if ((tag && !tag.run(writer, undefined)) || !body.run(writer, value)) return false;
  if (rivals && (rivals === true || (out.pos > start && rivals[out.buffer[start]] === 1))) writer.doubt();
  return true;
}

function rivalsOf(earlier: Edges, { starts }: Edges, unit: Unit): Arm["rivals"] {
  const shared = earlier.starts & starts;
  if (earlier.empty || earlier.starts >= THE_END || (shared !== 0n && (unit !== BYTES || shared === starts)))
    return true;
  return shared === 0n
    ? undefined
    : Uint8Array.from({ length: 256 }, (_, byte) => Number((shared >> BigInt(byte)) & 1n));
}

export function planChoice(node: ChoiceNode, planner: Planner): PlanStep {
  const { options, label } = node;
  if (options.length === 0)
    return call(node, (writer) => writer.refuse(() => `this parser always fails, expecting ${label}`));
  let earlier = NEVER;
  const arms = options.map((option): Arm => {
    const rivals = rivalsOf(earlier, factsOf(option), planner.unit);
    earlier = union(earlier, factsOf(option));
    return { body: planner.step(option), rivals };
  });
  return {
    op: "branch",
    node,
    arms,
    run: (writer, value) => writer.firstOf(arms.length, (index) => writeArm(writer, arms[index], value)),
  };
}

/** Whether `otherwise` only gives the selector's own field, as a short length does where a wider one may follow. */
function hasShortForm({ selector, otherwise }: DispatchNode): boolean {
  if (!otherwise || factsOf(otherwise).starts !== 0n) return false;
  const isSelectors = ({ scope, index }: FieldExpr): boolean =>
    factsOf(selector).fields.some((field) => field.scope === scope && field.index === index);
  return selector.kind === "value" && factsOf(otherwise).fields.some(isSelectors);
}

/** Whether the open fields of an expression could be settled now. They stay open. */
function couldSettle(writer: Writer, expr: Expr): boolean {
  const checkpoint = writer.checkpoint();
  const could = resolve(writer, expr) !== FAIL;
  writer.rollback(checkpoint);
  return could;
}

const sortedBy = <T>(list: readonly T[], rank: (item: T) => number): T[] => list.toSorted((a, b) => rank(a) - rank(b));

function planPlainDispatch(node: DispatchNode, planner: Planner): PlanStep {
  const arms = branchesOf(node).map((branch, index) => ({
    tag: planTag(node, index < node.cases.length ? index : -1, planner),
    body: planner.step(branch),
  }));
  const bodies = arms.map(({ body }) => body);
  const short = hasShortForm(node) ? arms.at(-1) : undefined;
  const order = short ? sortedBy(arms, ({ body }) => (factsOf(body.node).starts === 0n ? 0 : 1)) : arms;
  // A case that reads to the end of its region is right only where nothing follows it.
  const isGreedy = ({ body }: Arm): boolean => factsOf(body.node).stops !== 0n;
  const waryOrder = sortedBy(order, (arm) => (isGreedy(arm) ? 1 : 0));
  const mayBeGreedy = order.some((arm, index) => arm !== waryOrder[index]);
  const run: Write = (writer, value) => {
    const decided = writeDecided(writer, node, bodies, value);
    if (decided !== undefined) return decided;
    writer.mayNeedWariness ||= mayBeGreedy;
    return writer.firstOf(arms.length, (attempt) => {
      const arm = (writer.wary ? waryOrder : order)[attempt];
      return writeArm(writer, arm, value) && (arm !== short || couldSettle(writer, (node.selector as ValueNode).expr));
    });
  };
  return short ? call(node, run) : { op: "branch", node, arms, run };
}

/** Writes a selector's value that no case has. */
export function planUnknownTag(node: DispatchNode, planner: Planner): Write {
  const selector = planner.step(node.selector);
  return (writer, tag) =>
    node.indexOf(tag) < 0
      ? selector.run(writer, tag)
      : writer.refuse(() => `the tag ${describe(tag)} is known, so it would read back under its name; write that name`);
}

const listOfNames = (names: readonly unknown[]): string =>
  `one of ${names.slice(0, 24).map(describe).join(", ")}${names.length > 24 ? ", ..." : ""}`;

export const VARIANT_KEYS: readonly string[] = ["type", "value"];
const UNKNOWN_KEYS = ["type", "tag", "value"];

function planTagged(node: DispatchNode, planner: Planner): NamedBranchStep {
  const arms = new Map<unknown, Arm>();
  for (const [index, { name, node: body }] of node.cases.entries())
    arms.set(name, { tag: planTag(node, index, planner), body: planner.step(body) });
  const unknown = node.otherwise && { tag: planUnknownTag(node, planner), body: planner.step(node.otherwise) };
  const other = call(node, (writer, variant) => {
    if (typeof variant !== "object" || variant === null) return writer.expect("a variant, { type, value }", variant);
    const { type, tag, value } = variant as Fields;
    if (type !== "unknown" || !unknown)
      return writer.expect(listOfNames([...arms.keys()]), type) || writer.under("type");
    checkKeys(writer, variant as Fields, UNKNOWN_KEYS);
    return (unknown.tag(writer, tag) || writer.under("tag")) && (unknown.body.run(writer, value) || writer.under(type));
  });
  const run: Write = (writer, variant) => {
    const arm = arms.get((variant as Fields | undefined)?.type);
    if (!arm) return other.run(writer, variant);
    const { type, value } = variant as Fields;
    checkKeys(writer, variant as Fields, VARIANT_KEYS);
    return (
      (arm.tag as PlanStep).run(writer, undefined) && (arm.body.run(writer, value) || writer.under(type as string))
    );
  };
  return { op: "named branch", node, arms, other, run };
}

function planEnum(node: DispatchNode, planner: Planner): NamedBranchStep {
  const arms = new Map<unknown, Arm>();
  for (const [index, { key, node: body }] of node.cases.entries()) {
    const name = evaluate((body as ValueNode).expr, undefined);
    const tag = planTag(node, index, planner);
    // A second name for one value reads back as the first.
    if (!arms.has(name)) arms.set(name, { body: node.indexOf(key) === index ? tag : doubting(tag) });
  }
  const other = call(
    node,
    node.otherwise
      ? planUnknownTag(node, planner)
      : (writer, name) => writer.expect(listOfNames([...arms.keys()]), name),
  );
  return {
    op: "named branch",
    node,
    arms,
    other,
    run: (writer, name) => (arms.get(name)?.body ?? other).run(writer, name),
  };
}

export const planDispatch = (node: DispatchNode, planner: Planner): PlanStep =>
  ({ plain: planPlainDispatch, tagged: planTagged, enum: planEnum })[node.shape](node, planner);
