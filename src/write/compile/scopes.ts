// Generated code keeps the fields of a struct in variables instead of a frame. For a hidden field it keeps the key of
// each use, and follows statically which uses can have run before which.

import { factsOf } from "../../analysis/facts.js";
import { type Expr, type FieldExpr, newFrame, type Scope } from "../../core/refs.js";
import type { Node } from "../../kinds/node.js";
import type { HiddenField } from "../hidden-field.js";
import type { Use } from "../slots.js";
import type { Code } from "./code.js";
import type { CodeHole } from "./holes.js";

/**
 * Thrown where a step needs what only the closure of `owner` can provide: a `Slot` for a hidden field, or a position
 * among bits that is not known statically. Only that one step falls back. Those around it and inside it are compiled.
 */
export class NeedsClosure {
  constructor(readonly owner: object) {}
}

/** One arm of a branch, or with no `arm` the body of a loop. */
interface Turn {
  readonly fork: object;
  readonly arm?: number;
}

/** The branches and loops that a place in the code lies in, outermost first. */
export type Path = readonly Turn[];

/** Whether earlier code on the path `earlier` has surely run when the code on `here` does. */
export const dominates = (earlier: Path, here: Path): boolean => earlier.every((turn, index) => turn === here[index]);

/** Whether two paths take different arms of one branch. */
export const areExclusive = (one: Path, other: Path): boolean =>
  one.some(({ fork, arm }, index) => fork === other[index]?.fork && arm !== other[index].arm);

/** Whether a place inside a struct may run several times in one run of it. */
export const isRepeated = (path: Path, struct: LocalStruct): boolean =>
  path.slice(struct.path.length).some(({ arm }) => arm === undefined);

/** One use of a hidden field. */
export interface LocalUse {
  readonly use: Use;
  /** The variable for its key. It holds `unusedKey(use)` until the use is reached. */
  readonly key: string;
  /** The other fields that its expression reads, each with the variable that keeps its value from then. */
  readonly inputs: readonly (readonly [field: FieldExpr, variable: string])[];
  readonly path: Path;
  /** It is the selector of a dispatch that tries each case. */
  readonly selects: boolean;
}

/** A hidden field that is not decided yet. */
export interface OpenLocal {
  readonly field: HiddenField;
  readonly struct: LocalStruct;
  readonly hole: CodeHole;
  readonly uses: LocalUse[];
  /** Where it has been solved before the end of its struct, and the variable with its value from there on. */
  readonly solved: { readonly path: Path; readonly value: string }[];
  /** The one expression that reads it together with another open field. */
  sharedIn?: Expr;
  /** Two dispatches may read it in one run of its struct. */
  selectsTwice?: boolean;
  /** If it is an offset: the variable that says whether a pointer has taken it, and where its pointers stand. */
  pointer?: { readonly isReached: string; readonly paths: Path[] };
}

/** A struct, or another scope such as that of a loop's state. */
export interface LocalStruct {
  readonly scopes: readonly Scope[];
  /** For each field that refs may read: the variable with its value, or its hole. */
  readonly fields: (string | OpenLocal | undefined)[];
  readonly path: Path;
}

/** Whether a pointer may have taken a field as its offset before the code on a path runs. */
export const isPointedBefore = ({ pointer }: OpenLocal, here: Path): boolean =>
  pointer?.paths.some((path) => !areExclusive(path, here)) ?? false;

/** The fields of a struct that are still open. */
export const opensOf = ({ fields }: LocalStruct): OpenLocal[] => fields.filter((field) => typeof field === "object");

export const structOf = (code: Code, { scope }: FieldExpr): LocalStruct | undefined =>
  code.around.structs.findLast(({ scopes }) => scopes.includes(scope));

/** The variable with a field's value here, or its open field. `undefined` if it lies outside the function. */
export function localOf(code: Code, field: FieldExpr): string | OpenLocal | undefined {
  const struct = structOf(code, field);
  const local = struct?.fields[field.index];
  if (struct && local === undefined) throw new NeedsClosure(struct);
  if (typeof local !== "object") return local;
  const { path } = code.around;
  const solved = local.solved.find((one) => !areExclusive(one.path, path));
  // Only the closure can tell at run time whether a branch before this has solved it.
  if (solved && !dominates(solved.path, path)) throw new NeedsClosure(local.struct);
  return solved?.value ?? local;
}

/** The expression for a chain of frames that holds the variables which a called node reads. */
export function framesFor(code: Code, node: Node): string {
  const { fields, opaque } = factsOf(node);
  return code.around.structs.reduce((parent, struct) => {
    if (opaque) throw new NeedsClosure(struct);
    const values: (string | undefined)[] = [];
    for (const field of fields.filter((one) => structOf(code, one) === struct)) {
      const local = localOf(code, field);
      if (typeof local !== "string" || (struct.fields[field.index] as OpenLocal).sharedIn)
        throw new NeedsClosure(struct);
      values[field.index] = local;
    }
    if (values.length === 0) return parent;
    const scopes = struct.scopes.map((scope) => code.constant(scope));
    return `${code.constant(newFrame)}([${scopes}], [${Array.from(values, String)}], ${parent})`;
  }, "w.frame");
}

/** Whether `framesFor` could fail, for a step that is too rare to send its struct to a closure. */
export const readsOpenField = (code: Code, node: Node): boolean =>
  (factsOf(node).opaque && code.around.structs.length > 0) ||
  factsOf(node).fields.some((field) => {
    const struct = structOf(code, field);
    return struct !== undefined && typeof struct.fields[field.index] !== "string";
  });
