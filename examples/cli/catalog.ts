import { readdirSync } from "node:fs";
import type { Parser } from "nomkit";

/** What every file in examples/ exports. */
export interface Example {
  readonly read: (bytes: Uint8Array, encoding?: string) => unknown;
  readonly grammar: Parser<unknown, Uint8Array | string>;
  /** Gives the input for `grammar`, where that is not the file's own bytes. */
  readonly prepare?: (bytes: Uint8Array, encoding?: string) => Uint8Array | string;
}

const folder = new URL("../", import.meta.url);

export const exampleNames = (): string[] =>
  readdirSync(folder)
    .filter((file) => file.endsWith(".ts"))
    .map((file) => file.slice(0, -".ts".length))
    .sort();

export const loadExample = (name: string): Promise<Example> => import(new URL(`${name}.ts`, folder).href);
