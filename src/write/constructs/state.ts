// `stateful`. The state moves on with each item that is written, as it will when they are read.

import { FAIL } from "../../core/cursor.js";
import { evaluate, newFrame, type Scope } from "../../core/refs.js";
import type { StateCell, StateItemNode } from "../../kinds/state-item.js";
import { newCell, type StateLoopNode } from "../../kinds/state-loop.js";
import { asRead } from "../as-read.js";
import { doubtingUnless, type MakeUp, type Planner } from "../planner.js";
import { resolve } from "../slots.js";
import { writeSample } from "../solve/search.js";
import type { PlanStep } from "../steps.js";
import type { Part, Write, Writer } from "../writer.js";
import { mayRound } from "./number.js";

/** Runs a part where the one ref of a scope gives `field`. */
export function writeInScope(writer: Writer, scope: Scope, field: unknown, part: Part, value?: unknown): boolean {
  const { frame } = writer;
  writer.frame = newFrame([scope], [field], frame);
  const written = part.run(writer, value);
  writer.frame = frame;
  return written;
}

const writeStateLoop = (writer: Writer, node: StateLoopNode, loop: Part, value?: unknown): boolean =>
  resolve(writer, node.start.expr) !== FAIL &&
  writeInScope(writer, node.scope, newCell(node, writer.frame), loop, value);

/** `write` writes the item, and gives the value that reading it would give, or `FAIL`. */
function writeStateItem(writer: Writer, node: StateItemNode, write: () => unknown): boolean {
  const cell = evaluate(node.cell, writer.frame) as StateCell;
  const { state } = cell;
  let value: unknown;
  const run = (): boolean => {
    value = write();
    return value !== FAIL;
  };
  if (!writeInScope(writer, node.scope, state, { run })) return false;
  const next = writer.call((item) => node.next(state, item), value);
  if (next === FAIL) return false;
  cell.state = next;
  // An item that is made up may be dropped and made again.
  if (writer.tentative > 0) writer.undos.push(() => Object.assign(cell, { state }));
  return true;
}

export function planStateLoop(node: StateLoopNode, planner: Planner): PlanStep {
  const inner = planner.step(node.inner);
  return { op: "state", node, inner, run: (writer, value) => writeStateLoop(writer, node, inner, value) };
}

export function planStateItem(node: StateItemNode, planner: Planner): PlanStep {
  const inner = planner.step(node.inner);
  const run: Write = (writer, value) =>
    writeStateItem(writer, node, () => (inner.run(writer, value) ? asRead(writer, node.inner, value) : FAIL));
  // The state moves on with the number before it is rounded.
  return doubtingUnless(!mayRound(node, planner), { op: "state", node, inner, run });
}

export function makeUpStateLoop(node: StateLoopNode, planner: Planner): MakeUp {
  const inner = planner.madeUp(node.inner);
  return (writer) => writeStateLoop(writer, node, inner);
}

export function makeUpStateItem(node: StateItemNode, planner: Planner): MakeUp {
  const inner = planner.solvable(node.inner);
  return (writer) => writeStateItem(writer, node, () => writeSample(writer, inner, false));
}
