import type { Cursor, Step } from "../../core/cursor.js";

/** Runs a step under a name that errors will show. */
export const named = (cursor: Cursor, name: string | number, step: Step): unknown =>
  cursor.tracker ? cursor.tracker.named(cursor, name, step) : step(cursor);
