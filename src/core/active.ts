import type { Cursor } from "./cursor.js";

/** The cursor of the parse in progress. A parser called from a callback finds the run around it here. */
export const active: { cursor: Cursor | undefined } = { cursor: undefined };

/** Engines name it differently, and Firefox throws an InternalError. */
export const isStackOverflow = (error: unknown): boolean =>
  error instanceof Error && (error.message.includes("call stack size") || error.message === "too much recursion");
