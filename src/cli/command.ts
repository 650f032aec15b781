import { parseArgs } from "node:util";
import { messageOf, UsageError } from "./outcome.js";

type Options = Record<string, { readonly type: "string" | "boolean"; readonly short?: string }>;

export type Values<O extends Options> = { [K in keyof O]?: O[K]["type"] extends "string" ? string : boolean };

/** One of the things that `nomkit` does. Each takes a grammar, and then some files. */
export interface Command<O extends Options = Options> {
  /** What follows its name. */
  readonly synopsis: string;
  /** What it does, and then a line for each option. */
  readonly help: readonly string[];
  readonly files: "none" | "one" | "any";
  readonly options: O;
  run(grammar: string, files: string[], values: Values<O>): Promise<void>;
}

export const ENCODING = { encoding: { type: "string" } } as const;

export function readArguments<O extends Options>(
  args: string[],
  options: O,
  usage: string,
): { positionals: string[]; values: Values<O> & { help?: boolean } } {
  try {
    const help = { type: "boolean", short: "h" } as const;
    return parseArgs({ args, options: { ...options, help }, allowPositionals: true }) as never;
  } catch (error) {
    throw new UsageError(`${messageOf(error).replace(/\. To specify.*/s, ".")}\n\n${usage}`);
  }
}
