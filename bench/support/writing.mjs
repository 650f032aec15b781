import { encode } from "nomkit/write";
import { INTERPRETED, NOMKIT, RIVAL, speed } from "./workload.mjs";

/** The least speed that the project aims for on any one workload, as a multiple of the fastest rival's. */
export const LEAST_SPEED = 0.4;

const plain = (bytes) => new Uint8Array(bytes);

/**
 * A workload of `encode` beside other writers. `prepare` gives a grammar, its values and each rival's writer, with
 * `theirs` if the rivals take values of another shape. Each value takes one call. All must write the same bytes, unless
 * `readBack` is given: then it must turn each output into the rivals' value.
 */
export const beside = (name, rivals, prepare) => ({
  name,
  fastest: { [RIVAL]: rivals },
  ratios: [speed(NOMKIT, RIVAL, LEAST_SPEED), speed(INTERPRETED, RIVAL)],
  async prepare() {
    const { grammar, values, theirs = values, writers, readBack, items = values.length } = await prepare();
    const tidy = (outputs) => outputs.map((output) => (readBack ?? plain)(output));
    const eachOf = (all, write) => ({ run: () => all.map((value) => write(value)), tidy });
    const ours = eachOf(values, (value) => encode(grammar, value));
    const others = rivals.map((rival, index) => [rival, eachOf(theirs, writers[index])]);
    const contenders = { [NOMKIT]: ours, [INTERPRETED]: { ...ours, compile: "never" }, ...Object.fromEntries(others) };
    return { contenders, items, expected: readBack ? theirs : tidy(others[0][1].run()) };
  },
});
