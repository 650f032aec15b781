import { expect, test } from "vitest";
import { EMITTERS, READS_FRAMES } from "../../src/compile/emit.js";
import { VALUE_SOURCES } from "../../src/inspect/field-names.js";
import * as traits from "../../src/kinds/traits.js";
import { KEEPS_CURSOR } from "../../src/run/shortcuts.js";
import { HANDING_ON, isLocal } from "../../src/stream/file/needs.js";
import { FORWARD_ONLY, mayPoint } from "../../src/stream/gaps.js";
import { TASKS } from "../../src/stream/resume.js";

const kindsWhere = (test) => new Set(Object.keys(traits.TRAITS).filter(test));
const kindsWith = (...some) => kindsWhere((kind) => some.some((trait) => traits.TRAITS[kind].includes(trait)));

/** A node with nothing inside it. As a `lazy` it leads to another without end. */
const bare = (kind) => ({ kind, children: [], resolve: () => bare(kind) });
const sharing = (table, model) => kindsWhere((kind) => table[kind] === table[model]);

test.each([
  ["READS_FRAMES", READS_FRAMES, [traits.READS_FRAMES]],
  ["KEEPS_CURSOR", KEEPS_CURSOR, [traits.KEEPS_CURSOR]],
  ["FORWARD_ONLY", FORWARD_ONLY, [traits.FORWARD_ONLY]],
  ["HANDING_ON", HANDING_ON, [traits.IGNORES_VALUES]],
  ["isLocal", kindsWhere((kind) => !isLocal(bare(kind))), [traits.NON_LOCAL, traits.OPAQUE]],
  ["mayPoint", kindsWhere((kind) => kind !== "pointer" && mayPoint(bare(kind))), [traits.OPAQUE]],
  ["emitInner", sharing(EMITTERS, "context"), [traits.READS_AS_INNER]],
  ["passThrough", sharing(TASKS, "context"), [traits.READS_AS_INNER]],
  ["VALUE_SOURCES", sharing(VALUE_SOURCES, "cut"), [traits.INNER_VALUE]],
])("the traits name the kinds that %s does", (_, list, some) => {
  expect(kindsWith(...some)).toEqual(list);
});
