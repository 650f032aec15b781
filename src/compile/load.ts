let refused = false;

/**
 * Runs generated source with `helpers` and `constants` in scope, and gives what it returns. Where the runtime forbids
 * that it gives `undefined`, and never tries again.
 */
export function load(source: () => string, helpers: object, constants: () => readonly unknown[]): unknown {
  if (refused) return undefined;
  let run: (helpers: unknown, constants: readonly unknown[]) => unknown;
  try {
    run = new Function("helpers", "constants", source()) as typeof run;
  } catch (error) {
    if (error instanceof SyntaxError) throw error;
    // A RangeError means that the stack is nearly used up, which says nothing about the next grammar.
    refused = !(error instanceof RangeError);
    return undefined;
  }
  return run(helpers, constants());
}
