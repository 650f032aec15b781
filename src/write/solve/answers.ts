// The memo of the solver. A search costs microseconds, and most fields meet the same few needs again and again.

import { FAIL } from "../../core/cursor.js";
import { isByte } from "../../kinds/dispatch.js";
import type { Piece } from "../output.js";
import { copyOf, type Refusal } from "../refusal.js";
import type { Writer } from "../writer.js";
import { exceptions } from "./goal.js";

/** What was found for a field: its value and its bytes, or why there are none. */
export interface Answer {
  readonly value: unknown;
  readonly piece: Piece | undefined;
  readonly refusal: Refusal | undefined;
  /** The bytes are not sure to read back. */
  readonly unsure: boolean;
}

/** Runs `write`, which gives a value or `FAIL`, on the side. `aside` says where. */
export function answerOf(
  writer: Writer,
  aside: (write: () => boolean) => Piece | undefined,
  write: () => unknown,
): Answer {
  const before = writer.unsure;
  let value: unknown;
  writer.unsure = false;
  const piece = aside(() => {
    value = write();
    return value !== FAIL;
  });
  const { unsure } = writer;
  writer.unsure = before;
  return { value, piece, refusal: piece ? undefined : copyOf(writer.refusal), unsure };
}

/** Gives the bytes of an answer, and has the writer take on its doubt or its refusal. */
export function adopted(writer: Writer, { piece, refusal, unsure }: Answer): Piece | undefined {
  if (!piece) writer.refusal = copyOf(refusal);
  writer.unsure ||= unsure;
  return piece;
}

/** An engine may keep a substring as a view of its parent, so a memo that held one would keep a whole text alive. */
const detached = <T>(value: T): T => (typeof value === "string" ? JSON.parse(JSON.stringify(value)) : value);

/** An answer that holds nothing of the value that was being written, as the closure for a reason does. */
function lasting({ value, piece, refusal, unsure }: Answer): Answer {
  const { path, irreversible, underivable, verdict } = refusal ?? {};
  const reason = refusal && saying(detached(refusal.reason()));
  const kept = verdict && { claim: detached(verdict.claim), remedy: verdict.remedy };
  return {
    value: piece && detached(value),
    piece,
    unsure,
    refusal: reason && { reason, path, irreversible, underivable, verdict: kept },
  };
}

const saying = (reason: string) => (): string => reason;

/** A trie of the keys that answers depend on. Most of its nodes branch in one or two ways, which needs no map. */
export class Question {
  answer: Answer | undefined = undefined;
  #firstKey: unknown = FAIL;
  #first: Question | undefined = undefined;
  #secondKey: unknown = FAIL;
  #second: Question | undefined = undefined;
  #small: Question[] | undefined = undefined;
  #others: Map<unknown, Question> | undefined = undefined;

  /** The question with one more key. */
  and(key: unknown): Question {
    if (key === this.#firstKey) return this.#first as Question;
    if (key === this.#secondKey) return this.#second as Question;
    // Most sizes and tags fit a byte, and a list is quicker than a map.
    return (isByte(key) ? this.#small?.[key] : this.#others?.get(key)) ?? this.#add(key);
  }

  #add(given: unknown): Question {
    const key = detached(given);
    const next = new Question();
    if (!this.#first) [this.#firstKey, this.#first] = [key, next];
    else if (!this.#second) [this.#secondKey, this.#second] = [key, next];
    else if (isByte(key)) {
      this.#small ??= [];
      this.#small[key] = next;
    } else this.#others = (this.#others ?? new Map()).set(key, next);
    return next;
  }
}

/** Enough for every value of a 12-bit length with a flag. */
const MOST_ANSWERS = 8192;
export const LONGEST_KEPT = 4096;

/** The answers for one field. When there are too many, all are dropped. */
export class Answers {
  root = new Question();
  #count = 0;

  /** The answer to a question of this tree, which `find` gives the first time. */
  to(writer: Writer, question: Question, find: () => Answer): Answer {
    if (question.answer) return question.answer;
    const failures = writer.notes?.get(Answers);
    if (failures?.has(question)) return failures.get(question) as Answer;
    const thrown = exceptions.count;
    const answer = find();
    // A nested search may have failed only because the outer one had used up the guesses, so its failure is not kept.
    const isFinal = answer.piece ? answer.piece.length <= LONGEST_KEPT : !writer.hopeless && writer.search.depth === 0;
    // What threw once may not throw again, so a failure that met an exception holds for this layout only.
    const mayPass = !answer.piece && (exceptions.count > thrown || answer.refusal?.cause !== undefined);
    if (isFinal && mayPass) writer.notesOf(Answers).set(question, answer);
    else if (isFinal) question.answer = lasting(answer);
    if (++this.#count > MOST_ANSWERS) [this.root, this.#count] = [new Question(), 0];
    return answer;
  }
}

/** Whether a value can be part of a question: it is small, and equal to itself and to nothing else. */
export const isKey = (value: unknown): boolean =>
  typeof value === "number"
    ? !Number.isNaN(value) && !Object.is(value, -0)
    : typeof value === "string"
      ? value.length <= 64
      : typeof value === "bigint" || typeof value === "boolean" || value === undefined;

/** `answerOf` for a node that stands alone, in the writer's present unit. */
export const answerHere = (writer: Writer, write: () => unknown): Answer =>
  answerOf(writer, (aside) => writer.out.aside(writer.out.unit, 0, aside), write);

export function appendAnswer(writer: Writer, answer: Answer): boolean {
  const piece = adopted(writer, answer);
  return piece !== undefined && writer.out.append(piece);
}
