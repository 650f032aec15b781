import { factsOf } from "../../analysis/facts.js";
import { Constants } from "../../compile/constants.js";
import { SLACK } from "../output.js";
import type { PlanStep } from "../steps.js";
import { framesFor, type LocalStruct, NeedsClosure, opensOf, type Path } from "./scopes.js";

/** Short writes may run this far past the limit before it is checked. The longest single one must fit the slack too. */
const MOST_UNCHECKED = SLACK / 2;

/** A function longer than this calls the steps inside it, since a JIT gives up on a very long one. */
const MOST_CHARACTERS = 24_000;

/** Writes the code for a step. `value` is a variable, and `fail` is the statement that leaves after a refusal. */
export type EmitStep<S extends PlanStep = PlanStep> = (step: S, code: Code, value: string, fail: string) => void;

/** Among bits: their order, and how many of the byte at `p` are written. */
export interface Phase {
  readonly msb: boolean;
  readonly used: number;
  readonly owner: object;
}

/** The expressions for where a region starts and, if that is known, ends. */
export interface Region {
  readonly start: string;
  readonly end?: string;
}

/** What holds for a stretch of the code being written. */
export interface Surroundings {
  /** It is an alternative on trial. */
  readonly tentative: boolean;
  readonly path: Path;
  readonly region?: Region;
  readonly bitsStart?: string;
  /** The scopes whose fields are held in variables, outermost first. */
  readonly structs: readonly LocalStruct[];
}

/** The length of the output so far, as an expression. */
export const LENGTH = "p + o.spliced";

/**
 * Writes one function. In it `w` is the writer and `o` its output, whose buffer, view, position and limit are held in
 * `b`, `d`, `p` and `e`. A refusal keeps no details, since the closures run again to explain it. For a value that is
 * rare and hard, the code gives up, and leaves the whole value to them.
 */
export class Code {
  readonly constants = new Constants();
  around: Surroundings = { tentative: false, path: [], structs: [] };
  phase: Phase | undefined = undefined;
  /** How many bytes may have been written since the limit was checked. */
  unchecked = 0;
  /** How often the code has changed the writer in a way that backtracking must undo. */
  effects = 0;
  /** The variables that hold needs, in the order in which the code sets them. */
  readonly needs: string[] = [];
  readonly giveUp = "{ w.hopeless = true; return false; }";
  readonly reload = "b = o.buffer; d = o.view; p = o.pos; e = o.limit;";
  #lines: string[] = [];
  #characters = 0;
  #names = 0;

  constructor(
    private readonly emitOwn: EmitStep,
    /** The step that the function is for. */
    private readonly own: PlanStep,
  ) {}

  get text(): string {
    return this.#lines.join("\n");
  }

  line(text: string): void {
    this.#lines.push(text);
    this.#characters += text.length;
  }

  /** Keeps a place for a line, and gives the function that writes it once the code after it is known. */
  later(): (text: string) => void {
    const index = this.#lines.push("") - 1;
    return (text) => {
      this.#lines[index] = text;
    };
  }

  name(prefix = "v"): string {
    return `${prefix}${this.#names++}`;
  }

  declare(initial: string): string {
    const name = this.name();
    this.line(`let ${name} = ${initial};`);
    return name;
  }

  constant(value: unknown): string {
    return this.constants.nameOf(value);
  }

  /** Makes a value for a constant with one of the helpers. */
  made<Inputs extends unknown[], Result>(make: (...inputs: Inputs) => Result, ...inputs: Inputs): Result {
    return this.constants.made(make, ...inputs);
  }

  /** Emits a block that `body` can leave with the statement that it is given. */
  block(body: (leave: string) => void): void {
    const label = this.name("L");
    this.line(`${label}: {`);
    body(`break ${label};`);
    this.line("}");
  }

  /** Emits `body`, and `leave` after it whether it has refused or not. */
  enclosed(fail: string, leave: string, body: (fail: string) => void): void {
    this.block((done) => {
      this.block((failed) => {
        body(failed);
        this.line(done);
      });
      this.line(`${leave} ${fail}`);
    });
    this.line(leave);
  }

  /** The statement that has the output read back. */
  doubt(): string {
    this.effects++;
    return "w.unsure = true;";
  }

  inside(changes: Partial<Surroundings>, body: () => void): void {
    const { around } = this;
    this.around = { ...around, ...changes };
    body();
    this.around = around;
  }

  /** The statement that makes sure of room for `size` more bytes. */
  room(size = "0"): string {
    return `if (p + ${size} > e) { o.pos = p; if (!o.room(${size})) return false; ${this.reload} }`;
  }

  check(): void {
    if (this.unchecked > 0) this.line(this.room());
    this.unchecked = 0;
  }

  /** Notes a short write of at most `size` bytes. */
  wrote(size: number): void {
    this.unchecked += size;
    if (this.unchecked > MOST_UNCHECKED) this.check();
  }

  /** Emits a call that works on the writer itself, and gives the variable that holds its result. */
  callOut(expression: string, before = "", after = ""): string {
    this.check();
    this.effects++;
    this.line(`o.pos = p; ${before}`);
    const result = this.declare(expression);
    this.line(`${after} ${this.reload}`);
    return result;
  }

  /** Whether a step reads a field that is held in a variable. */
  readsLocals({ node }: PlanStep): boolean {
    const { fields, opaque } = factsOf(node);
    return this.around.structs.some(({ scopes }) => opaque || fields.some(({ scope }) => scopes.includes(scope)));
  }

  /** Emits a call of a step's own `run`, with the writer set up as the closures around it would have left it. */
  call(step: PlanStep, value: string, fail: string, run = `${this.constant(step)}.run`): void {
    // For the function's own step there is nothing to call but its closure, which then stays in place.
    const owner = step === this.own ? step : this.phase?.owner;
    if (owner) throw new NeedsClosure(owner);
    const { tentative, region } = this.around;
    const { place } = factsOf(step.node);
    let [before, after] = ["", ""];
    const setting = (target: string, to: string): void => {
      const old = this.declare(target);
      before += `${target} = ${to}; `;
      after += `${target} = ${old}; `;
    };
    if (this.readsLocals(step)) setting("w.frame", framesFor(this, step.node));
    if (tentative) setting("w.tentative", "w.tentative + 1");
    if (region && place !== 0) {
      setting("w.place.regionStart", region.start);
      setting("w.place.regionEnd", `${region.end}`);
      // A `rest` in this region is not the heap of the region around it.
      const open = this.declare("w.layout.pass?.open");
      before += `if (${open}) w.layout.pass.open = undefined; `;
      after += `if (${open}) w.layout.pass.open = ${open}; `;
    }
    this.line(`if (!${this.callOut(`${run}(w, ${value})`, before, after)}) ${fail}`);
  }

  /** Writes a step's code here if there is room, and otherwise a call of it. */
  emit(step: PlanStep, value: string, fail: string): void {
    const isCalled = this.#characters > MOST_CHARACTERS && step.op !== "put" && !this.phase && !this.readsLocals(step);
    if (isCalled) this.call(step, value, fail);
    else this.emitOwn(step, this, value, fail);
  }

  /** Emits `body`, or a call of the step if it turns out that `owner` cannot do without its closure. */
  orCall(owner: object, step: PlanStep, value: string, fail: string, body: () => void): void {
    const { around, phase, unchecked } = this;
    const [lines, characters, needs] = [this.#lines.length, this.#characters, this.needs.length];
    const solved = around.structs.flatMap(opensOf).map((open) => [open.solved, open.solved.length] as const);
    try {
      body();
    } catch (error) {
      if (!(error instanceof NeedsClosure) || error.owner !== owner) throw error;
      Object.assign(this, { around, phase, unchecked });
      [this.#lines.length, this.#characters, this.needs.length] = [lines, characters, needs];
      for (const [list, length] of solved) list.length = length;
      this.call(step, value, fail);
    }
  }

  /** Emits code for each of some exclusive branches. They must all end at the same bit. */
  branches(bodies: readonly (() => void)[]): void {
    const { phase, unchecked, around } = this;
    const ends = bodies.map((body, arm) => {
      Object.assign(this, { phase, unchecked });
      this.inside({ path: [...around.path, { fork: bodies, arm }] }, body);
      return { used: this.phase?.used, unchecked: this.unchecked };
    });
    if (phase && ends.some(({ used }) => used !== ends[0].used)) throw new NeedsClosure(phase.owner);
    this.unchecked = Math.max(unchecked, ...ends.map((end) => end.unchecked));
  }
}
