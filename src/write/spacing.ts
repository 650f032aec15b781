// The retry that writes optional spaces, for a grammar whose tokens would otherwise run together.

import type { Relayout } from "./attempts.js";
import { Spot } from "./choices.js";

/** Each optional part costs one more layout, so only this many are looked at. */
const MOST_SPOTS = 48;

/** Optional space, as opposed to an optional part with some meaning. */
const isSpace = ({ node }: Spot): boolean => node?.kind === "scan";

/**
 * Looks for the fewest optional parts, such as `space0`, that keep tokens apart. A spot has its part everywhere or
 * nowhere.
 */
export function withSpacing(again: Relayout): Uint8Array<ArrayBuffer> | undefined {
  const root = new Spot();
  const met = new Set<Spot>();
  const tryWith = (isWritten: (spot: Spot) => boolean): Uint8Array<ArrayBuffer> | undefined => {
    const noting = (spot: Spot): boolean => {
      met.add(spot);
      return isWritten(spot);
    };
    return again({ spacing: { root, isWritten: noting } });
  };

  let isWritten = (_: Spot): boolean => true;
  let bytes = tryWith(isWritten);
  const spots = [...met].sort((a, b) => Number(isSpace(a)) - Number(isSpace(b))).slice(0, MOST_SPOTS);
  // With every optional part written, one may swallow what another has set apart. So spaces alone are tried, and then
  // each part alone.
  for (const fewer of spots.length > 1 ? [isSpace, ...spots.map((only) => (spot: Spot) => spot === only)] : []) {
    if (bytes) break;
    [isWritten, bytes] = [fewer, tryWith(fewer)];
  }
  if (!bytes || spots.length === 1) return bytes;
  // Now that some set of parts reads back, each that it can do without is dropped.
  const dropped = new Set<Spot>();
  for (const spot of spots.filter(isWritten)) {
    dropped.add(spot);
    const shorter = tryWith((other) => isWritten(other) && !dropped.has(other));
    if (shorter) bytes = shorter;
    else dropped.delete(spot);
  }
  return bytes;
}
