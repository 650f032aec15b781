import { readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { nodeOf } from "../../src/run/parser.js";
import { checkSeeds } from "../support/cases.js";
import { enginesAgree, partialAnswersStand } from "../support/engine-laws.js";
import { randomGrammar } from "../support/grammars.js";
import { Random } from "../support/random.js";
import { build } from "../support/vocabulary.js";

test("random grammars hold every kind of node", () => {
  const nodes = new Set();
  for (let seed = 0; seed < 600; seed++) {
    for (const mode of ["bytes", "text"] as const) {
      nodes.add(nodeOf(build(randomGrammar(new Random(seed), mode, { regex: true }))));
    }
  }
  for (const node of nodes) for (const child of node.children) nodes.add(child);
  const files = readdirSync(new URL("../../src/kinds", import.meta.url)).filter(
    (name) => name !== "node.ts" && name !== "traits.ts" && name.endsWith(".ts"),
  );
  const kinds = files.map((name) => name.slice(0, -3).replace(/-(.)/g, (_, letter) => letter.toUpperCase()));
  expect(new Set([...nodes].map((node) => node.kind))).toEqual(new Set(kinds));
});

test(enginesAgree.name, () => checkSeeds(enginesAgree, 400));
test(partialAnswersStand.name, () => checkSeeds(partialAnswersStand, 400));
