import { isHidden } from "../kinds/support/rows.js";
import { fallbackOf, type TaggedField, type TaggedFieldsNode } from "../kinds/tagged-fields.js";
import type { Emitter, Site } from "./emitter.js";
import { switchOn } from "./structure.js";

function initialOf(out: Emitter, field: TaggedField): string {
  const { presence, fallback } = field;
  if (presence === "repeated" || (Array.isArray(fallback) && fallback.length === 0)) return "[]";
  return typeof fallback === "object" ? `${out.constant(fallbackOf)}(${out.constant(field)})` : out.constant(fallback);
}

export function emitTaggedFields(node: TaggedFieldsNode, out: Emitter, site: Site): string {
  const { entry, fields, keepsLast, scope } = node;
  const { fail } = site;
  const values = fields.map((field) => out.declare(initialOf(out, field)));
  const seen = fields.map(({ presence }) =>
    presence === "required" || (presence === "optional" && !keepsLast) ? out.declare("false") : undefined,
  );
  const unknown = entry.otherwise && out.declare("[]");
  out.line("while (p < e) {");
  const start = out.declare("p");
  const tag = out.emit(entry.selector, fail);
  const labelOf = switchOn(out, entry, tag);
  for (const [index, { name, presence }] of fields.entries()) {
    out.line(`${labelOf(index)} {`);
    if (seen[index]) out.line(`${keepsLast ? "" : `if (${seen[index]}) ${fail}`} ${seen[index]} = true;`);
    const isKept = site.keep && !isHidden(name);
    const value = out.emit(entry.cases[index].node, fail, isKept);
    if (isKept) out.line(presence === "repeated" ? `${values[index]}.push(${value});` : `${values[index]} = ${value};`);
    out.line("break; }");
  }
  out.line("default: {");
  const { otherwise } = entry;
  if (otherwise) {
    const value = out.withScopes(scope ? [scope] : [], site, (failed, bind) => {
      bind(tag);
      return out.emit(otherwise, failed);
    });
    out.line(`${unknown}.push({ tag: ${tag}, value: ${value} });`);
  } else out.line(fail);
  out.line(`} } if (p === ${start}) { c.stop = "limit"; ${fail} } }`);
  out.line(`if (c.partial) { c.pos = p; c.short("", 1); ${fail} }`);
  for (const [index, { presence }] of fields.entries())
    if (presence === "required") out.line(`if (!${seen[index]}) ${fail}`);
  const shown = fields.flatMap(({ name }, index) =>
    isHidden(name) ? [] : `${JSON.stringify(name)}: ${values[index]}`,
  );
  return out.declare(`{ ${[...shown, ...(unknown ? [`unknown: ${unknown}`] : [])].join(", ")} }`);
}
