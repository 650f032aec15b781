/** It is among the helpers, so a grammar's fingerprint shows where it is the callback. */
export const { fromEntries } = Object;

/**
 * What `Object.fromEntries` gives, several times as fast for a list of pairs whose keys are strings. It assigns
 * them, as the interpreter does the fields of a struct, so a setter that was added to `Object.prototype` would run.
 */
export function objectFrom(entries: [unknown, unknown][]): unknown {
  if (!Array.isArray(entries)) return fromEntries(entries);
  const object: Record<string, unknown> = {};
  for (let i = 0; i < entries.length; i++) {
    const entry = entries[i];
    const key = Array.isArray(entry) ? entry[0] : undefined;
    if (typeof key !== "string" || key === "__proto__") return fromEntries(entries);
    try {
      object[key] = entry[1];
    } catch {
      // Where prototypes are frozen, a key such as "toString" cannot be assigned.
      return fromEntries(entries);
    }
  }
  return object;
}
