// The pane that draws the layer of the selection, and the strip that maps the whole of that layer.
import { OUTSIDE, UNREAD } from "../../outline.js";
import { byId, element, onKeys } from "./dom.js";
import { decoded, isLeaf, tints } from "./fields.js";
import { inputLayer } from "./layers.js";
import { clamp, hexOf } from "./numbers.js";
import { listeners, placeSpot, point, type Spot, select, state } from "./selection.js";
import { VirtualList } from "./virtual-list.js";

const pane = byId("hex");
const map = byId("map");
const narrow = matchMedia("(max-width: 640px)");
let layer = inputLayer;

const perRow = (): number => (layer.data.isText ? 48 : 16) / (narrow.matches ? 2 : 1);
const rowCount = (): number => Math.ceil(layer.cellCount / perRow());

function glyphAt(at: number): string {
  const { input } = layer;
  const code = input.codePointAt(at) ?? 0;
  if (!layer.data.isText) return code >= 32 && code < 127 ? input[at] : "·";
  if ((input.codePointAt(at - 1) ?? 0) > 0xffff) return " ";
  if (code < 32) return code === 10 ? "↵" : code === 9 ? "→" : "·";
  const char = String.fromCodePoint(code);
  return /[\p{C}\p{Zl}\p{Zp}]/u.test(char) ? "·" : char;
}

function ownerClass(id: number): string {
  if (id === UNREAD || id === OUTSIDE) return id === UNREAD ? "unread" : "outside";
  if (decoded.has(id) && id !== layer.data.host) return `t${tints[id]} encoded`;
  return isLeaf(id) ? `t${tints[id]}` : "framing";
}

function cellClass(at: number): string {
  if (at >= layer.input.length) return "failure";
  const { runOwners, runStarts } = layer.data;
  const run = layer.runAt(at);
  const edges = (at === runStarts[run] ? " first" : "") + (at === layer.runEnd(run) - 1 ? " last" : "");
  return ownerClass(runOwners[run]) + edges + (layer.failures.has(at) ? " failure" : "");
}

function drawRow(index: number): HTMLElement {
  const [row, bytes, glyphs] = [element("div", "row"), element("span", "bytes"), element("span", "glyphs")];
  const start = index * perRow();
  for (let at = start; at < Math.min(layer.cellCount, start + perRow()); at++) {
    const isEnd = at >= layer.input.length;
    const className = cellClass(at);
    const cell = (text: string): HTMLElement => {
      const made = element("span", className, text);
      made.dataset.at = String(at);
      return made;
    };
    if (!layer.data.isText) bytes.append(cell(isEnd ? "--" : hexOf(layer.input.charCodeAt(at), 2)));
    glyphs.append(cell(isEnd ? " " : glyphAt(at)));
  }
  row.append(element("span", "offset", hexOf(layer.data.base + start, 8)), bytes, glyphs);
  return row;
}

function paint(): void {
  const { selected, pointed } = state;
  const holds = (spot: Spot | undefined, at: number): boolean =>
    spot?.layer === layer && at >= spot.start && at < spot.end;
  for (const cell of list.rows.querySelectorAll<HTMLElement>("[data-at]")) {
    const at = Number(cell.dataset.at);
    // Marking the root would mark everything, and hide the fields' own colours.
    cell.classList.toggle("selected", selected.id !== 0 && holds(selected, at));
    cell.classList.toggle("pointed", holds(pointed, at));
    cell.classList.toggle("cursor", at === selected.at);
  }
}

const list: VirtualList = new VirtualList(pane, drawRow, (first, last) => {
  const { style } = map.lastElementChild as HTMLElement;
  style.left = `min(100% - 4px, ${(100 * first) / rowCount()}%)`;
  style.width = `${(100 * (last - first)) / rowCount()}%`;
  paint();
});

export function drawMap(): void {
  const canvas = map.firstElementChild as HTMLCanvasElement;
  const pen = canvas.getContext("2d") as CanvasRenderingContext2D;
  const [width, style] = [canvas.clientWidth, getComputedStyle(document.body)];
  const { cellCount, data, failures } = layer;
  canvas.width = width;
  const fill = (color: string, start: number, end: number): void => {
    const left = Math.min(width - 3, Math.floor((start / cellCount) * width));
    pen.fillStyle = style.getPropertyValue(color);
    pen.fillRect(left, 0, Math.max(3, Math.ceil((end / cellCount) * width) - left), 1);
  };
  fill("--read", 0, cellCount);
  for (const [run, id] of data.runOwners.entries())
    if (id < 0) fill(id === UNREAD ? "--unread" : "--line", data.runStarts[run], layer.runEnd(run));
  for (const at of failures) fill("--failure", at, at + 1);
}

export function layOutHex(): void {
  const { isText } = layer.data;
  document.body.classList.toggle("text", isText);
  document.body.style.setProperty("--per-row", String(perRow()));
  const digits = element("span", "bytes");
  if (!isText) for (let column = 0; column < perRow(); column++) digits.append(element("span", "", hexOf(column)));
  byId("ruler").replaceChildren(element("span", "offset", "offset"), digits);
  list.setLength(rowCount());
  drawMap();
}

export function revealPlace(isJump = false): void {
  list.reveal(Math.floor(state.selected.at / perRow()), isJump);
}

function selectPlace(at: number): void {
  if (layer.cellCount > 0) select(placeSpot(layer, clamp(at, 0, layer.cellCount - 1)));
}

const moveBy = (distance: number): void => selectPlace(state.selected.at + distance);

function spotOf({ target }: Event): Spot | undefined {
  const { at } = (target as HTMLElement).dataset;
  return at === undefined ? undefined : placeSpot(layer, Number(at));
}

listeners.push((hasMoved) => {
  if (layer !== state.selected.layer) {
    layer = state.selected.layer;
    layOutHex();
  }
  if (hasMoved) revealPlace();
  paint();
});
pane.addEventListener("mousemove", (event) => {
  const spot = spotOf(event);
  if (spot?.at !== state.pointed?.at) point(spot);
});
pane.addEventListener("mouseleave", () => point(undefined));
pane.addEventListener("click", (event) => {
  const spot = spotOf(event);
  if (spot) select(spot);
});
map.addEventListener("click", ({ clientX }) => {
  const { left, width } = map.getBoundingClientRect();
  selectPlace(Math.floor(((clientX - left) / width) * layer.cellCount));
});
onKeys(pane, {
  ArrowLeft: () => moveBy(-1),
  ArrowRight: () => moveBy(1),
  ArrowUp: () => moveBy(-perRow()),
  ArrowDown: () => moveBy(perRow()),
  PageUp: () => moveBy(-perRow() * list.page),
  PageDown: () => moveBy(perRow() * list.page),
  Home: () => selectPlace(0),
  End: () => selectPlace(layer.cellCount),
});
narrow.addEventListener("change", layOutHex);
new ResizeObserver(drawMap).observe(map);
