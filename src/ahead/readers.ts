import { sourceOfRoutines } from "../compile/index.js";
import { Program } from "../compile/program.js";
import { BYTES, CHARS, LSB_BITS, MSB_BITS, type Unit } from "../core/cursor.js";
import type { Node } from "../kinds/node.js";
import { misuseOf } from "../kinds/support/misuse.js";
import { READING_HELPERS } from "../run/helpers.js";
import type { Inventory } from "../run/inventory.js";
import { declareConstants } from "./spell.js";

/** The nodes that run on the same input as a root. The walk does not go below one that passes `isLast`. */
function nodesOnInput(root: Node, followed: ReadonlySet<Node>, isLast?: (node: Node) => boolean): Node[] {
  const seen = new Set([root]);
  for (const node of seen) {
    if (node.kind === "bits" || isLast?.(node)) continue;
    if (node.kind === "lazy" && followed.has(node)) seen.add(node.resolve());
    for (const child of node.kind === "reparse" ? [node.source] : node.children) seen.add(child);
  }
  return [...seen];
}

/** The units that all parts of a grammar can read. */
function unitsOf(root: Node, followed: ReadonlySet<Node>): Unit[] {
  const nodes = nodesOnInput(root, followed);
  const canRead = (unit: Unit): boolean =>
    nodes.every((node) => !misuseOf(node, unit) && (node.kind !== "regex" || unit === CHARS));
  // Only a parser that reads nothing else is likely to be run on its own among bits.
  const choices: Unit[][] = [
    [BYTES, CHARS],
    [MSB_BITS, LSB_BITS],
  ];
  return choices.map((units) => units.filter(canRead)).find((units) => units.length > 0) ?? choices[0];
}

/** The nodes that are run on their own when a root is: `iterate` and streams take a stateful item apart. */
function entriesOf(root: Node, followed: ReadonlySet<Node>): Node[] {
  const record = root.kind === "stateItem" ? root.inner : root;
  // A record that is larger than a chunk is read item by item. Lists further in would repeat the same code once more.
  const items = nodesOnInput(record, followed, (node) => "item" in node).flatMap((node) =>
    "item" in node && (node.item.children.length > 0 || node.item.kind === "lazy") ? [node.item] : [],
  );
  return [record, ...items];
}

function sourceOfReader(node: Node, unit: Unit, inventory: Inventory, followed: ReadonlySet<Node>): string {
  const program = new Program((lazy) => followed.has(lazy));
  const { name } = program.routineFor(node, unit);
  const routines = sourceOfRoutines(program);
  const calls = new Map(program.routines.map((routine) => [routine.call, `(c) => ${routine.name}(c)`]));
  const words = new Set(routines.match(/\w+/g));
  const helpers = Object.keys(READING_HELPERS).filter((helper) => words.has(helper));
  return [
    `[${inventory.places.get(node)}, ${unit}, (things) => {`,
    `const { ${helpers.join(", ")} } = things[${inventory.places.get(READING_HELPERS)}];`,
    ...declareConstants(program.constants, inventory, "READING_HELPERS in src/run/helpers.ts", calls),
    routines,
    `return ${name}; }],`,
  ].join("\n");
}

/** The source of each reader that some grammars need. `followed` has each `lazy` that the inventory has looked behind. */
export function sourcesOfReaders(roots: readonly Node[], inventory: Inventory, followed: ReadonlySet<Node>): string[] {
  const wanted = new Map<Node, Set<Unit>>();
  for (const root of roots) {
    const units = unitsOf(root, followed);
    for (const node of entriesOf(root, followed)) wanted.set(node, new Set([...(wanted.get(node) ?? []), ...units]));
  }
  return [...wanted].flatMap(([node, units]) =>
    [...units].map((unit) => sourceOfReader(node, unit, inventory, followed)),
  );
}
