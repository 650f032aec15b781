import type { ChoiceNode } from "../kinds/choice.js";
import { firstOptions } from "../kinds/support/first-codes.js";
import type { Emitter, Site } from "./emitter.js";
import type { Jump } from "./program.js";

/** Looking the next code up costs about as much as trying one option does. */
const LEAST_PASSED_OVER = 2;
/** Options that take any code, as one with a callback may, are tried before the jump if they are among this many. */
const MOST_BEFORE_JUMP = 3;

function findJump({ options }: ChoiceNode, out: Emitter): Jump | undefined {
  for (let from = 0; from <= MOST_BEFORE_JUMP && options.length - from > LEAST_PASSED_OVER; from++) {
    const table = out.made(firstOptions, options, from, out.unit);
    if (table.some((first) => first - from >= LEAST_PASSED_OVER)) return { from, table };
  }
  return undefined;
}

export function emitChoice(node: ChoiceNode, out: Emitter, { fail, keep }: Site): string {
  const result = out.declare();
  const start = out.declare("p");
  const jumps = out.program.jumps[out.unit];
  if (!jumps.has(node)) jumps.set(node, findJump(node, out));
  const jump = jumps.get(node);
  out.block((done) => {
    // The cases fall through, so the options after the first that may match are still tried in order.
    for (const [index, option] of node.options.entries()) {
      if (index === jump?.from) {
        const code = out.declare(`p < e ? ${out.at("p")} : 256`);
        const isKnown = `${code} < ${jump.table.length}`;
        out.line(`switch (${isKnown} ? ${out.constant(jump.table)}[${code}] : ${index}) {`);
      }
      if (jump && (index === jump.from || jump.table.includes(index))) out.line(`case ${index}:`);
      out.block((next) => out.line(`${result} = ${out.emit(option, next, keep)}; ${done}`));
      out.line(`if (c.stop !== undefined) ${fail} p = ${start};`);
    }
    out.line(`${jump ? "} " : ""}${fail}`);
  });
  return result;
}
