// Rust's `Option`, which bincode and postcard write alike: 0 for `None`, or 1 and then the value.
import { dispatch, map, type Parser, success, u8 } from "nomkit";

/** `Some(None)` or `Some(Some(None))`, which would look like `None` without this wrapper. */
export class Some {
  constructor(readonly some: Some | null) {}
}

/** `None` is null, and `Some(x)` is plain `x` unless that is ambiguous. */
export type Option<T> = T | null | (null extends T ? Some : never);

function wrap<T>(value: T): Option<T> {
  return (value === null || value instanceof Some ? new Some(value as Some | null) : value) as Option<T>;
}

const unwrap = <T>(value: Option<T>): T => (value instanceof Some ? value.some : value) as T;

export const option = <T>(some: Parser<T>): Parser<Option<T>> =>
  dispatch(u8, { 0: success(null), 1: map(some, wrap<T>, unwrap<T>) });
