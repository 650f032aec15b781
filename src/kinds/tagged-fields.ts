import { type Cursor, FAIL, type Step } from "../core/cursor.js";
import { describe } from "../core/describe.js";
import { newFrame, type Scope } from "../core/refs.js";
import type { DispatchNode } from "./dispatch.js";
import type { ChildStep, Kind } from "./node.js";
import { stuck } from "./repeat.js";
import { named } from "./support/named.js";
import { isHidden } from "./support/rows.js";

export interface TaggedField {
  readonly name: string;
  /** How many entries it may have: one, at most one, or any number. */
  readonly presence: "required" | "optional" | "repeated";
  /** The value of an optional field that has no entry. */
  readonly fallback?: unknown;
}

/** Reads tagged entries in any order, to the end of the region, into one object. */
export interface TaggedFieldsNode extends Kind<"taggedFields"> {
  /** One entry. Its cases are the fields, and its `otherwise` reads an unknown one. */
  readonly entry: DispatchNode;
  readonly fields: readonly TaggedField[];
  /** A second entry for a field replaces the first. */
  readonly keepsLast: boolean;
  /** Its one ref gives `otherwise` the unknown tag. */
  readonly scope?: Scope;
}

export function taggedFieldsNode(parts: Omit<TaggedFieldsNode, keyof Kind<"taggedFields">>): TaggedFieldsNode {
  return { kind: "taggedFields", step: taggedFieldsStep, children: parts.entry.children, ...parts };
}

/** A deep copy of lists, plain objects and bytes. Anything else, such as an instance of a class, is itself. */
function copyOf(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(copyOf);
  // A `Buffer`'s own `slice` gives a view.
  if (ArrayBuffer.isView(value) && "length" in value) return Uint8Array.prototype.slice.call(value);
  if (typeof value !== "object" || !value || Object.getPrototypeOf(value) !== Object.prototype) return value;
  return Object.fromEntries(Object.entries(value).map(([key, field]) => [key, copyOf(field)]));
}

/** The value of a field that has no entry. It is a copy, or a change to one result would show in all the others. */
export const fallbackOf = ({ presence, fallback }: TaggedField): unknown =>
  presence === "repeated" ? [] : copyOf(fallback);

/** The entries that one run has read so far. An index of -1 stands for an unknown tag. */
export class Entries {
  readonly #values: unknown[];
  readonly #unknown: unknown[] = [];

  constructor(private readonly node: TaggedFieldsNode) {
    this.#values = node.fields.map(({ presence }) => (presence === "repeated" ? [] : FAIL));
  }

  /** The list that an entry joins, if it joins one. */
  listFor(index: number): unknown[] | undefined {
    if (index < 0) return this.#unknown;
    return this.node.fields[index].presence === "repeated" ? (this.#values[index] as unknown[]) : undefined;
  }

  isDuplicate(index: number): boolean {
    return !this.node.keepsLast && !this.listFor(index) && this.#values[index] !== FAIL;
  }

  add(index: number, tag: unknown, value: unknown): void {
    const list = this.listFor(index);
    if (list) list.push(index < 0 ? { tag, value } : value);
    else this.#values[index] = value;
  }

  /** The object, or `FAIL` if a required field has had no entry. */
  finish(cursor: Cursor): unknown {
    const { fields, entry } = this.node;
    const record: Record<string, unknown> = {};
    for (const [index, field] of fields.entries()) {
      const value = this.#values[index];
      if (value === FAIL && field.presence === "required") {
        const expected = `an entry for ${field.name} (tag ${describe(entry.cases[index].key)})`;
        cursor.tracker?.swap();
        return named(cursor, field.name, () => cursor.mismatch(expected, cursor.pos, { found: "none before the end" }));
      }
      if (!isHidden(field.name)) record[field.name] = value === FAIL ? fallbackOf(field) : value;
    }
    if (entry.otherwise) record.unknown = this.#unknown;
    return record;
  }
}

/** Gives the function that reads one entry and adds it to those so far, or gives `FAIL`. */
export function entryReader(node: TaggedFieldsNode, child: ChildStep): (cursor: Cursor, entries: Entries) => unknown {
  const { entry, fields, scope } = node;
  const selector = child(entry.selector);
  const steps = entry.cases.map((one) => child(one.node));
  const otherwise = entry.otherwise && child(entry.otherwise);

  return (cursor, entries) => {
    const { pos: start, tracker, frame } = cursor;
    const before = tracker?.best;
    const tag = selector(cursor);
    if (tag === FAIL) return FAIL;
    const index = entry.indexOf(tag);
    const step = index < 0 ? otherwise : steps[index];
    const name = index < 0 ? "unknown" : fields[index].name;
    if (!step || entries.isDuplicate(index)) {
      tracker?.swap(before);
      if (!step) return cursor.mismatch(entry.label, start, tracker && { found: describe(tag) });
      return named(cursor, name, () => cursor.mismatch(`one entry for ${name}`, start, { found: "a second" }));
    }
    const list = tracker && entries.listFor(index);
    if (index < 0 && scope) cursor.frame = newFrame([scope], [tag], frame);
    const value = named(cursor, name, list ? () => named(cursor, list.length, step) : step);
    cursor.frame = frame;
    if (value === FAIL) return FAIL;
    return cursor.pos === start ? stuck(cursor) : entries.add(index, tag, value);
  };
}

function taggedFieldsStep(node: TaggedFieldsNode, child: ChildStep): Step {
  const readEntry = entryReader(node, child);
  return (cursor) => {
    const entries = new Entries(node);
    while (cursor.pos < cursor.end) if (readEntry(cursor, entries) === FAIL) return FAIL;
    return cursor.partial ? cursor.short("end of input", 1) : entries.finish(cursor);
  };
}

/** The fields of its value, with `unknown` as a repeated one. */
export const shownFields = ({ fields, entry }: TaggedFieldsNode): TaggedField[] => [
  ...fields.filter(({ name }) => !isHidden(name)),
  ...(entry.otherwise ? [{ name: "unknown", presence: "repeated" } as const] : []),
];

/** Whether a field that is left out of a value reads back as something other than `undefined`. */
export const isImplied = ({ presence, fallback }: TaggedField): boolean =>
  presence === "repeated" || fallback !== undefined;
