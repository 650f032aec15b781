// A parse passes over a deferred part, but a report should show what is in it. So it is read on the side, where a
// fault cannot fail the parse.
import { type Cursor, FAIL, type Step } from "../core/cursor.js";
import { describe } from "../core/describe.js";
import { ParseError } from "../core/error.js";
import { workOf } from "../core/work.js";
import { execute } from "../run/execute.js";
import type { Look } from "./details.js";
import { type FieldLog, type Mark, NO_FIELDS, unwind } from "./log.js";
import { FieldRecorder, placeOf } from "./recorder.js";
import { intoShortRegions } from "./short-region.js";

type Found = [mark: Mark | undefined, look: Omit<Look, "handle">];

function readAside(inside: Cursor, inner: Step): Found {
  const recorder = inside.tracker as FieldRecorder;
  const opened = recorder.open(inside);
  const offset = placeOf(inside);
  try {
    const value = execute(inner, inside);
    if (recorder.end(inside, opened, value) !== FAIL) return [recorder.log?.entry as Mark, { value }];
    const failure = recorder.verdict(inside);
    const fault = ParseError.of(inside.stop ?? "mismatch", failure, inside.needed, false);
    const log = intoShortRegions(recorder, (failure.log as FieldLog) ?? opened);
    return [unwind(log, failure.offset, undefined), { fault }];
  } catch (error) {
    return [
      undefined,
      { fault: { message: `a callback threw ${error instanceof Error ? error : describe(error)}`, offset } },
    ];
  }
}

/** Reads the part that `inside` stands at. The pointers of all the parts of one input share one allowance. */
function look(host: FieldRecorder, inside: Cursor, inner: Step): Found {
  const { looks, input } = host;
  inside.tracker = Object.assign(new FieldRecorder(host.stepFor, input, looks), { origin: host.origin });
  const { spent } = Object.assign(workOf(inside), { spent: looks.spent });
  const found = readAside(inside, inner);
  looks.spent += workOf(inside).spent - spent;
  return found;
}

/** The step of `deferred`, which also logs what `inner` finds in the part. */
export const lookingInside =
  (step: Step, inner: Step): Step =>
  (cursor) => {
    const recorder = cursor.tracker as FieldRecorder;
    const from = placeOf(cursor);
    const inside = Object.assign(cursor.fork(cursor.pos), { depth: cursor.depth, series: undefined });
    const handle = step(cursor);
    if (handle === FAIL) return FAIL;
    const [mark, outcome] = recorder.look(inside, () => look(recorder, inside, inner)) ?? [];
    const { fields = NO_FIELDS, reads = [] } = mark ?? {};
    const details = { ...mark?.details, deferred: { handle, ...outcome } };
    recorder.add({ role: "group", name: "", from, to: placeOf(cursor), fields, reads, details });
    return handle;
  };
