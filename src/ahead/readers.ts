import { sourcesOfRoutines } from "../compile/index.js";
import { Program } from "../compile/program.js";
import { BYTES, CHARS, LSB_BITS, MSB_BITS, type Unit } from "../core/cursor.js";
import type { Node } from "../kinds/node.js";
import { misuseOf } from "../kinds/support/misuse.js";
import { READING_HELPERS } from "../run/helpers.js";
import type { Inventory } from "../run/inventory.js";
import { share } from "./share.js";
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
function startsOf(root: Node, followed: ReadonlySet<Node>): Node[] {
  const record = root.kind === "stateItem" ? root.inner : root;
  // A record that is larger than a chunk is read item by item. Lists further in would repeat the same code once more.
  const items = nodesOnInput(record, followed, (node) => "item" in node).flatMap((node) =>
    "item" in node && (node.item.children.length > 0 || node.item.kind === "lazy") ? [node.item] : [],
  );
  return [record, ...items];
}

/** The declarations that compiling at run time would make. The function for the node itself is `f0`. */
function programFor(node: Node, unit: Unit, inventory: Inventory, followed: ReadonlySet<Node>): string[] {
  const program = new Program((lazy) => followed.has(lazy));
  program.routineFor(node, unit);
  const routines = sourcesOfRoutines(program);
  const calls = new Map(program.routines.map(({ call, name }) => [call, `(c) => ${name}(c)`]));
  return [
    ...declareConstants(program.constants, inventory, "READING_HELPERS in src/run/helpers.ts", calls),
    ...routines,
  ];
}

/**
 * The source of a function that gives each reader that some grammars need, with its node and its unit. `followed` has
 * each `lazy` that the inventory has looked behind.
 */
export function sourceOfReaders(roots: readonly Node[], inventory: Inventory, followed: ReadonlySet<Node>): string {
  const wanted = new Map<Node, Set<Unit>>();
  for (const root of roots) {
    const units = unitsOf(root, followed);
    for (const node of startsOf(root, followed)) wanted.set(node, new Set([...(wanted.get(node) ?? []), ...units]));
  }
  const readers = [...wanted].flatMap(([node, units]) => [...units].map((unit) => ({ node, unit })));
  const { declarations, nameOf } = share(readers.map(({ node, unit }) => programFor(node, unit, inventory, followed)));
  const thing = (value: object): string => `things[${inventory.places.get(value)}]`;
  return [
    "(things) => {",
    `const { ${Object.keys(READING_HELPERS).join(", ")} } = ${thing(READING_HELPERS)};`,
    ...declarations,
    `return [${readers.map(({ node, unit }, index) => `[${thing(node)}, ${unit}, ${nameOf(index, "f0")}]`).join(", ")}]; }`,
  ].join("\n");
}
