// Ties the controls to the panes, and starts the page.
import { UNREAD } from "../../outline.js";
import { byId, onKeys } from "./dom.js";
import { count, isLeaf, report } from "./fields.js";
import { describe } from "./footer.js";
import { drawMap, layOutHex, revealPlace } from "./hex.js";
import { enterDecoded, leaveDecoded } from "./layer-bar.js";
import { inputLayer } from "./layers.js";
import { fieldSpot, listeners, placeSpot, type Spot, select, state } from "./selection.js";
import { currentField, openFirstLevels, revealField } from "./tree.js";

/** Where the parse failed, and then where each deferred part does. */
const failures: Spot[] = Object.entries(report.faults).map(([id, { at }]) => fieldSpot(Number(id), at));
if (report.errorAt >= 0) {
  const spot = fieldSpot(report.failed.at(-1) ?? 0);
  // The error's offset is one in the input, and says nothing about decoded data.
  failures.unshift(spot.layer === inputLayer ? { ...spot, at: report.errorAt } : spot);
}

function selectNextFailure(): void {
  const spot = failures[(failures.indexOf(state.selected) + 1) % failures.length];
  if (!spot) return;
  select(spot);
  revealField(spot.id, true);
  revealPlace(true);
}

function selectNextUnread(): void {
  const { runOwners, runStarts } = inputLayer.data;
  const { id, at, layer } = state.selected;
  const from = layer === inputLayer ? at + (id === UNREAD ? 1 : 0) : 0;
  const next = runOwners.findIndex((owner, run) => owner === UNREAD && runStarts[run] >= from);
  const run = next < 0 ? runOwners.indexOf(UNREAD) : next;
  if (run >= 0) select(placeSpot(inputLayer, runStarts[run]));
}

function find(query: string): Spot | undefined {
  if (query[0] === "@") {
    const { layer } = state.selected;
    const at = Number(query.slice(1)) - layer.data.base;
    return Number.isInteger(at) && at >= 0 && at < layer.cellCount ? placeSpot(layer, at) : undefined;
  }
  const matches = report.strings.map((text) => text.toLowerCase().includes(query.toLowerCase()));
  for (let step = 1; step <= count; step++) {
    const id = (currentField() + step) % count;
    if (matches[report.names[id]] || (isLeaf(id) && matches[report.values[id]])) return fieldSpot(id);
  }
  return undefined;
}

const prefersDark = matchMedia("(prefers-color-scheme: dark)");

function setDark(isDark: boolean): void {
  document.documentElement.classList.toggle("dark", isDark);
  drawMap();
}

const finder = byId("find") as HTMLInputElement;
finder.addEventListener("input", () => finder.removeAttribute("aria-invalid"));
onKeys(finder, {
  Enter() {
    const found = find(finder.value.trim());
    finder.setAttribute("aria-invalid", String(!found));
    if (found) select(found);
  },
  Escape: () => byId("tree").focus(),
});
onKeys(document.body, {
  "/"() {
    finder.focus();
    finder.select();
  },
  e: selectNextFailure,
  u: selectNextUnread,
  d: enterDecoded,
  b: leaveDecoded,
});
byId("error").addEventListener("click", selectNextFailure);
byId("next-unread").addEventListener("click", selectNextUnread);
byId("theme").addEventListener("click", () => setDark(!document.documentElement.classList.contains("dark")));
prefersDark.addEventListener("change", () => setDark(prefersDark.matches));
listeners.push(() => describe(state.pointed ?? state.selected));

setDark(prefersDark.matches);
layOutHex();
openFirstLevels();
select(state.selected);
selectNextFailure();
