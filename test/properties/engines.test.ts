import { expect, test } from "vitest";
import { childrenOf } from "../../src/core/analysis.js";
import { nodeOf } from "../../src/run/parser.js";
import { checkSeeds } from "../support/cases.js";
import { enginesAgree, partialAnswersStand } from "../support/engine-laws.js";
import { randomGrammar } from "../support/grammars.js";
import { Random } from "../support/random.js";
import { build } from "../support/vocabulary.js";

test("random grammars hold every kind of node", () => {
  const nodes = new Set();
  for (let seed = 0; seed < 300; seed++) {
    for (const mode of ["bytes", "text"] as const) {
      nodes.add(nodeOf(build(randomGrammar(new Random(seed), mode, { regex: true }))));
    }
  }
  for (const node of nodes) for (const child of childrenOf(node)) nodes.add(child);
  const kinds = `bitField bits choice count dispatch flatMap guard lazy literal map measure number permutation plain
    pointer regex region repeat scan sequence span take until value varint`;
  expect(new Set([...nodes].map((node) => node.kind))).toEqual(new Set(kinds.split(/\s+/)));
});

test(enginesAgree.name, () => checkSeeds(enginesAgree, 400));
test(partialAnswersStand.name, () => checkSeeds(partialAnswersStand, 400));
