import { CHARS, type Step, type Unit } from "../core/cursor.js";
import type { Expr, Scope } from "../core/refs.js";
import type { Node } from "../kinds/node.js";
import { listFrom } from "../run/helpers.js";
import type { Program } from "./program.js";
import { CHARACTERS_PER_WEIGHT } from "./weights.js";

/**
 * Where emitted code stands: `fail` is the statement that leaves it after a failure, and `keep` says whether the value
 * is wanted.
 */
export interface Site {
  readonly fail: string;
  readonly keep: boolean;
}

/** Writes the code for a node and returns an expression for its value. The expression has no effects and stays valid. */
export type Emit = (out: Emitter, node: Node, site: Site) => string;

/**
 * Writes one function. In it `c` is the cursor, `p` the position, `e` the end, and `b` or `s` the bytes or the string.
 * `code` is the code unit that was looked at last, and in a string `codeAt` is its position.
 * Failures keep no details: the interpreter runs again to explain one that reaches the caller.
 */
export class Emitter {
  readonly #lines: (string | (() => string))[] = [];
  #names = 0;
  /** How much has been written so far. */
  weight = 0;
  /** Not so while it writes a `Twin`. */
  hasCursor = true;
  /** For each scope open in this function, the expressions that hold its fields. */
  readonly locals = new Map<Scope, string[]>();

  constructor(
    readonly program: Program,
    readonly unit: Unit,
    private readonly emitNode: Emit,
  ) {}

  /** A function for a line is called at the end, when all of the grammar has been seen. */
  line(code: string | (() => string)): void {
    this.#lines.push(code);
    if (typeof code === "string") this.weight += code.length / CHARACTERS_PER_WEIGHT;
  }

  get source(): string {
    return this.#lines.map((line) => (typeof line === "string" ? line : line())).join("\n");
  }

  name(prefix = "v"): string {
    return `${prefix}${this.#names++}`;
  }

  /** Declares a variable and returns its name. */
  declare(initial = "undefined"): string {
    const name = this.name();
    this.line(`let ${name} = ${initial};`);
    return name;
  }

  constant(value: unknown): string {
    return this.program.constants.nameOf(value);
  }

  /** Makes a value for a constant with one of the helpers. */
  made<Inputs extends unknown[], Result>(make: (...inputs: Inputs) => Result, ...inputs: Inputs): Result {
    return this.program.constants.made(make, ...inputs);
  }

  emit(node: Node, fail: string, keep = true): string {
    return this.emitNode(this, node, { fail, keep });
  }

  /** Emits a block that `body` can leave with the statement that it is given. */
  block(body: (leave: string) => void): void {
    const label = this.name("L");
    this.line(`${label}: {`);
    body(`break ${label};`);
    this.line("}");
  }

  /** Emits `body`, and runs `cleanup` after it whether it fails or not. */
  withCleanup(site: Site, cleanup: string | (() => string), body: (fail: string) => string): string {
    const result = this.declare();
    this.block((done) => {
      this.block((failed) => {
        this.line(`${result} = ${body(failed)};`);
        this.line(cleanup);
        this.line(done);
      });
      this.line(cleanup);
      this.line(site.fail);
    });
    return result;
  }

  /** Calls a step, which reads and leaves its position in the cursor. */
  call(step: string, fail: string): string {
    this.line("c.pos = p;");
    const value = this.declare(`${step}(c)`);
    this.line(`if (${value} === FAIL) ${fail}`);
    this.line("p = c.pos;");
    return value;
  }

  callStep(step: Step, fail: string): string {
    return this.call(this.constant(step), fail);
  }

  /** The code unit at an index. That of a string is slow to get and is often asked for again at `p`, so it is kept. */
  at(index: string): string {
    if (this.unit !== CHARS) return `b[${index}]`;
    return index === "p" ? "(codeAt === p ? code : (code = s.charCodeAt(codeAt = p)))" : `s.charCodeAt(${index})`;
  }

  /** The input between two indexes. */
  between(start: string, end: string): string {
    if (this.unit === CHARS) return `s.slice(${start}, ${end})`;
    const backing = this.hasCursor ? "backingAt(c)" : "b";
    const buffer = `buffer ??= (byteOffset = ${backing}.byteOffset, ${backing}.buffer)`;
    return `new Uint8Array(${buffer}, byteOffset + ${start}, ${end} - (${start}))`;
  }

  evaluate(expr: Expr): string {
    if (expr.op === "constant") return this.constant(expr.value);
    if (expr.op === "derived") {
      return this.declare(
        `${this.constant(expr.compute)}(${expr.inputs.map((input) => this.evaluate(input)).join(", ")})`,
      );
    }
    const local = this.locals.get(expr.scope)?.[expr.index];
    if (local !== undefined) return local;
    this.program.sharedScopes.add(expr.scope);
    return this.declare(`evaluate(${this.constant(expr)}, c.frame)`);
  }

  /** Emits `body` with refs to `fields`. A frame is made as well only if code outside this function may read them. */
  withScopes(
    scopes: readonly Scope[],
    site: Site,
    body: (fail: string, bind: (value: string) => void) => string,
  ): string {
    const { program } = this;
    const ifShared = (code: string) => (): string =>
      program.hasOpaqueCode || scopes.some((scope) => program.sharedScopes.has(scope)) ? code : "";
    const fields: string[] = [];
    const outer = scopes.map((scope) => this.locals.get(scope));
    const frame = this.name();
    for (const scope of scopes) this.locals.set(scope, fields);
    this.line(
      ifShared(`const ${frame} = c.frame = newFrame(${this.constant(this.made(listFrom, scopes))}, [], c.frame);`),
    );
    const bind = (value: string): void => {
      fields.push(value);
      this.line(ifShared(`${frame}.values.push(${value});`));
    };
    const result = this.withCleanup(site, ifShared(`c.frame = ${frame}.parent;`), (fail) => body(fail, bind));
    for (const [index, scope] of scopes.entries()) this.locals.set(scope, outer[index] ?? []);
    return result;
  }
}
