/** The part of the page's script that draws the input, and the strip that maps the whole of it. */
export const HEX_SCRIPT = String.raw`
const hexPane = byId("hex");
const narrow = matchMedia("(max-width: 640px)");
const perRow = () => (isText ? 48 : 16) / (narrow.matches ? 2 : 1);
// A failure at the very end needs a cell to be shown in.
const cellCount = Math.max(input.length, errorAt + 1);

function glyphAt(at) {
  const code = input.codePointAt(at);
  if (!isText) return code >= 32 && code < 127 ? input[at] : "\u00b7";
  if (at > 0 && input.codePointAt(at - 1) > 0xffff) return " ";
  if (code < 32) return code === 10 ? "\u21b5" : code === 9 ? "\u2192" : "\u00b7";
  const char = String.fromCodePoint(code);
  return /[\p{C}\p{Zl}\p{Zp}]/u.test(char) ? "\u00b7" : char;
}

function cellClass(at) {
  if (at >= input.length) return "failure";
  const run = runAt(at), id = runOwners[run];
  const kind = id === UNREAD ? "unread" : id === OUTSIDE ? "outside" : isLeaf(id) ? "t" + tints[id] : "framing";
  const edges = (at === runStarts[run] ? " first" : "") + (at === runEnd(run) - 1 ? " last" : "");
  return kind + edges + (at === errorAt ? " failure" : "");
}

function drawHexRow(index) {
  const row = element("div", "row"), bytes = element("span", "bytes"), glyphs = element("span", "glyphs");
  const start = index * perRow();
  for (let at = start; at < Math.min(cellCount, start + perRow()); at++) {
    const isEnd = at >= input.length, className = cellClass(at);
    const cell = (text) => {
      const made = element("span", className, text);
      made.dataset.at = at;
      return made;
    };
    if (!isText) bytes.append(cell(isEnd ? "--" : hexOf(input.charCodeAt(at), 2)));
    glyphs.append(cell(isEnd ? " " : glyphAt(at)));
  }
  row.append(element("span", "offset", hexOf(base + start, 8)), bytes, glyphs);
  return row;
}

function paintHex() {
  const { selected, pointed } = state;
  const holds = (target, at) => target !== undefined && at >= target.start && at < target.end;
  for (const cell of hexList.rows.querySelectorAll("[data-at]")) {
    const at = Number(cell.dataset.at);
    // Marking the root would mark everything, and hide the fields' own colours.
    cell.classList.toggle("selected", selected.id !== 0 && holds(selected, at));
    cell.classList.toggle("pointed", holds(pointed, at));
    cell.classList.toggle("cursor", at === selected.at);
  }
}

const hexList = virtualList(hexPane, drawHexRow, (first, last) => {
  const { style } = byId("map").lastElementChild, rowCount = Math.ceil(cellCount / perRow());
  style.left = "min(100% - 4px, " + (100 * first) / rowCount + "%)";
  style.width = (100 * (last - first)) / rowCount + "%";
  paintHex();
});

function layOutHex() {
  document.body.classList.toggle("text", isText);
  document.body.style.setProperty("--per-row", perRow());
  const digits = element("span", "bytes");
  if (!isText) for (let column = 0; column < perRow(); column++) digits.append(element("span", "", hexOf(column, 1)));
  byId("ruler").replaceChildren(element("span", "offset", "offset"), digits);
  hexList.setLength(Math.ceil(cellCount / perRow()));
}

function drawMap() {
  const canvas = byId("map").firstElementChild, pen = canvas.getContext("2d");
  const width = (canvas.width = canvas.clientWidth), style = getComputedStyle(document.body);
  const fill = (color, start, end) => {
    const left = Math.min(width - 3, Math.floor((start / cellCount) * width));
    pen.fillStyle = style.getPropertyValue(color);
    pen.fillRect(left, 0, Math.max(3, Math.ceil((end / cellCount) * width) - left), 1);
  };
  fill("--read", 0, cellCount);
  runOwners.forEach((id, run) => id < 0 && fill(id === UNREAD ? "--unread" : "--line", runStarts[run], runEnd(run)));
  if (errorAt >= 0) fill("--failure", errorAt, errorAt + 1);
}

const selectPlace = (at) => cellCount > 0 && select(placeTarget(clamp(at, 0, cellCount - 1)));
const placeOf = (event) => (event.target.dataset.at === undefined ? undefined : Number(event.target.dataset.at));
const moveBy = (distance) => selectPlace(state.selected.at + distance);

hexPane.addEventListener("mousemove", (event) => {
  const at = placeOf(event);
  if (at !== state.pointed?.at) point(at === undefined ? undefined : placeTarget(at));
});
hexPane.addEventListener("click", (event) => placeOf(event) !== undefined && selectPlace(placeOf(event)));
byId("map").addEventListener("click", ({ clientX, currentTarget }) => {
  const { left, width } = currentTarget.getBoundingClientRect();
  selectPlace(Math.floor(((clientX - left) / width) * cellCount));
});
onKeys(hexPane, {
  ArrowLeft: () => moveBy(-1),
  ArrowRight: () => moveBy(1),
  ArrowUp: () => moveBy(-perRow()),
  ArrowDown: () => moveBy(perRow()),
  PageUp: () => moveBy(-perRow() * hexList.page()),
  PageDown: () => moveBy(perRow() * hexList.page()),
  Home: () => selectPlace(0),
  End: () => selectPlace(cellCount),
});
narrow.addEventListener("change", layOutHex);
new ResizeObserver(drawMap).observe(byId("map"));
`;
