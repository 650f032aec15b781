import type { LayerData } from "../data.js";
import { report } from "./fields.js";

/** The input, or the data that a field was decoded to. It is divided into runs, each with one owner. */
export class Layer {
  /** One character a byte, unless it is text. */
  readonly input: string;
  /** The places where the parse, or a deferred part, fails. */
  readonly failures = new Set<number>();
  /** A failure at the very end needs a cell to be shown in. */
  cellCount: number;

  constructor(readonly data: LayerData) {
    this.input = data.isText ? data.input : atob(data.input);
    this.cellCount = this.input.length;
  }

  addFailure(at: number): void {
    this.failures.add(at);
    if (at === this.input.length) this.cellCount = at + 1;
  }

  runAt(at: number): number {
    const { runStarts } = this.data;
    let [low, high] = [0, runStarts.length - 1];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (runStarts[middle] <= at) low = middle;
      else high = middle - 1;
    }
    return low;
  }

  runEnd(run: number): number {
    return this.data.runStarts[run + 1] ?? this.input.length;
  }

  amount(size: number): string {
    return `${size.toLocaleString("en")} ${this.data.isText ? "character" : "byte"}${size === 1 ? "" : "s"}`;
  }
}

const layers = report.layers.map((data) => new Layer(data));
const byHost = new Map(layers.map((layer) => [layer.data.host, layer]));

export const inputLayer: Layer = layers[0];

export const homeOf = (id: number): Layer => layers[report.homes[id]];

/** What a field was decoded to, if the page holds that. */
export const decodedFrom = (id: number): Layer | undefined => (id < 0 ? undefined : byHost.get(id));

if (report.errorAt >= 0) inputLayer.addFailure(report.errorAt);
for (const [id, { at }] of Object.entries(report.faults)) homeOf(Number(id)).addFailure(at);
