// The pane that draws the tree of fields.
import { byId, element, onKeys } from "./dom.js";
import * as fields from "./fields.js";
import { decodedFrom, homeOf, inputLayer } from "./layers.js";
import { clamp, hexOf } from "./numbers.js";
import { fieldSpot, listeners, point, select, state } from "./selection.js";
import { VirtualList } from "./virtual-list.js";

const { afters, childCounts, count, depths, isLeaf, report } = fields;
const { parents } = report;
const MOST_INDENT = 20;

const pane = byId("tree");
const isOpen = new Uint8Array(count);
let visible: number[] = [];
/** The row that the keys act on. It stays where it was while an unread range is selected. */
let current = 0;

export const currentField = (): number => current;

function badgesOf(id: number): HTMLElement[] {
  const layer = decodedFrom(id);
  const badges = [
    fields.targets.has(id) && element("span", "badge pointer", "pointer"),
    fields.deferred.has(id) && element("span", "badge deferred", "deferred"),
    fields.decoded.has(id) && element("span", "badge decoded", `decoded${layer ? ` to ${layer.input.length}` : ""}`),
  ];
  return badges.filter((badge) => badge !== false);
}

function valueCell(id: number): HTMLElement {
  const value = fields.previewOf(id);
  const kind = /^-?\d+(\.|e|$)|^-?0x|^true|^false/.test(value) ? "number" : value[0] === '"' ? "string" : "other";
  const failure = id === report.failed.at(-1) ? "failed here" : report.faults[id] && "fails when loaded";
  // An open struct shows its fields, so a summary of them would say everything twice.
  return element("span", `value ${kind}`, failure ?? (isOpen[id] && value[0] === "{" ? "" : value));
}

function drawRow(index: number): HTMLElement {
  const id = visible[index];
  const [name, bits, home] = [fields.nameOf(id), report.bitSizes[id], homeOf(id)];
  const row = element("div", fields.failed.has(id) || report.faults[id] ? "node failed" : "node");
  row.id = `field-${id}`;
  row.dataset.id = String(id);
  row.style.setProperty("--depth", String(Math.min(depths[id], MOST_INDENT)));
  row.setAttribute("role", "treeitem");
  row.setAttribute("aria-level", String(depths[id] + 1));
  row.setAttribute("aria-posinset", String(fields.ranks[id] || 1));
  row.setAttribute("aria-setsize", String(id === 0 ? 1 : childCounts[parents[id]]));
  if (!isLeaf(id)) row.setAttribute("aria-expanded", String(isOpen[id] === 1));
  const offset = `0x${hexOf(home.data.base + report.starts[id])}`;
  row.append(
    element("span", isLeaf(id) ? `swatch t${fields.tints[id]}` : "twisty"),
    element("span", /^[_[(]/.test(name) ? "name quiet" : "name", name),
    ...badgesOf(id),
    valueCell(id),
    home === inputLayer ? element("span", "figure", offset) : element("span", "figure inner", `+${offset}`),
    element("span", "figure", bits === undefined ? String(report.sizes[id]) : `${bits} bit`),
  );
  return row;
}

/** The field itself or, if that is folded away, the row that hides it. */
function rowFor(id: number): number {
  let shown = id;
  for (let above = parents[id]; above >= 0; above = parents[above]) if (!isOpen[above]) shown = above;
  return shown;
}

function paint(): void {
  const pointed = state.pointed && state.pointed.id >= 0 ? rowFor(state.pointed.id) : -1;
  for (const row of list.rows.querySelectorAll<HTMLElement>(".node")) {
    const id = Number(row.dataset.id);
    row.setAttribute("aria-selected", String(id === state.selected.id));
    row.classList.toggle("pointed", id === pointed);
  }
  if (document.getElementById(`field-${current}`)) pane.setAttribute("aria-activedescendant", `field-${current}`);
  else pane.removeAttribute("aria-activedescendant");
}

const list: VirtualList = new VirtualList(pane, drawRow, paint);

function layOut(): void {
  visible = [];
  for (let id = 0; id < count; id = isOpen[id] ? id + 1 : afters[id]) visible.push(id);
  list.setLength(visible.length);
}

/** Opens the tree level by level, as far as a screen or two holds. */
export function openFirstLevels(): void {
  const queue = [0];
  let room = 64;
  for (const id of queue) {
    if (isLeaf(id) || (id > 0 && childCounts[id] > room)) continue;
    isOpen[id] = 1;
    room -= childCounts[id];
    for (let child = id + 1; child < afters[id] && room > 0; child = afters[child]) queue.push(child);
  }
  layOut();
}

export function revealField(id: number, isJump = false): void {
  current = id;
  if (rowFor(id) !== id) {
    for (let above = parents[id]; above >= 0; above = parents[above]) isOpen[above] = 1;
    layOut();
  }
  list.reveal(visible.indexOf(id), isJump);
}

function setOpen(id: number, open: boolean, last = id + 1): void {
  for (let inner = id; inner < last; inner++) isOpen[inner] = Number(open && !isLeaf(inner));
  layOut();
  select(fieldSpot(id));
}

const selectRow = (index: number): void => select(fieldSpot(visible[clamp(index, 0, visible.length - 1)]));
const stepBy = (distance: number): void => selectRow(visible.indexOf(current) + distance);
const toggle = (id: number): void => setOpen(id, !isOpen[id]);
const idOf = ({ target }: Event): number => Number((target as Element).closest<HTMLElement>(".node")?.dataset.id ?? -1);

listeners.push((hasMoved) => {
  if (hasMoved && state.selected.id >= 0) revealField(state.selected.id);
  paint();
});
pane.addEventListener("mousemove", (event) => {
  const id = idOf(event);
  if (id !== state.pointed?.id) point(id < 0 ? undefined : fieldSpot(id));
});
pane.addEventListener("mouseleave", () => point(undefined));
pane.addEventListener("click", (event) => {
  const id = idOf(event);
  if (id < 0) return;
  if ((event.target as Element).matches(".twisty") || event.detail === 2) toggle(id);
  else select(fieldSpot(id));
});
onKeys(pane, {
  ArrowUp: () => stepBy(-1),
  ArrowDown: () => stepBy(1),
  ArrowLeft: () => (isOpen[current] ? toggle(current) : select(fieldSpot(Math.max(0, parents[current])))),
  ArrowRight: () => (isOpen[current] ? stepBy(1) : toggle(current)),
  PageUp: () => stepBy(-list.page),
  PageDown: () => stepBy(list.page),
  Home: () => selectRow(0),
  End: () => selectRow(visible.length),
  Enter: () => toggle(current),
  " ": () => toggle(current),
  "*": () => setOpen(current, true, afters[current]),
});
