// Which branches of a grammar some inputs take. A branch that the parse backs out of does not count.
import { FAIL, type Step, type Unit } from "../core/cursor.js";
import { describe } from "../core/describe.js";
import { Slice } from "../core/slice.js";
import { Tracker } from "../core/tracker.js";
import type { DeferredNode } from "../kinds/deferred.js";
import type { DispatchNode } from "../kinds/dispatch.js";
import { type MemoNode, remembering } from "../kinds/memo.js";
import type { Node } from "../kinds/node.js";
import { buildStep } from "../kinds/support/interpret.js";
import { isRow } from "../kinds/support/rows.js";
import { runTracked } from "../run/execute.js";
import { alwaysFails, type Inner, itemOf, outlineOf, type Place, pathTo } from "./outline.js";

/**
 * A part of a grammar that no input reached.
 *
 * @example
 * const branch: Unreached = { path: ["body", "ping"], branch: "the case 9" };
 */
export interface Unreached {
  /** The fields and variants that lead to it, without the indexes of lists. */
  path: (string | number)[];
  /** Which branch it is, in words: an option of `alt`, a case, an optional part or its absence, or a list's item. */
  branch: string;
}

/** The branches taken so far, newest first. A memo's entry is a whole log, so that a hit can add it again. */
type Log = { readonly entry: { readonly node: Node; readonly branch: number } | Log; readonly before: Log } | undefined;

const isAbsence = (node: Node): boolean =>
  node.kind === "value" && node.expr.op === "constant" && node.expr.value === undefined;

/** The tag, label or field that a node begins with, by which a reader can tell it from the other options. */
function beginningOf(node: Node): string | undefined {
  if (node.kind === "literal" || node.kind === "context" || node.kind === "expecting") return node.label;
  if (node.kind === "struct" && node.names.length > 0) return beginningOf(node.items[0]) ?? node.names[0];
  if (isRow(node)) return node.items.length > 0 ? beginningOf(node.items[0]) : undefined;
  return "inner" in node && node.children.length === 1 && node.kind !== "not" ? beginningOf(node.inner) : undefined;
}

function describeCase({ cases, shape }: DispatchNode, branch: number): string {
  if (branch === cases.length) return "the case for all other values";
  const { key, node } = cases[branch];
  const name = shape === "enum" && node.kind === "value" && node.expr.op === "constant" ? node.expr.value : undefined;
  return `the case ${describe(key)}${name === undefined ? "" : ` (${describe(name)})`}`;
}

function describeBranch(outer: Node, { inners }: Place, { node, branch = 0 }: Inner): string {
  if (itemOf(outer)) return "an item of the list";
  if (outer.kind === "taggedFields") return describeCase(outer.entry, branch);
  const options = inners.filter((inner) => inner.branch !== undefined);
  const absence = outer.kind === "choice" ? 1 : 0;
  if (options.length === 2 && isAbsence(options[absence].node))
    return branch === absence ? "the optional part left out" : "the optional part";
  if (outer.kind === "dispatch") return describeCase(outer, branch);
  const beginning = beginningOf(node);
  return `option ${branch + 1} of ${options.length}${beginning === undefined ? "" : ` (${beginning})`}`;
}

/** A labelled run of text, such as a number, is one thing to its user however many spellings it has. */
const isToken = (node: Node): boolean => node.kind === "expecting" && node.inner.kind === "span";

/** Deferred parts may lead to each other without end, which costs a parse nothing. */
const MOST_DEFERRED_DEPTH = 32;

export class Coverage {
  readonly #taken = new Map<Node, Set<number>>();
  readonly #steps = new WeakMap<Node, Step[]>();
  #log: Log;
  /** How deep the run is in deferred parts, and how much more of them may be read for this input. */
  #deferred = { depth: 0, room: 0 };

  constructor(private readonly root: Node) {}

  /** Notes the branches that a valid input takes. */
  add(input: Uint8Array | string): void {
    const cursor = Slice.open(input);
    // Under a tracker the interpreter takes no shortcuts, and parsers that callbacks choose get their steps from here.
    cursor.tracker = new Tracker(this.#stepFor);
    this.#log = undefined;
    this.#deferred = { depth: 0, room: 2 * MOST_DEFERRED_DEPTH * (input.length + 1) };
    runTracked(this.root, cursor);
    const logs = new Set<Log>([this.#log]);
    for (const log of logs) {
      for (let cell = log; cell; cell = cell.before) {
        const { entry } = cell;
        if (!entry || "before" in entry) logs.add(entry);
        else this.#taken.set(entry.node, (this.#taken.get(entry.node) ?? new Set<number>()).add(entry.branch));
      }
    }
  }

  #isMissed(outer: Node, { branch }: Inner): boolean {
    return branch !== undefined && !this.#taken.get(outer)?.has(branch);
  }

  /** The branches that no input took, each with the node that it leads to. What lies inside one is not listed again. */
  missed(): (Unreached & { readonly node: Node })[] {
    const places = outlineOf(this.root, (outer, inner) => !isToken(outer) && !this.#isMissed(outer, inner));
    return [...places].flatMap(([outer, place]) =>
      place.inners
        .filter((inner) => this.#isMissed(outer, inner) && !alwaysFails(inner.node))
        .map((inner) => ({
          path: [...pathTo(place.path, inner)],
          branch: describeBranch(outer, place, inner),
          node: inner.node,
        })),
    );
  }

  readonly #stepFor = (node: Node, unit: Unit): Step => {
    const known = this.#steps.get(node) ?? [];
    this.#steps.set(node, known);
    known[unit] ??= this.#undoing(this.#build(node, unit));
    return known[unit];
  };

  #build(node: Node, unit: Unit): Step {
    if (node.kind === "memo") return this.#memoStep(node, unit);
    const step = buildStep(this.#logging(node, unit), unit, this.#stepFor);
    return node.kind === "deferred" ? this.#loading(node, step) : step;
  }

  /** Also reads the part that the parse passes over. If that fails, it has taken no branch. */
  #loading({ inner }: DeferredNode, step: Step): Step {
    return (cursor) => {
      const [inside, budget] = [cursor.fork(cursor.pos), this.#deferred];
      const handle = step(cursor);
      budget.room -= inside.end - inside.pos + 1;
      if (handle === FAIL || budget.depth >= MOST_DEFERRED_DEPTH || budget.room < 0) return handle;
      inside.tracker = new Tracker(this.#stepFor);
      inside.depth = cursor.depth;
      budget.depth++;
      runTracked(inner, inside);
      budget.depth--;
      return handle;
    };
  }

  #undoing(step: Step): Step {
    return (cursor) => {
      const log = this.#log;
      const value = step(cursor);
      if (value === FAIL) this.#log = log;
      return value;
    };
  }

  /** A copy of a node whose branches log themselves. They are copied too, since two may be the same node. */
  #logging(node: Node, unit: Unit): Node {
    const logged = (inner: Node, branch: number): Node => {
      const [standIn, step, entry] = [{ ...inner }, this.#stepFor(inner, unit), { node, branch }];
      const logging: Step = (cursor) => {
        const value = step(cursor);
        if (value !== FAIL) this.#log = { entry, before: this.#log };
        return value;
      };
      this.#steps.set(standIn, Object.assign([], { [unit]: logging }));
      return standIn;
    };
    if (node.kind === "choice") return { ...node, options: node.options.map(logged) };
    const withCases = (dispatch: DispatchNode): DispatchNode => {
      const cases = dispatch.cases.map((each, branch) => ({ ...each, node: logged(each.node, branch) }));
      return { ...dispatch, cases, otherwise: dispatch.otherwise && logged(dispatch.otherwise, cases.length) };
    };
    if (node.kind === "dispatch") return withCases(node);
    if (node.kind === "taggedFields") return { ...node, entry: withCases(node.entry) };
    const item = itemOf(node);
    return item ? ({ ...node, item: logged(item, 0) } as Node) : node;
  }

  #memoStep(node: MemoNode, unit: Unit): Step {
    const inner = this.#stepFor(node.inner, unit);
    const remembered = remembering(node, (cursor) => {
      const outside = this.#log;
      this.#log = undefined;
      const value = inner(cursor);
      const inside = this.#log;
      this.#log = outside;
      return value === FAIL ? FAIL : [value, inside];
    });
    return (cursor) => {
      const result = remembered(cursor);
      if (result === FAIL) return FAIL;
      const [value, entry] = result as [unknown, Log];
      this.#log = { entry, before: this.#log };
      return value;
    };
  }
}
