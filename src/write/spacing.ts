import { Spot } from "./choices.js";
import type { Settings } from "./layouts.js";

/** Each optional part costs one more layout, so only this many are looked at. */
const MOST_SPOTS = 48;

/** Lays the value out with some settings changed, and gives the bytes if they read back. */
export type Attempt = (changes: Partial<Settings>) => Uint8Array<ArrayBuffer> | undefined;

/** Optional space, as opposed to an optional part with some meaning. */
const isSpace = ({ node }: Spot): boolean => node?.kind === "scan";

/** Looks for the fewest optional parts that keep tokens apart. A place in the grammar has its part everywhere or nowhere. */
export function withSpacing(attempt: Attempt): Uint8Array<ArrayBuffer> | undefined {
  const root = new Spot();
  const met = new Set<Spot>();
  const tryWith = (isWritten: (spot: Spot) => boolean): Uint8Array<ArrayBuffer> | undefined =>
    attempt({ spacing: { root, isWritten: (spot) => met.add(spot).size > 0 && isWritten(spot) } });

  let isWritten = (_: Spot): boolean => true;
  let bytes = tryWith(isWritten);
  const spots = [...met].sort((a, b) => Number(isSpace(a)) - Number(isSpace(b))).slice(0, MOST_SPOTS);
  // One optional part may swallow what another has set apart.
  for (const fewer of spots.length > 1 ? [isSpace, ...spots.map((only) => (spot: Spot) => spot === only)] : []) {
    if (bytes) break;
    [isWritten, bytes] = [fewer, tryWith(fewer)];
  }
  if (!bytes || spots.length === 1) return bytes;
  const dropped = new Set<Spot>();
  for (const spot of spots.filter(isWritten)) {
    dropped.add(spot);
    const shorter = tryWith((other) => isWritten(other) && !dropped.has(other));
    if (shorter) bytes = shorter;
    else dropped.delete(spot);
  }
  return bytes;
}
