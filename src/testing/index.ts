export { arbitrary, type Sample } from "./arbitrary.js";
export { checkLaws, type LawOptions, type LawReport } from "./check-laws.js";
export type { ArbitraryOptions } from "./inputs.js";
