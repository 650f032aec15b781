export const plural = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? "" : "s"}`;

export const hexOf = (bytes: ArrayLike<number>): string =>
  Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join(" ");

/**
 * Spells out what could move a terminal's cursor, break a line or reorder text. Naming those characters by their
 * Unicode properties would add a millisecond to every import.
 */
export const escapeControls = (text: string): string =>
  text.replace(/[^ -~\xa0-\u{10ffff}]|[\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069\ufeff\ud800-\udfff]/gu, (char) =>
    char < " " ? JSON.stringify(char).slice(1, -1) : `\\u${char.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );

export const quote = (text: string): string => escapeControls(JSON.stringify(text));

/** A short, safe, one-line form of any value. */
export function describe(value: unknown): string {
  if (typeof value === "string") return value.length > 40 ? `${quote(value.slice(0, 40))}...` : quote(value);
  if (value instanceof Uint8Array) return `<${hexOf(value.subarray(0, 16))}${value.length > 16 ? " ..." : ""}>`;
  if (Array.isArray(value)) return `a list of ${value.length}`;
  if (typeof value === "function") return "a function";
  if (typeof value === "bigint") return `${value}n`;
  return typeof value === "object" && value ? "an object" : Object.is(value, -0) ? "-0" : String(value);
}

/** Writes a path as code would: `entries[2].name`. A very deep one loses its middle. */
export function describePath(path: readonly (string | number)[]): string {
  const parts = path.map((part) => (typeof part === "number" ? `[${part}]` : `.${part}`));
  if (parts.length > 24) parts.splice(12, parts.length - 24, " ... ");
  return escapeControls(parts.join("").replace(/^\./, ""));
}
