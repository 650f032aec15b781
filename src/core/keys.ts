/** One spelling for the selector values that mean the same case: 1, 1n and "1" are the number 1. */
export function keyOf(selected: unknown): unknown {
  if (typeof selected === "number") return selected;
  if (typeof selected === "bigint" || typeof selected === "boolean") return keyOf(String(selected));
  if (typeof selected !== "string" || !(selected.charCodeAt(0) <= 57)) return selected;
  const number = Number(selected);
  return String(number) === selected && Math.abs(number) <= Number.MAX_SAFE_INTEGER ? number : selected;
}
