export type { Encoding } from "../src/codecs/encoding.js";
export { ParseError, type ParseErrorKind } from "../src/core/error.js";
export { formatError } from "../src/core/format-error.js";
export type { Deferred } from "../src/core/handle.js";
export { Slice, type SliceOptions, slice } from "../src/core/slice.js";
export type { Limits } from "../src/core/source.js";
export type {
  AnyParser,
  AnySource,
  Bits,
  Infer,
  Input,
  Parser,
  PlainParser,
  Ref,
  Size,
  SourceOf,
} from "../src/core/types.js";
export {
  type AttemptResult,
  attempt,
  engineOf,
  type ParseResult,
  parse,
  safeParse,
} from "../src/run/calls.js";
export { type Configuration, configure } from "../src/run/engines.js";
export { iterate } from "../src/run/iterate.js";
export {
  eof,
  isA,
  isNot,
  type Literal,
  rest,
  restLen,
  skip,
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
} from "./bytes.js";
export * from "./checksums.js";
export * from "./choice.js";
export * from "./control.js";
export * from "./decimals.js";
export * from "./endian.js";
export * from "./expression.js";
export * from "./ids.js";
export * from "./numbers.js";
export * from "./recover.js";
export { derive } from "./refs.js";
export * from "./regions.js";
export * from "./repetition.js";
export { delimited, pair, preceded, separatedPair, terminated, tuple } from "./sequence.js";
export * from "./stateful.js";
export * from "./strings.js";
export * from "./struct.js";
export * from "./tagged-fields.js";
export * from "./transformed.js";
export * from "./typed-array.js";
export {
  bool,
  consumed,
  fail,
  flatMap,
  map,
  mapOpt,
  mapRes,
  position,
  recognize,
  spanned,
  success,
  value,
  verify,
} from "./values.js";
export * from "./varints.js";
