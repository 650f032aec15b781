// The ways in which today's writer may differ from release 1.1.0, each by name. Only wrong results and refusals are here.
import { show } from "../../support/vocabulary.js";
import type { Outcome } from "./jobs.js";

/** One job whose outcome has changed. */
export interface Change {
  readonly was: Outcome;
  readonly is: Outcome;
  /** The source of the grammar, or the path of an example. */
  readonly grammar: string;
  readonly value: unknown;
  /** For `rewrite`, the value of the original. */
  readonly old?: { readonly value: unknown };
  /** Whether the release parses what was written then, and reads what is written now as the value. */
  readonly wasReadable: boolean;
  readonly readsBack: boolean;
}

/** Whether some list has gained or lost items, or has changed in two or more. Only then is matching in question. */
function editsList(old, value, depth = 0): boolean {
  if (typeof old !== "object" || typeof value !== "object" || !old || !value || ArrayBuffer.isView(old) || depth > 24)
    return false;
  if (typeof old.get === "function" && !(old instanceof Map)) return true;
  const changed = Object.keys(old).filter((key) => show(old[key]) !== show(value[key]));
  if (Array.isArray(old) && Array.isArray(value) && (old.length !== value.length || changed.length > 1)) return true;
  return changed.some((key) => editsList(old[key], value[key], depth + 1));
}

const went = (from: string, to: string, { was, is }: Change) => was.kind === from && is.kind === to;
const isExample = ({ grammar }: Change) => grammar.startsWith("examples/");
const has = (pattern: RegExp, change: Change) => isExample(change) || pattern.test(change.grammar);
const holdsMinusZero = ({ value }: Change) => /-0\b(?!\.)/.test(show(value));
const isNowWritten = (change: Change) => change.was.kind !== "written" && change.readsBack;
const isRewrittenOtherwise = (change: Change) =>
  change.old !== undefined && went("written", "written", change) && change.readsBack;
const isRefusedOtherwise = (change: Change) => went("refused", "refused", change);
const onesIn = (bytes) => [...bytes].reduce((count, byte) => count + byte.toString(2).replaceAll("0", "").length, 0);

/** A message without what follows its reason: the uses of a hidden field, the advice, and what a rewrite would drop. */
const reasonOf = ({ text }: Outcome) => text.replace(/(; | \(it must lead to |\. encode can write| \(path ).*$/s, "");
const pathOf = ({ text }: Outcome) => text.slice(text.lastIndexOf("(path "));

const CHANGES: Record<string, (change: Change) => boolean> = {
  "bytes that could not be parsed are refused": (one) =>
    went("written", "refused", one) && !one.wasReadable && one.is.text.includes("would not read back"),
  "an exception is an EncodeError": (one) => went("thrown", "refused", one),
  "a refusal gives other advice": (one) =>
    isRefusedOtherwise(one) && reasonOf(one.was) === reasonOf(one.is) && pathOf(one.was) === pathOf(one.is),
  "a refusal names no field called member": (one) => isRefusedOtherwise(one) && one.was.text.includes('"member"'),
  "a refusal names the part whose function threw": (one) =>
    isRefusedOtherwise(one) && / threw /.test(one.is.text) && / threw /.test(one.was.text),
  "an integer takes -0": (one) => holdsMinusZero(one) && (isNowWritten(one) || isRefusedOtherwise(one)),
  "a field with a default may be left out": (one) =>
    has(/taggedFields/, one) && /got undefined/.test(one.was.text) && (isNowWritten(one) || isRefusedOtherwise(one)),
  "a hidden field is solved": (one) =>
    /\(path .*"_|the field _|"member"/.test(one.was.text) && (isNowWritten(one) || isRefusedOtherwise(one)),
  "a region of a known size is filled": (one) =>
    /the region's size is/.test(one.was.text) && (isNowWritten(one) || isRefusedOtherwise(one)),
  "a peek has the value that follows it": (one) =>
    has(/peek/, one) && /read back/.test(one.was.text) && isNowWritten(one),
  "a hidden field has a shorter form, or fewer bits": (one) =>
    !one.old &&
    went("written", "written", one) &&
    one.readsBack &&
    has(/\b_\w+: /, one) &&
    (one.is.written.length - one.was.written.length || onesIn(one.is.written) - onesIn(one.was.written)) < 0,
  "rewrite writes what it refused": (one) => one.old !== undefined && isNowWritten(one),
  "rewrite refuses to drop or overwrite hidden bytes": (one) =>
    one.old !== undefined &&
    one.is.kind === "refused" &&
    /which would drop the hidden|has moved with the part/.test(one.is.text),
  "rewrite meets maxBytes at the start of a run of items": (one) =>
    one.old !== undefined &&
    isRefusedOtherwise(one) &&
    [one.was, one.is].every(({ text }) => text.includes("raise maxBytes")),
  "rewrite matches the items of a list anew": (one) =>
    (isRewrittenOtherwise(one) || (isRefusedOtherwise(one) && one.old !== undefined)) &&
    editsList(one.old.value, one.value),
  "rewrite takes hidden parts along to another option": (one) =>
    isRewrittenOtherwise(one) &&
    has(/\b(alt|dispatch|opt|cond)\(/, one) &&
    one.is.written.length >= one.was.written.length,
  "rewrite keeps the start of a hidden run, and the padding of a fixed width": (one) =>
    isRewrittenOtherwise(one) &&
    has(/(take|skip|count|within|lengthValue|mapParser)\(/, one) &&
    one.is.written.length === one.was.written.length &&
    has(/\b_\w+: |space/, one),
  "rewrite leaves nothing of a longer trailer": (one) =>
    isRewrittenOtherwise(one) && has(/atLast/, one) && one.is.written.length < one.was.written.length,
  "rewrite has an offset follow the part that it points into": (one) =>
    one.old !== undefined &&
    has(/\bat\(/, one) &&
    (isRewrittenOtherwise(one) || (isRefusedOtherwise(one) && /its target|read back/.test(one.is.text + one.was.text))),
  "rewrite keeps what is stored beside a number, or in a tagged field that takes its default": (one) =>
    isRewrittenOtherwise(one) &&
    has(/\b(take|string|count|within|lengthValue|at|tagged|dispatch|checksummed|taggedFields)\(/, one) &&
    has(/\b(map|preceded|terminated|delimited)\(/, one) &&
    one.is.written.length >= one.was.written.length &&
    onesIn(one.is.written) > onesIn(one.was.written),
  "rewrite blames the member of a permutation that is bad, not another": (one) =>
    one.old !== undefined && /permutation/.test(one.grammar) && isRefusedOtherwise(one),
  "rewrite opens a stateful list with its first state, not its last": (one) =>
    one.old !== undefined && /stateful/.test(one.grammar) && (isRewrittenOtherwise(one) || isRefusedOtherwise(one)),
};

export const CHANGE_NAMES = Object.keys(CHANGES);

/** The name of the class that a change falls into, if it is allowed. */
export const nameOf = (change: Change): string | undefined => CHANGE_NAMES.find((name) => CHANGES[name](change));
