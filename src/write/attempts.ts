// Every way in which a whole value is tried, in order. The first that gives bytes wins.
//
//   encode:   atOnce (or attemptPointers, if the grammar has pointers), then withRetries
//   rewrite:  withRetries for each strategy in original/strategies.ts, then encode if that loses nothing
//   withRetries:  the plain layout, then each of RETRIES that its failure suggests, then all that again leniently
//
// One layout may itself take several passes or stages: see layouts.ts.

import { MOST_PROBED } from "../analysis/edges.js";
import { factsOf } from "../analysis/facts.js";
import type { AnyParser } from "../core/types.js";
import { needsPasses } from "./constructs/heap.js";
import { newWriter, type Plan } from "./engines.js";
import { type EncodeError, errorFor, isGrammarFault, refusalError } from "./error.js";
import { layOut, type Settings } from "./layouts.js";
import type { CheckedOptions } from "./options.js";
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
  /** See `SearchBudget.ignored`. */
  ignored?: Set<unknown>;
}

/** Why a layout failed. It is built only if it is thrown, since most failures lead to another attempt. */
type Failure = () => EncodeError;

/**
 * The writers of the last calls that went well, by `Plan.spare`. A callback that calls `encode` finds its one taken.
 */
const spares: (Writer | undefined)[] = [undefined, undefined, undefined, undefined];

/** Whether bytes could fail to read back for one of the reader's limits, of which the follow sets say nothing. */
function mayMeetLimit(plan: Plan, { maxDepth, maxAmplification, maxBacktrack }: CheckedOptions): boolean {
  // The reader probes for one more level of a recursion, and counts its jumps and the options that it has tried in
  // vain.
  if (plan.isRecursive && maxDepth < MOST_PROBED) return true;
  return (maxAmplification !== undefined || maxBacktrack !== undefined) && factsOf(plan.node).tangled;
}

/** Runs generated code that backpatches its pointers, and then appends the heap of the whole input. */
function writeWithTargets(
  writer: Writer,
  plan: Plan,
  value: unknown,
  options: CheckedOptions,
  mayPoint: boolean,
): boolean {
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

/** Runs the plan once, as generated code if it is hot. Gives the writer that holds the output, if that went well. */
export function writeOnce(plan: Plan, value: unknown, options: CheckedOptions, mayPoint = true): Writer | undefined {
  const writer = spares[plan.spare] ?? newWriter(plan.node);
  spares[plan.spare] = undefined;
  writer.start(options.maxDepth, options.maxBytes);
  try {
    const written = plan.points
      ? writeWithTargets(writer, plan, value, options, mayPoint)
      : plan.fastest(options.round)(writer, value);
    writer.unsure ||= mayMeetLimit(plan, options);
    return written && !writer.layout.stale ? writer : undefined;
  } catch {
    // The next attempt meets the same exception, unless it was the stack that overflowed.
    return undefined;
  }
}

/** Keeps a writer whose output has been taken, for the next call. */
export function release(plan: Plan, writer: Writer): void {
  spares[plan.spare] = writer.finished();
}

/** The bytes that `writeOnce` has left in a writer. They are read back only if a step was unsure of them. */
export function outputOf({ parser, plan, value, options }: Job, writer: Writer | undefined): Bytes | undefined {
  try {
    const bytes = writer?.out.finish();
    if (!writer || !bytes || (writer.unsure && misreadingOf(parser, bytes, value, writer, options))) return undefined;
    release(plan, writer);
    return bytes;
  } catch {
    // As in `writeOnce`.
    return undefined;
  }
}

const atOnce = (job: Job, mayPoint?: boolean): Bytes | undefined =>
  outputOf(job, writeOnce(job.plan, job.value, job.options, mayPoint));

/** Lays the value out again with some settings changed, and gives the bytes if they read back. */
export type Relayout = (changes: Settings) => Bytes | undefined;

/** What is tried when the plain layout has failed. Each is given that layout, and does nothing if it could not help. */
const RETRIES: readonly ((plain: Layout, again: Relayout) => Bytes | undefined)[] = [
  // Two tokens may have run together, as in "letx", for want of an optional space.
  // It cannot help a layout whose offsets have found no fixed point, and would repeat all its passes.
  ({ bytes, writer }, again) => (bytes && !writer.layout.stale ? withSpacing(again) : undefined),
  // The first case that fitted a hidden selector may have been the wrong one.
  ({ writer }, again) => (writer.clues.mayNeedWariness && !writer.hopeless ? again({ wary: true }) : undefined),
];

/** Lays the value out with the closures, which also say what is wrong, and reads it back unless a rewrite is sure of it. */
export function withRetries(job: Job, settings: Settings): Bytes | Failure {
  const { parser, plan, value, options } = job;
  job.ignored ??= new Set();
  const layOutWith = (changes?: Settings): Layout =>
    layOut(plan.node, value, options, { ...settings, ...changes, ignored: job.ignored });
  const misreading = ({ bytes, writer }: Layout): Failure | undefined =>
    bytes && misreadingOf(parser, bytes, value, writer, options);
  const plain = layOutWith();
  const isSure = settings.guide && !plain.writer.unsure && !plain.writer.layout.stale && !mayMeetLimit(plan, options);
  const failure = isSure ? undefined : misreading(plain);
  if (plain.bytes && !failure) return plain.bytes;
  let { mayNeedLenience } = plain.writer.clues;
  const again: Relayout = (changes) => {
    const layout = layOutWith(changes);
    mayNeedLenience ||= layout.writer.clues.mayNeedLenience;
    return misreading(layout) ? undefined : layout.bytes;
  };
  for (const retry of RETRIES) {
    const bytes = retry(plain, again);
    if (bytes) return bytes;
  }
  if (mayNeedLenience && !settings.lenient && settings.mayPoint !== false && !plain.writer.hopeless)
    return withRetries(job, { ...settings, lenient: true });
  return failure ?? (() => refusalError(plain.writer));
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
    // As in `writeOnce`.
    return undefined;
  }
}

/**
 * A layout without pointers wins if there is one. So `atOnce` may point first only if no branch could avoid a pointer.
 */
function attemptPointers(job: Job): Bytes | undefined {
  const { plan } = job;
  if (plan.prefersPointers) return undefined;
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

/** The bytes of `encode`. If all attempts fail, the last one says why. */
export function attemptEncoding(job: Job, first = job.plan.points ? attemptPointers : atOnce): Bytes {
  try {
    return first(job) ?? orThrow(withRetries(job, {}));
  } catch (error) {
    throw isGrammarFault(job.plan.node, error) ? error : errorFor(error);
  }
}
