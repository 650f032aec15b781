export const hexOf = (number: number | bigint, digits = 1): string => number.toString(16).padStart(digits, "0");

export const clamp = (number: number, least: number, most: number): number => Math.max(least, Math.min(most, number));
