// Which branches of a grammar one input takes. A branch that the parse backs out of does not count.

import { type Cursor, FAIL, type Step } from "../core/cursor.js";
import { Slice } from "../core/slice.js";
import type { Node } from "../kinds/node.js";
import { buildStep, type StepFor } from "../kinds/support/interpret.js";
import { type Logged, type Opened, Recorder } from "../observe/recorder.js";
import { cachedIn, memoStep, recorderOf, undoing } from "../observe/steps.js";
import { runTracked } from "../run/execute.js";
import { itemOf } from "./outline.js";

/** An option or a case of a node by its index, or as 0 the item of a list. */
interface Branch {
  readonly node: Node;
  readonly branch: number;
}

/** A group is a log of its own, so that each hit of a `memo` adds it in one step. */
type Entry = Branch | Logged<Entry> | undefined;

class BranchRecorder extends Recorder<Entry> {
  open(): Opened<Entry> {
    const before = this.log;
    this.log = undefined;
    return { before };
  }

  end(_: Cursor, { before }: Opened<Entry>, value: unknown): unknown {
    this.log = value === FAIL ? before : { entry: this.log, before };
    return value;
  }
}

/**
 * Gives the steps of a node's children, which log the branch that they are. Two branches may be the same node, so they
 * are told apart by the order in which the node's step asks for them: a selector, then each branch. A list asks for its
 * item first.
 */
function loggingBranches(node: Node): StepFor {
  const hasSelector = node.kind === "dispatch" || node.kind === "taggedFields";
  if (!hasSelector && node.kind !== "choice" && !itemOf(node)) return stepFor;
  let branch = hasSelector ? -1 : 0;
  return (child, unit) => {
    const [step, entry] = [stepFor(child, unit), { node, branch: branch++ }];
    return (cursor) => {
      const value = step(cursor);
      if (value !== FAIL) recorderOf(cursor).add(entry);
      return value;
    };
  };
}

const stepFor: StepFor = /* @__PURE__ */ cachedIn(new WeakMap(), (node, unit): Step => {
  if (node.kind === "memo") return memoStep(node, stepFor(node.inner, unit));
  const step = undoing(buildStep(node, unit, loggingBranches(node)));
  if (node.kind !== "deferred") return step;
  // The part that the parse passes over is read too. If that fails, it has taken no branch.
  return (cursor) => {
    const inside = Object.assign(cursor.fork(cursor.pos), { tracker: cursor.tracker, depth: cursor.depth });
    const handle = step(cursor);
    if (handle !== FAIL) recorderOf(cursor).look(inside, () => runTracked(node.inner, inside));
    return handle;
  };
});

/** Adds the branches that a valid input takes to `taken`. */
export function noteBranches(root: Node, input: Uint8Array | string, taken: Map<Node, Set<number>>): void {
  const cursor = Slice.open(input);
  cursor.tracker = new BranchRecorder(stepFor, cursor.source);
  runTracked(root, cursor);
  const entries = new Set([cursor.tracker.log as Entry]);
  for (const entry of entries) {
    if (entry && "before" in entry) entries.add(entry.entry).add(entry.before);
    else if (entry) taken.set(entry.node, (taken.get(entry.node) ?? new Set<number>()).add(entry.branch));
  }
}
