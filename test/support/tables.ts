// Tests as rows of a table. Input is hex.
import { attempt, slice } from "nomkit";
import { expect, test } from "vitest";
import { fails, hex } from "./kit.js";

type Row<Rest extends unknown[]> = [name: string, parser: unknown, input: string, ...Rest];

/** Each parser gives this value and leaves this many bytes. */
export function reads(rows: Row<[value: unknown, left?: number]>[]): void {
  for (const [name, parser, input, value, left = 0] of rows) {
    test(`${name} reads <${input}>`, () => {
      const result = attempt(parser, hex(input));
      if (!result.ok) throw result.error;
      expect([result.value, result.rest.length]).toStrictEqual([value, left]);
    });
  }
}

/** Each parser fails with an error that has these properties. It is a mismatch unless they say otherwise. */
export function refuses(rows: Row<[error: object]>[]): void {
  for (const [name, parser, input, error] of rows) {
    test(`${name} refuses <${input}>`, () => void fails(() => parser(hex(input)), { kind: "mismatch", ...error }));
  }
}

/** On partial input each parser asks for this many more bytes. */
export function waits(rows: Row<[needed: number]>[]): void {
  for (const [name, parser, input, needed] of rows) {
    test(`${name} waits after <${input}>`, () => {
      fails(() => parser(slice(hex(input), { partial: true })), { kind: "incomplete", needed });
    });
  }
}
