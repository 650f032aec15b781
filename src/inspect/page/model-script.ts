import { OUTSIDE, UNREAD } from "../outline.js";
import { ROW_HEIGHT, TINTS } from "./style.js";

// The page's script is kept as text, because a bundler would rewrite a function and break its copy in the page.

/** The part of the page's script that unpacks `PageData`, and the list that both panes are made of. */
export const MODEL_SCRIPT = `
const UNREAD = ${UNREAD}, OUTSIDE = ${OUTSIDE}, ROW_HEIGHT = ${ROW_HEIGHT}, TINTS = ${TINTS};
const byId = (id) => document.getElementById(id);
const report = JSON.parse(byId("report").textContent);
const { isText, base, strings, parents, starts, sizes, runStarts, runOwners, errorAt } = report;
const input = isText ? report.input : atob(report.input);
const failed = new Set(report.failed);
const count = parents.length;

// A field's descendants are the fields after it, up to its entry in "afters".
const afters = Int32Array.from(parents, (_, id) => id + 1);
for (let id = count - 1; id > 0; id--) afters[parents[id]] = Math.max(afters[parents[id]], afters[id]);
const isLeaf = (id) => afters[id] === id + 1;
const depths = new Int32Array(count), ranks = new Int32Array(count), childCounts = new Int32Array(count);
const tints = new Uint8Array(count);
for (let id = 0, leaves = 0; id < count; id++) {
  if (isLeaf(id)) tints[id] = leaves++ % TINTS;
  if (id === 0) continue;
  depths[id] = depths[parents[id]] + 1;
  ranks[id] = ++childCounts[parents[id]];
}

const nameOf = (id) => (id === 0 ? "(root)" : strings[report.names[id]]);
const valueOf = (id) => strings[report.values[id]];
const hexOf = (number, digits) => number.toString(16).padStart(digits, "0");
const clamp = (number, least, most) => Math.max(least, Math.min(most, number));
const amount = (size) => size.toLocaleString("en") + (isText ? " character" : " byte") + (size === 1 ? "" : "s");
const runEnd = (run) => runStarts[run + 1] ?? input.length;

function runAt(at) {
  let low = 0, high = runStarts.length - 1;
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (runStarts[middle] <= at) low = middle;
    else high = middle - 1;
  }
  return low;
}

// A target is what is selected or pointed at: a field or a run that no field owns, and one place in it.
const fieldTarget = (id, at = starts[id]) => ({ id, at, start: starts[id], end: starts[id] + sizes[id] });

function placeTarget(at) {
  if (at >= input.length) return { id: OUTSIDE, at, start: at, end: at };
  const run = runAt(at), id = runOwners[run];
  return id >= 0 ? fieldTarget(id, at) : { id, at, start: runStarts[run], end: runEnd(run) };
}

const state = { selected: fieldTarget(0), pointed: undefined };

function element(tag, className, text = "") {
  return Object.assign(document.createElement(tag), { className, textContent: text });
}

// Only the rows in sight exist. Browsers cap an element's height, so a very long list scrolls at a smaller scale.
function virtualList(pane, drawRow, onDraw) {
  const MOST_HEIGHT = 8e6;
  const sheet = element("div", "sheet"), rows = element("div", "rows");
  sheet.append(rows);
  pane.append(sheet);
  let length = 0, drawn = "";
  const scale = () => {
    const height = length * ROW_HEIGHT;
    return height > MOST_HEIGHT ? (height - pane.clientHeight) / (MOST_HEIGHT - pane.clientHeight) : 1;
  };
  const top = () => pane.scrollTop * scale();
  const page = () => Math.max(1, Math.floor(pane.clientHeight / ROW_HEIGHT));
  function draw() {
    const first = Math.floor(top() / ROW_HEIGHT), last = Math.min(length, first + page() + 2);
    rows.style.top = pane.scrollTop - (top() - first * ROW_HEIGHT) + "px";
    if (drawn === first + " " + last) return;
    drawn = first + " " + last;
    rows.replaceChildren(...Array.from({ length: Math.max(0, last - first) }, (_, index) => drawRow(first + index)));
    onDraw(first, last);
  }
  pane.addEventListener("scroll", draw);
  new ResizeObserver(draw).observe(pane);
  return {
    rows,
    page,
    setLength(rowCount) {
      length = rowCount;
      drawn = "";
      sheet.style.height = Math.min(length * ROW_HEIGHT, MOST_HEIGHT) + "px";
      draw();
    },
    // A step scrolls as little as it can. A jump leaves room around the row.
    reveal(row, isJump) {
      const y = row * ROW_HEIGHT, above = top() - y, below = y + ROW_HEIGHT - top() - pane.clientHeight;
      if (isJump || Math.max(above, below) > 2 * ROW_HEIGHT) pane.scrollTop = (row - (page() >> 1)) * ROW_HEIGHT / scale();
      else if (above > 0) pane.scrollTop = Math.floor(y / scale());
      else if (below > 0) pane.scrollTop = Math.ceil((top() + below) / scale());
      draw();
    },
  };
}

function onKeys(pane, actions) {
  pane.addEventListener("keydown", (event) => {
    if (!Object.hasOwn(actions, event.key) || event.altKey || event.ctrlKey || event.metaKey) return;
    if (event.target instanceof HTMLInputElement && event.target !== pane) return;
    event.preventDefault();
    actions[event.key]();
  });
}
`;
