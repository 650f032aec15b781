import { type Constants, literalOf } from "../compile/constants.js";
import { describe } from "../core/describe.js";
import type { Inventory } from "../run/inventory.js";

function notFound(value: unknown, helpers: string): Error {
  const what =
    typeof value === "function" ? `the function ${value.name || String(value).slice(0, 80)}` : describe(value);
  return new Error(
    `nomkit has a bug: generated code uses ${what}, which a module compiled ahead of time could not find again. ` +
      `If it is the library's own, add it to ${helpers}. If an emitter makes it, make it with made(helper, ...inputs) ` +
      "and add that helper there. Otherwise keep it in a property of its node or of its plan's step.",
  );
}

/**
 * The statements that declare constants, from the inventory's list `things`. `helpers` says where the table of helpers
 * is, and `known` has the source of values that the generated code itself defines.
 */
export function declareConstants(
  constants: Constants,
  { places }: Inventory,
  helpers: string,
  known?: ReadonlyMap<unknown, string>,
): string[] {
  function spell(value: unknown): string {
    if (typeof value === "string") return JSON.stringify(value);
    if (typeof value === "bigint") return `${value}n`;
    const source = literalOf(value) ?? known?.get(value);
    if (source !== undefined) return source;
    const recipe = constants.recipes.get(value);
    if (recipe) return `(0, ${spell(recipe.make)})(${recipe.inputs.map(spellInput).join(", ")})`;
    if (places.has(value)) return `things[${places.get(value)}]`;
    throw notFound(value, helpers);
  }
  const spellInput = (input: unknown): string =>
    Array.isArray(input) && !places.has(input) ? `[${input.map(spellInput).join(", ")}]` : spell(input);
  return constants.declarations(spell);
}
