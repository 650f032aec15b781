/**
 * @typedef {object} Contender
 * @property {() => unknown} run Does the work once. It may be async.
 * @property {(result: unknown) => unknown} [tidy] Reshapes the result for comparison. It is not timed.
 * @property {unknown} [expected] The right result, where it is not the workload's.
 * @property {"never"} [compile] nomkit's setting for this contender. Otherwise it is the default.
 * @property {(result: unknown) => number} [secondsOf] For work that times itself.
 *
 * @typedef {object} Ratio How many times as fast `subject` is as `baseline`; with `cost`, how many times as slow.
 * @property {string} subject
 * @property {string} baseline
 * @property {boolean} [cost]
 * @property {number} [target] The least speed, or the greatest cost, that the project aims for.
 *
 * @typedef {object} Workload
 * @property {string} name
 * @property {Ratio[]} ratios
 * @property {Record<string, string[]>} [fastest] Names that stand for the fastest of some contenders.
 * @property {number} [rounds] Fewer rounds, for work that takes seconds.
 * @property {() => Prepared | Promise<Prepared>} prepare Builds the inputs.
 *
 * @typedef {object} Prepared
 * @property {Record<string, Contender>} contenders
 * @property {unknown} [expected]
 * @property {number} [items] Times are given for one item of this many.
 * @property {number} [bytes] The input's size, for a figure in MB/s.
 */

export const NOMKIT = "nomkit";
export const INTERPRETED = "nomkit, interpreted";

export const RIVAL = "the fastest rival";

export const speed = (subject, baseline, target) => ({ subject, baseline, target });
export const cost = (subject, baseline, target) => ({ subject, baseline, target, cost: true });

export const onBothEngines = (run) => ({ [NOMKIT]: { run }, [INTERPRETED]: { run, compile: "never" } });

/** A peer's parser as a contender on one input. */
export const feeding = ({ run, tidy }, input) => ({ run: () => run(input), tidy });

/** A workload that shows linear time: `contenderOf(10)` has ten times the input of `contenderOf(1)`. */
export const scaling = (name, contenderOf) => ({
  name,
  ratios: [cost("10x", "1x", 15)],
  prepare: async () => ({ contenders: { "1x": await contenderOf(1), "10x": await contenderOf(10) } }),
});
