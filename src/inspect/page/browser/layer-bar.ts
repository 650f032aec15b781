// The line above the hex pane, which says what data it shows and leads into decoded data and out again.
import { byId } from "./dom.js";
import { pathOf } from "./fields.js";
import { decodedFrom, inputLayer } from "./layers.js";
import { fieldSpot, listeners, select, state } from "./selection.js";

export function enterDecoded(): void {
  const { id } = state.selected;
  const layer = decodedFrom(id);
  if (layer) select({ id, layer, at: 0, start: 0, end: layer.input.length });
}

export function leaveDecoded(): void {
  const { layer } = state.selected;
  if (layer !== inputLayer) select(fieldSpot(layer.data.host));
}

listeners.push(() => {
  const { id, layer } = state.selected;
  const isInput = layer === inputLayer;
  const size = layer.amount(layer.input.length);
  byId("layer").classList.toggle("inner", !isInput);
  byId("layer-name").textContent = isInput ? "The input" : `${size} decoded from ${pathOf(layer.data.host)}`;
  byId("enter").hidden = (decodedFrom(id) ?? layer) === layer;
  byId("leave").hidden = isInput;
});
byId("enter").addEventListener("click", enterDecoded);
byId("leave").addEventListener("click", leaveDecoded);
