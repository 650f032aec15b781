// A step that cannot write a value gives false and leaves a refusal. Only the last one becomes an `EncodeError`.

/** A linked list, outermost name first. Refusals that are kept share their tails, so a deep one is copied at no cost. */
export interface Path {
  readonly name: string | number;
  readonly inner: Path | undefined;
  readonly length: number;
}

export function namesOf(path: Path | undefined): (string | number)[] {
  const names: (string | number)[] = [];
  for (let link = path; link; link = link.inner) names.push(link.name);
  return names;
}

/** Why a value could not be written. The path grows from the inside out as the steps return. */
export interface Refusal {
  readonly reason: () => string;
  path?: Path;
  readonly cause?: unknown;
  /** The grammar is at fault, not the value. Among alternatives this is the more useful thing to report. */
  readonly irreversible?: boolean;
  /** A search for a hidden value found none, though there may be one. */
  readonly underivable?: boolean;
  /** A rewrite could go on only by dropping hidden bytes. That says more than the refusals of other tries do. */
  readonly dropsBytes?: boolean;
  /** The two halves of the reason why a search failed. The field that was sought puts its uses between them. */
  readonly verdict?: { readonly claim: string; readonly remedy: string };
}

/** The refusal of a search. `needed` says what the value must lead to. */
export function unsolved(claim: string, remedy: string, needed: readonly string[], underivable: boolean): Refusal {
  const reason = `${claim}${needed.length > 0 ? ` (it must lead to ${needed.join(" and ")})` : ""}; ${remedy}`;
  return { reason: () => reason, underivable, verdict: { claim, remedy } };
}

/** For a refusal that is kept and met again, since its path goes on growing. */
export const copyOf = (refusal: Refusal | undefined): Refusal | undefined => refusal && { ...refusal };

/** Of several refusals, the one that got deepest says most. */
export const weightOf = (refusal?: Refusal): number =>
  refusal ? (refusal.path?.length ?? 0) + (refusal.irreversible || refusal.dropsBytes ? 0.5 : 0) : -1;

/** The remedy for a part that cannot be reversed. */
export const WRAP_IT = "wrap it in writable(parser, write)";

/** The reason why a size or an offset cannot be written, around the reason that its field gave. */
export const doesNotFit = (size: unknown, reason: string, noun = "a size"): string =>
  `${noun} of ${size} does not fit: ${reason}`;
