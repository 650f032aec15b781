import { ParseError } from "nomkit";
import { expect } from "vitest";

export { hex, utf8 } from "./bytes.js";

/** Asserts that `run` throws a ParseError with these properties, and returns it. */
export function fails(run: () => unknown, properties: object = {}): ParseError {
  try {
    run();
  } catch (error) {
    if (!(error instanceof ParseError)) throw error;
    const actual = Object.fromEntries(Object.keys(properties).map((key) => [key, error[key]]));
    expect(actual, error.message).toEqual(properties);
    return error;
  }
  throw new Error("expected a ParseError, but the parse succeeded");
}
