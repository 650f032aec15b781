// The entry point `nomkit/ahead`, which the modules that `nomkit compile` writes import.
import type { Unit } from "../core/cursor.js";
import type { Node } from "../kinds/node.js";
import { engines, type Link } from "../run/engines.js";
import { Inventory, inventoryOfGrammars } from "../run/inventory.js";
import { compiledOf, type Generated } from "../run/shortcuts.js";
import { nodeOfParser } from "./parsers.js";
import { VERSION } from "./version.js";

/** What a compiled module holds. Only the version that wrote it reads it, so it may change with any release. */
interface CompiledModule {
  readonly parsers: readonly unknown[];
  readonly fingerprint: string;
  readonly readers: Link<readonly (readonly [Node, Unit, Generated])[]>;
  readonly writers: Readonly<Record<string, Link>>;
}

/**
 * Attaches code that was compiled ahead of time to its parsers. Only the modules that `nomkit compile` writes call it.
 * Throws if the code was made by another version of nomkit, or from another grammar.
 *
 * @example
 * attach("1.1.0", "./grammar.js", compiled); // as in grammar.compiled.js
 */
export function attach(version: string, grammarPath: string, compiled: unknown): void {
  const outOfDate = (reason: string): Error =>
    new Error(`the module compiled from ${grammarPath} is out of date: ${reason}; run "nomkit compile" again`);
  if (version !== VERSION) throw outOfDate(`nomkit ${version} made it, and this is nomkit ${VERSION}`);
  const { parsers, fingerprint, readers, writers } = compiled as CompiledModule;
  const roots = parsers.map(nodeOfParser);
  if (roots.includes(undefined))
    throw outOfDate("a parser is no longer exported, or comes from another copy of nomkit");
  const inventory = inventoryOfGrammars(roots as Node[]);
  if (inventory.fingerprint !== fingerprint) throw outOfDate("the grammar has changed");

  engines.attached ??= { readers: new WeakMap(), writers: new Map(), Inventory };
  for (const [node, unit, step] of readers(inventory.things)) {
    const byUnit = engines.attached.readers.get(node) ?? [];
    byUnit[unit] = compiledOf(step, node, unit);
    engines.attached.readers.set(node, byUnit);
  }
  for (const [key, link] of Object.entries(writers)) engines.attached.writers.set(key, link);
}
