export * from "./characters.js";
export * from "./decode.js";
export * from "./digits.js";
export * from "./numbers.js";
export type { CharTest, TextParser } from "./sets.js";
export {
  consumed,
  isA,
  isNot,
  recognize,
  rest,
  tag,
  tagNoCase,
  take,
  takeTill,
  takeTill1,
  takeUntil,
  takeUntil1,
  takeWhile,
  takeWhile1,
  takeWhileMN,
} from "./take.js";
export * from "./tokens.js";
