import { ParseError, parse } from "nomkit";
import { createDecoder } from "nomkit/stream";
import { EncodeError, encode } from "nomkit/write";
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

/** Asserts that `run` throws an EncodeError, and returns it. */
export function refuses(run: () => unknown): EncodeError {
  try {
    run();
  } catch (error) {
    if (error instanceof EncodeError) return error;
    throw error;
  }
  throw new Error("expected an EncodeError, but it was written");
}

/** Asserts that a parser reads these bytes as this value, and writes the value as these bytes. */
export function bothWays(parser, bytes: Uint8Array, value: unknown): void {
  expect(parse(parser, bytes)).toEqual(value);
  expect(encode(parser, value)).toEqual(bytes);
}

/** The records of an input that is pushed one byte, or one code unit, at a time. */
export function streamed(parser, input: Uint8Array | string, options = {}): unknown[] {
  const records: unknown[] = [];
  const decoder = createDecoder(parser, (record) => records.push(record), options);
  for (let at = 0; at < input.length; at++) decoder.push(input.slice(at, at + 1));
  decoder.end();
  return records;
}
