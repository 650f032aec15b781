const toHex = ({ buffer, byteOffset, length }: Uint8Array): string =>
  Buffer.from(buffer, byteOffset, length).toString("hex");

function replace(this: Record<string, unknown>, key: string, converted: unknown): unknown {
  // A Buffer has already been through its own toJSON by now.
  const value = this[key];
  if (value instanceof Uint8Array) return toHex(value);
  if (value instanceof Map || value instanceof Set || ArrayBuffer.isView(value))
    return [...(value as Iterable<unknown>)];
  if (typeof value === "bigint" || (typeof value === "number" && !Number.isFinite(value))) return String(value);
  return converted;
}

/** JSON.stringify leaves DEL and the C1 controls as they are, and a terminal obeys some of them. */
const escapeControls = (json: string): string =>
  json.replace(/[\x7f-\x9f]/g, (char) => `\\u00${char.charCodeAt(0).toString(16)}`);

/** JSON for any parsed value. Bytes become hex, a Map its entries, and a bigint, NaN or an infinity a string. */
export const toJson = (value: unknown, indent = 2): string =>
  escapeControls(JSON.stringify(value ?? null, replace, indent));
