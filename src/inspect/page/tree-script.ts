/** The part of the page's script that draws the tree of fields. */
export const TREE_SCRIPT = String.raw`
const treePane = byId("tree");
const isOpen = new Uint8Array(count);
const MOST_INDENT = 20;
let visible = [];
// The row that the keys act on. It stays where it was while an unread range is selected.
let current = 0;

function drawTreeRow(index) {
  const id = visible[index], name = nameOf(id), value = valueOf(id), bits = report.bitSizes[id];
  const row = element("div", failed.has(id) ? "node failed" : "node");
  row.id = "field-" + id;
  row.dataset.id = id;
  row.style.setProperty("--depth", Math.min(depths[id], MOST_INDENT));
  row.setAttribute("role", "treeitem");
  row.setAttribute("aria-level", depths[id] + 1);
  row.setAttribute("aria-posinset", ranks[id] || 1);
  row.setAttribute("aria-setsize", id === 0 ? 1 : childCounts[parents[id]]);
  if (!isLeaf(id)) row.setAttribute("aria-expanded", isOpen[id] === 1);
  const kind = /^-?\d+(\.|e|$)|^-?0x|^true|^false/.test(value) ? "number" : value[0] === '"' ? "string" : "other";
  // An open struct shows its fields, so a summary of them would say everything twice.
  const shown = id === report.failed.at(-1) ? "failed here" : isOpen[id] && value[0] === "{" ? "" : value;
  row.append(
    element("span", isLeaf(id) ? "swatch t" + tints[id] : "twisty"),
    element("span", /^[_[(]/.test(name) ? "name quiet" : "name", name),
    element("span", "value " + kind, shown),
    element("span", "figure", "0x" + hexOf(base + starts[id], 1)),
    element("span", "figure", bits === undefined ? sizes[id] : bits + " bit"),
  );
  return row;
}

// The field itself or, if that is folded away, the row that hides it.
function rowFor(id) {
  let shown = id;
  for (let above = parents[id]; above >= 0; above = parents[above]) if (!isOpen[above]) shown = above;
  return shown;
}

function paintTree() {
  const pointed = state.pointed?.id >= 0 ? rowFor(state.pointed.id) : -1;
  for (const row of treeList.rows.children) {
    const id = Number(row.dataset.id);
    row.setAttribute("aria-selected", id === state.selected.id);
    row.classList.toggle("pointed", id === pointed);
  }
  if (byId("field-" + current)) treePane.setAttribute("aria-activedescendant", "field-" + current);
  else treePane.removeAttribute("aria-activedescendant");
}

const treeList = virtualList(treePane, drawTreeRow, paintTree);

function layOutTree() {
  visible = [];
  for (let id = 0; id < count; id = isOpen[id] ? id + 1 : afters[id]) visible.push(id);
  treeList.setLength(visible.length);
}

// Opens the tree level by level, as far as a screen or two holds.
function openFirstLevels() {
  const queue = [0];
  let room = 64;
  for (const id of queue) {
    if (isLeaf(id) || (id > 0 && childCounts[id] > room)) continue;
    isOpen[id] = 1;
    room -= childCounts[id];
    for (let child = id + 1; child < afters[id] && room > 0; child = afters[child]) queue.push(child);
  }
}

function revealField(id) {
  current = id;
  if (rowFor(id) !== id) {
    for (let above = parents[id]; above >= 0; above = parents[above]) isOpen[above] = 1;
    layOutTree();
  }
  treeList.reveal(visible.indexOf(id));
}

function setOpen(id, open, last = id + 1) {
  for (let inner = id; inner < last; inner++) isOpen[inner] = open && !isLeaf(inner);
  layOutTree();
  select(fieldTarget(id));
}

const selectRow = (index) => select(fieldTarget(visible[clamp(index, 0, visible.length - 1)]));
const stepBy = (distance) => selectRow(visible.indexOf(current) + distance);
const toggle = (id) => setOpen(id, !isOpen[id]);
const idOf = (event) => Number(event.target.closest(".node")?.dataset.id ?? -1);

treePane.addEventListener("mousemove", (event) => {
  const id = idOf(event);
  if (id !== state.pointed?.id) point(id < 0 ? undefined : fieldTarget(id));
});
treePane.addEventListener("click", (event) => {
  const id = idOf(event);
  if (id < 0) return;
  if (event.target.matches(".twisty") || event.detail === 2) toggle(id);
  else select(fieldTarget(id));
});
onKeys(treePane, {
  ArrowUp: () => stepBy(-1),
  ArrowDown: () => stepBy(1),
  ArrowLeft: () => (isOpen[current] ? toggle(current) : select(fieldTarget(Math.max(0, parents[current])))),
  ArrowRight: () => (isOpen[current] ? stepBy(1) : toggle(current)),
  PageUp: () => stepBy(-treeList.page()),
  PageDown: () => stepBy(treeList.page()),
  Home: () => selectRow(0),
  End: () => selectRow(visible.length),
  Enter: () => toggle(current),
  " ": () => toggle(current),
  "*": () => setOpen(current, true, afters[current]),
});
`;
