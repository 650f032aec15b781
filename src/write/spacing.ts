import { Site } from "./choices.js";
import type { Settings } from "./layouts.js";

/** Each optional part costs one more layout, so only this many are looked at. */
const MOST_SITES = 48;

/** Lays the value out with some settings changed, and gives the bytes if they read back. */
export type Attempt = (changes: Partial<Settings>) => Uint8Array<ArrayBuffer> | undefined;

/** Optional space, as opposed to an optional part with some meaning. */
const isSpace = ({ node }: Site): boolean => node?.kind === "scan";

/** Looks for the fewest optional parts that keep tokens apart. A place in the grammar has its part everywhere or nowhere. */
export function withSpacing(attempt: Attempt): Uint8Array<ArrayBuffer> | undefined {
  const root = new Site();
  const met = new Set<Site>();
  const tryWith = (isWritten: (site: Site) => boolean): Uint8Array<ArrayBuffer> | undefined =>
    attempt({ spacing: { root, isWritten: (site) => met.add(site).size > 0 && isWritten(site) } });

  let isWritten = (_: Site): boolean => true;
  let bytes = tryWith(isWritten);
  const sites = [...met].sort((a, b) => Number(isSpace(a)) - Number(isSpace(b))).slice(0, MOST_SITES);
  // One optional part may swallow what another has set apart.
  for (const fewer of sites.length > 1 ? [isSpace, ...sites.map((only) => (site: Site) => site === only)] : []) {
    if (bytes) break;
    [isWritten, bytes] = [fewer, tryWith(fewer)];
  }
  if (!bytes || sites.length === 1) return bytes;
  const dropped = new Set<Site>();
  for (const site of sites.filter(isWritten)) {
    dropped.add(site);
    const shorter = tryWith((other) => isWritten(other) && !dropped.has(other));
    if (shorter) bytes = shorter;
    else dropped.delete(site);
  }
  return bytes;
}
