// A region that does not fit the input fails before its contents are read. That is how a damaged file looks, so the
// report shows those contents all the same, if the error turns out to be this one.
import { type Cursor, FAIL, type Step } from "../core/cursor.js";
import { runInRegion } from "../kinds/region.js";
import { toSize } from "../kinds/support/size.js";
import { execute } from "../run/execute.js";
import { type FieldLog, NO_FIELDS } from "./log.js";
import { type FieldRecorder, placeOf } from "./recorder.js";

/** The log after `inner` has read as much as it can from the cursor on. */
function readWhatIsThere(cursor: Cursor, inner: Step, log: FieldLog): FieldLog {
  const recorder = cursor.tracker as FieldRecorder;
  recorder.log = log;
  recorder.swap();
  let stoppedAt = 0;
  let farthest = recorder.best;
  const noting: Step = () => {
    const value = inner(cursor);
    [stoppedAt, farthest] = [cursor.offsetOf(cursor.pos), recorder.best];
    return value;
  };
  try {
    const value = execute(() => runInRegion(cursor, cursor.end, noting, false), cursor);
    if (value === FAIL) return recorder.verdict(cursor).log as FieldLog;
    // A list ends without complaint at the item that the cut goes through.
    return farthest && farthest.offset > stoppedAt ? (farthest.log as FieldLog) : recorder.log;
  } catch {
    // A parse would not have shown this input to the grammar's callbacks, so they need not cope with it.
    return log;
  }
}

/** The step for a region's size, which also notes how to look inside if the region is cut short. */
export const notingShortRegion =
  (size: Step, inner: Step): Step =>
  (cursor) => {
    const value = size(cursor);
    if (toSize(value) <= cursor.end - cursor.pos) return value;
    const recorder = cursor.tracker as FieldRecorder;
    const from = placeOf(cursor);
    const inside = Object.assign(cursor.fork(cursor.pos), {
      tracker: recorder,
      depth: cursor.depth,
      work: cursor.work,
    });
    // An empty mark gives the failure that follows a log of its own.
    recorder.add({ role: "read", name: "", from, to: from, fields: NO_FIELDS, reads: [] });
    const log = recorder.log as NonNullable<FieldLog>;
    recorder.shortRegions.set(log, () => {
      recorder.shortRegions.delete(log);
      return readWhatIsThere(inside, inner, log);
    });
    return value;
  };

/** A failure's log, extended into the region that it found cut short, and into any such region inside that. */
export function intoShortRegions({ shortRegions }: FieldRecorder, failed: FieldLog): FieldLog {
  let log = failed;
  for (let look = log && shortRegions.get(log); look; look = log && shortRegions.get(log)) log = look();
  return log;
}
