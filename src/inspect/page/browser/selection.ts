import { OUTSIDE } from "../../outline.js";
import { report } from "./fields.js";
import { homeOf, type Layer } from "./layers.js";

/** What is selected or pointed at: a field or a run that no field owns, and one place in it. */
export interface Spot {
  readonly id: number;
  readonly layer: Layer;
  readonly at: number;
  readonly start: number;
  readonly end: number;
}

export function fieldSpot(id: number, at = report.starts[id]): Spot {
  const start = report.starts[id];
  return { id, layer: homeOf(id), at, start, end: start + report.sizes[id] };
}

export function placeSpot(layer: Layer, at: number): Spot {
  if (at >= layer.input.length) return { id: OUTSIDE, layer, at, start: at, end: at };
  const run = layer.runAt(at);
  const id = layer.data.runOwners[run];
  if (id >= 0 && homeOf(id) === layer) return fieldSpot(id, at);
  return { id, layer, at, start: layer.data.runStarts[run], end: layer.runEnd(run) };
}

export const state: { selected: Spot; pointed: Spot | undefined } = { selected: fieldSpot(0), pointed: undefined };

/** Each is told of every change, and whether the selection has moved. */
export const listeners: ((hasMoved: boolean) => void)[] = [];

export function point(spot: Spot | undefined): void {
  state.pointed = spot;
  for (const listener of listeners) listener(false);
}

export function select(spot: Spot): void {
  state.selected = spot;
  state.pointed = undefined;
  for (const listener of listeners) listener(true);
}
