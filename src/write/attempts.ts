// Every way in which a whole value is tried, in order. The first that gives bytes wins.
//
//   encode:   atOnce (or attemptPointers, if the grammar has pointers), then withRetries
//   rewrite:  withRetries for each of STRATEGIES
//   withRetries:  the plain layout, then each of RETRIES that its failure suggests
//
// One layout may itself take several passes or stages: see layouts.ts.

import { MOST_PROBED } from "../analysis/edges.js";
import { factsOf } from "../analysis/facts.js";
import { isStackOverflow } from "../core/active.js";
import type { AnyParser } from "../core/types.js";
import { needsPasses } from "./constructs/heap.js";
import { newWriter, type Plan } from "./engines.js";
import { blaming, EncodeError, refusalError } from "./error.js";
import { type Guide, layOut, type Settings } from "./layouts.js";
import type { CheckedOptions } from "./options.js";
import type { Strategy } from "./original/editor.js";
import { Output } from "./output.js";
import type { Layout } from "./passes.js";
import { withSpacing } from "./spacing.js";
import { Targets } from "./targets.js";
import { misreadingOf } from "./verify.js";
import type { Writer } from "./writer.js";

type Bytes = Uint8Array<ArrayBuffer>;

/** A value that is to be written. */
export interface Job {
  readonly parser: AnyParser;
  readonly plan: Plan;
  readonly value: unknown;
  readonly options: CheckedOptions;
}

/** Why a layout failed. It is built only if it is thrown, since most failures lead to another attempt. */
type Failure = () => EncodeError;

/**
 * The writers of the last calls that went well, by `Plan.spare`. A callback that calls `encode` finds its one taken.
 */
const spares: (Writer | undefined)[] = [undefined, undefined, undefined, undefined];

/** Whether bytes could fail to read back for one of the reader's limits, of which the follow sets say nothing. */
function mayMeetLimit({ plan, options: { maxDepth, maxAmplification, maxBacktrack } }: Job): boolean {
  // The reader probes for one more level of a recursion, and counts its jumps and the options that it has tried in
  // vain.
  if (plan.isRecursive && maxDepth < MOST_PROBED) return true;
  return (maxAmplification !== undefined || maxBacktrack !== undefined) && factsOf(plan.node).tangled;
}

/** Runs generated code that backpatches its pointers, and then appends the heap of the whole input. */
function writeWithTargets(writer: Writer, { plan, value, options }: Job, mayPoint: boolean): boolean {
  const { out, layout, choices } = writer;
  layout.targets ??= new Targets(new Output(() => needsPasses(writer)));
  const { targets } = layout;
  targets.heap.allow(options.maxBytes);
  choices.mayPoint = mayPoint;
  if (!plan.fastest(options.round)(writer, value) || targets.isAbandoned) return false;
  if (targets.count > 0 && !(plan.endsInHeap && targets.place(out, 0, 0))) return false;
  out.pinned = -1;
  return true;
}

/** Runs the plan once, as generated code if it is hot. The bytes are read back only if a step was unsure of them. */
function atOnce(job: Job, mayPoint = true): Bytes | undefined {
  const { plan, value, options } = job;
  const writer = spares[plan.spare] ?? newWriter(plan.node);
  spares[plan.spare] = undefined;
  writer.start(options.maxDepth, options.maxBytes);
  try {
    const written = plan.points ? writeWithTargets(writer, job, mayPoint) : plan.fastest(options.round)(writer, value);
    const bytes = written && !writer.layout.stale ? writer.out.finish() : undefined;
    if (!bytes) return undefined;
    if ((writer.unsure || mayMeetLimit(job)) && misreadingOf(job.parser, bytes, value, writer, options))
      return undefined;
    spares[plan.spare] = writer.finished();
    return bytes;
  } catch {
    // The next attempt meets the same exception, unless it was the stack that overflowed.
    return undefined;
  }
}

/** Lays the value out again with some settings changed, and gives the bytes if they read back. */
export type Relayout = (changes: Settings) => Bytes | undefined;

/** What is tried when the plain layout has failed. Each is given that layout, and does nothing if it could not help. */
const RETRIES: readonly ((plain: Layout, again: Relayout) => Bytes | undefined)[] = [
  // Two tokens may have run together, as in "letx", for want of an optional space.
  ({ bytes }, again) => bytes && withSpacing(again),
  // The first case that fitted a hidden selector may have been the wrong one.
  ({ writer }, again) => (writer.clues.mayNeedWariness && !writer.hopeless ? again({ wary: true }) : undefined),
];

/** Lays the value out with the closures, which also say what is wrong, and always reads it back. */
function withRetries({ parser, plan, value, options }: Job, settings: Settings): Bytes | Failure {
  const layOutWith = (changes?: Settings): Layout => layOut(plan.node, value, options, { ...settings, ...changes });
  const misreading = ({ bytes, writer }: Layout): EncodeError | undefined =>
    bytes && misreadingOf(parser, bytes, value, writer, options);
  const plain = layOutWith();
  const error = misreading(plain);
  if (plain.bytes && !error) return plain.bytes;
  const again: Relayout = (changes) => {
    const layout = layOutWith(changes);
    return misreading(layout) ? undefined : layout.bytes;
  };
  for (const retry of RETRIES) {
    const bytes = retry(plain, again);
    if (bytes) return bytes;
  }
  return () => {
    if (!error || !plain.writer.clues.trustedLookahead) return error ?? refusalError(plain.writer);
    error.message += "; if only a peek reads this part, wrap it and what follows in writable(parser, write)";
    return blaming(error, true);
  };
}

/**
 * Whether a pointer's target has a place shows only when its region ends, too late for an `alt` to try its next option.
 */
function withoutPointers(job: Job): Bytes | undefined {
  const outcome = withRetries(job, { mayPoint: false });
  return outcome instanceof Uint8Array ? outcome : undefined;
}

/** Repeats the layout until its offsets hold. Pointers run as closures, and all that has none as generated code. */
function inCompiledPasses({ parser, plan, value, options }: Job): Bytes | undefined {
  try {
    const { bytes, writer } = layOut(plan.node, value, options, { root: { run: plan.fastest(options.round) } });
    return bytes && !writer.layout.stale && !misreadingOf(parser, bytes, value, writer, options) ? bytes : undefined;
  } catch {
    // As in `atOnce`.
    return undefined;
  }
}

/**
 * A layout without pointers wins if there is one. So `atOnce` may point first only if no branch could avoid a pointer.
 */
function attemptPointers(job: Job): Bytes | undefined {
  const { plan } = job;
  if (!plan.isCompiled()) return withoutPointers(job);
  const bytes = plan.mayAvoidPointers
    ? (atOnce(job, false) ?? withoutPointers(job) ?? atOnce(job))
    : (atOnce(job) ?? withoutPointers(job));
  return bytes ?? inCompiledPasses(job);
}

function orThrow(outcome: Bytes | Failure): Bytes {
  if (outcome instanceof Uint8Array) return outcome;
  throw outcome();
}

const tooDeep = (cause: unknown): EncodeError =>
  new EncodeError("it is cyclic, or nested too deeply for the native stack", [], { cause });

/** The bytes of `encode`. If all attempts fail, the last one says why. */
export function attemptEncoding(job: Job): Bytes {
  try {
    return (job.plan.points ? attemptPointers(job) : atOnce(job)) ?? orThrow(withRetries(job, {}));
  } catch (error) {
    throw isStackOverflow(error) ? tooDeep(error) : error;
  }
}

/** The ways to go about a rewrite, from the one that changes least. Those that move targets otherwise need pointers. */
const STRATEGIES: readonly Strategy[] = [
  { moves: "shared", keepsBranches: true },
  { moves: "none", keepsBranches: true },
  { moves: "all", keepsBranches: true },
  { moves: "shared", keepsBranches: false },
];

/** The bytes of `rewrite`. If all attempts fail, the first one says why. */
export function attemptRewriting(job: Job, guideFor: (strategy: Strategy) => Guide): Bytes {
  let first: EncodeError | undefined;
  for (const strategy of STRATEGIES) {
    if (strategy.moves !== "shared" && !job.plan.points) continue;
    try {
      return orThrow(withRetries(job, { guide: guideFor(strategy) }));
    } catch (cause) {
      if (cause instanceof EncodeError) first ??= cause;
      // The grammar has read the original, so what its functions throw now is due to the value.
      else
        first ??= isStackOverflow(cause)
          ? tooDeep(cause)
          : new EncodeError(`a function threw (${cause})`, [], { cause });
    }
  }
  throw first;
}
