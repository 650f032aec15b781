/** It is among the helpers, so a grammar's fingerprint shows where it is the callback. */
export const { fromEntries } = Object;

/** What `Object.fromEntries` gives, but faster for a list of pairs whose keys are strings. */
export function objectFrom(entries: [unknown, unknown][]): unknown {
  if (!Array.isArray(entries)) return fromEntries(entries);
  const object: Record<string, unknown> = {};
  for (let i = 0; i < entries.length; i++) {
    const entry = entries[i];
    const key = Array.isArray(entry) ? entry[0] : undefined;
    // Assigning an inherited key could run a setter, as that of __proto__, or meet a frozen prototype.
    if (typeof key !== "string" || key in Object.prototype) return fromEntries(entries);
    object[key] = entry[1];
  }
  return object;
}
