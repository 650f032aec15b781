import { decodeUtf8 } from "../codecs/utf8.js";
import { CHARS, Cursor, FAIL, MSB_BITS } from "../core/cursor.js";
import { type FieldExpr, fieldsOf } from "../core/refs.js";
import { Source } from "../core/source.js";
import type { Node } from "../kinds/node.js";
import { someNode } from "../kinds/support/analysis.js";
import { execute } from "../run/execute.js";
import { interpret } from "../run/interpret.js";
import { type Mark, packBits } from "./output.js";
import { resolve } from "./slots.js";
import type { Writer } from "./writer.js";

const outerFields = new WeakMap<Node, FieldExpr[]>();

/** The fields of surrounding structs that a node reads. */
function outerFieldsOf(root: Node): FieldExpr[] {
  let fields = outerFields.get(root);
  if (fields) return fields;
  const all: FieldExpr[] = [];
  const own = new Set<unknown>();
  someNode(root, (node) => {
    if (node.kind === "value") all.push(...fieldsOf(node.expr));
    for (const scope of node.kind === "struct" ? (node.scopes ?? []) : node.kind === "each" ? [node.scope] : [])
      own.add(scope);
    return false;
  });
  fields = all.filter(({ scope }) => !own.has(scope));
  outerFields.set(root, fields);
  return fields;
}

/** The value that a node gives for what was written since a mark, or `FAIL` unless it reads exactly that. */
export function readBack(writer: Writer, node: Node, mark: Mark): unknown {
  // A field that is still open must be decided now, or the grammar's callbacks would be handed its slot.
  if (writer.frame && outerFieldsOf(node).some((field) => resolve(writer, field) === FAIL)) return FAIL;
  const { unit, regionStart } = writer;
  const written = writer.out.since(mark);
  const bytes = unit > CHARS ? packBits(written, unit === MSB_BITS) : written;
  const data = writer.onString ? decodeUtf8(bytes, 0, bytes.length) : bytes;
  if (data === FAIL) return FAIL;
  const cursor = new Cursor(new Source(data));
  cursor.frame = writer.frame;
  if (unit > CHARS) Object.assign(cursor, { unit, end: written.length, regionStart: regionStart - mark.length });
  else [cursor.source.base, cursor.source.floor, cursor.regionStart] = [mark.length, mark.length, regionStart];
  const value = execute(interpret(node, cursor.unit), cursor);
  return cursor.pos === cursor.end ? value : FAIL;
}
