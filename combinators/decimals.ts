import { BCD, LONGEST_BCD } from "../src/codecs/bcd.js";
import { boundsOf } from "../src/codecs/integers.js";
import { scaleOf } from "../src/codecs/scale.js";
import { describe } from "../src/core/describe.js";
import { Rejection } from "../src/core/tracker.js";
import type { AnyParser, Parser, Size, SourceOf } from "../src/core/types.js";
import { checked, type MapNode, mapped } from "../src/kinds/map.js";
import type { Node } from "../src/kinds/node.js";
import { holdsSize, rangeOf } from "../src/kinds/support/integers.js";
import { takeNode } from "../src/kinds/take.js";
import { checkCount, checkOptions, nodeOf, parserOf, sizeNode } from "./build.js";

/** The node that a value comes from, inside those that only pass it on. */
function originOf(node: Node): Node {
  if (node.kind === "sequence" && node.pick !== undefined) return originOf(node.items[node.pick]);
  const passesOn = node.kind === "map" ? node.role === "verify" : node.kind !== "span" && node.kind !== "not";
  return passesOn && node.kind !== "flatMap" && "inner" in node ? originOf(node.inner) : node;
}

function scaledNode(inner: Node, factor: number, offset: number): MapNode {
  const origin = originOf(inner);
  if (origin.kind === "number" && origin.type === "float")
    throw new TypeError(`scaled takes a parser of integers; for ${origin.label} use map(parser, transform, inverse)`);
  const { limit, scale, nearest } = scaleOf(factor, offset);
  if (limit < 1) throw new RangeError(`a number cannot tell steps of ${factor} from ${offset} apart; use map instead`);
  const range = holdsSize(origin) ? rangeOf(origin) : undefined;
  const isBig = range?.big ?? (origin.kind === "map" && typeof origin.edges?.[0] === "bigint");
  const [least, most] = range ? boundsOf(range).map(Number) : [-limit, limit];
  const [low, high] = [Math.max(least, -limit), Math.min(most, limit)];

  const ends = [scale(low), scale(high)].sort((a, b) => a - b);
  const outOfRange = new Rejection(`a number from ${ends.join(" to ")}`);
  const rawFor = (value: unknown, round: boolean): unknown => {
    const raw = typeof value === "number" ? nearest(value) : Number.NaN;
    if (!(raw >= low && raw <= high)) return outOfRange;
    if (round || Object.is(scale(raw), value)) return isBig ? BigInt(raw) : raw;
    return new Rejection(`a step of ${Math.abs(factor)}, such as ${scale(raw)}`);
  };
  const inverse = (value: unknown): unknown => rawFor(value, false);

  const imprecise = new Rejection(`an integer from ${low} to ${high}, which scales without loss`);
  const scaleIfPrecise = (raw: number | bigint): unknown =>
    raw >= low && raw <= high && Number.isInteger(Number(raw)) ? scale(Number(raw)) : imprecise;
  const isAlwaysPrecise = range !== undefined && !isBig && low === least && high === most;
  const node = isAlwaysPrecise ? mapped(inner, scale, inverse) : checked(inner, scaleIfPrecise, inverse);
  return { ...node, nearest: (value) => rawFor(value, true) };
}

/**
 * Reads an integer and gives `raw * factor + offset`, as the decimal that a person would write: 3 at 0.1 is 0.3.
 * `encode` refuses a value between two steps, unless it is told to round.
 *
 * @example
 * parse(scaled(beU16, { factor: 0.1, offset: -40 }), Uint8Array.of(2, 105)); // 21.7
 */
export function scaled<P extends AnyParser<number | bigint>>(
  parser: P,
  options: { factor?: number; offset?: number },
): Parser<number, SourceOf<P>> {
  const { factor = 1, offset = 0 } = checkOptions("scaled", options, "{ factor: 0.1, offset: -40 }");
  for (const [name, value] of Object.entries({ factor, offset })) {
    if (typeof value !== "number")
      throw new TypeError(`${name} must be a number, not ${describe(value)}; to scale by a field, use derive`);
    if (!Number.isFinite(value)) throw new RangeError(`${name} must be a finite number, not ${value}`);
  }
  if (factor === 0) throw new RangeError("factor cannot be 0; for a constant, use value(result, parser)");
  return parserOf(scaledNode(nodeOf(parser), factor, offset));
}

/**
 * Reads `size` bytes of two decimal digits each, highest first, as a number. A nibble above 9 is a mismatch.
 *
 * @example
 * parse(bcd(2), Uint8Array.of(0x19, 0x84)); // 1984
 */
export function bcd(size: Size): Parser<number> {
  if (typeof size === "number" && checkCount("a size", size, 1) > LONGEST_BCD) {
    throw new RangeError(
      `a number holds ${LONGEST_BCD} bytes of BCD, not ${size}; read it in parts, as in pair(bcd(4), bcd(4))`,
    );
  }
  return parserOf(takeNode(sizeNode(size), BCD));
}
