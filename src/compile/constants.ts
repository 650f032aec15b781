/** How a value was made, so that code compiled ahead of time can make it again. */
export interface Recipe {
  readonly make: unknown;
  readonly inputs: readonly unknown[];
}

/** The source of a value that needs no name, or `undefined` for any other. */
export function literalOf(value: unknown): string | undefined {
  if (typeof value === "number") return Object.is(value, -0) ? "(-0)" : `(${value})`;
  return value === undefined || value === null || typeof value === "boolean" ? String(value) : undefined;
}

/**
 * The values that generated source refers to as `k0`, `k1` and so on. Nothing of the user's is spliced into it as code.
 * Each must be data, a part of the grammar or of its plan, a helper, or the result of `made`.
 */
export class Constants {
  readonly names = new Map<unknown, string>();
  readonly recipes = new Map<unknown, Recipe>();

  nameOf(value: unknown): string {
    const literal = literalOf(value);
    if (literal !== undefined) return literal;
    if (!this.names.has(value)) this.names.set(value, `k${this.names.size}`);
    return this.names.get(value) as string;
  }

  /** Calls a helper and notes the call. The inputs are values that could be constants, or lists of them. */
  made<Inputs extends unknown[], Result>(make: (...inputs: Inputs) => Result, ...inputs: Inputs): Result {
    const value = make(...inputs);
    if (!this.recipes.has(value)) this.recipes.set(value, { make, inputs });
    return value;
  }

  /** The statements that declare the names. Without `spell`, they take the values from a list named `constants`. */
  declarations(spell = (_: unknown, index: number): string => `constants[${index}]`): string[] {
    return Array.from(this.names, ([value, name], index) => `const ${name} = ${spell(value, index)};`);
  }
}
