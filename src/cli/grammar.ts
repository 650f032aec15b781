import type { Parser } from "nomkit";
import { decode } from "nomkit/text";
import { needsString } from "../analysis/facts.js";
import { nodeOf, RUNNER } from "../run/parser.js";
import { checkEncoding, readBytes } from "./files.js";
import { type Exports, loadModule } from "./modules.js";
import { UsageError } from "./outcome.js";
import { isFile } from "./sources.js";

export type Input = Uint8Array | string;

export interface Grammar {
  readonly parser: Parser<unknown, Input>;
  /** Whether it is given a file's text, and not its bytes. */
  readonly readsText: boolean;
  readonly inputFrom: (file: string) => Promise<Input>;
}

/** Splits `path#name`. A file may have a `#` in its own name. */
export function splitGrammar(argument: string): { path: string; name?: string } {
  const named = isFile(argument) ? null : /^(.+)#([^#/\\]+)$/.exec(argument);
  return named ? { path: named[1], name: named[2] } : { path: argument };
}

const isBuilt = (value: unknown): boolean =>
  typeof value === "function" &&
  Object.getOwnPropertySymbols(value).some(({ description }) => description === RUNNER.description);

/** Another copy's parser would pass for a plain function, and be misread. */
export function checkCopy(path: string, value: unknown): void {
  if (!isBuilt(value) || RUNNER in (value as object)) return;
  throw new UsageError(
    `${path} exports a parser that another copy of nomkit built. Name the module that builds it, or leave one copy installed ("npm ls nomkit" lists them).`,
  );
}

function choose(exports: Exports, path: string, name: string | undefined): Grammar["parser"] {
  const names = name === undefined ? ["default", "grammar"] : [name];
  const found = names.map((each) => Object.hasOwn(exports, each) && exports[each]);
  const parser = found.find(isBuilt) ?? found.find((value) => typeof value === "function");
  checkCopy(path, parser);
  if (parser) return parser as Grammar["parser"];
  const parsers = Object.keys(exports).filter((each) => isBuilt(exports[each]));
  const advice = parsers.length > 0 ? ` Its parsers are ${parsers.join(", ")}. Name one as ${path}#${parsers[0]}` : "";
  throw new UsageError(`${path} exports no parser as ${names.map((each) => `"${each}"`).join(" or ")}.${advice}`);
}

export async function loadGrammar(argument: string, encoding: string | undefined): Promise<Grammar> {
  if (encoding !== undefined) checkEncoding(encoding);
  const { path, name } = splitGrammar(argument);
  const parser = choose(await loadModule(path), path, name);
  const readsText = encoding !== undefined || needsString(nodeOf(parser));
  const inputFrom = async (file: string): Promise<Input> => {
    const bytes = await readBytes(file);
    return readsText ? decode(bytes, encoding) : bytes;
  };
  return { parser, readsText, inputFrom };
}
