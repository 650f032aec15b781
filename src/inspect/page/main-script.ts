/** The part of the page's script that ties the panes together, fills the footer and starts the page. */
export const MAIN_SCRIPT = String.raw`
function pathOf(id) {
  if (id <= 0) return id === 0 ? "(root)" : id === UNREAD ? "(unread)" : "(outside the input)";
  const parts = [];
  for (let at = id; at > 0; at = parents[at]) parts.push(nameOf(at)[0] === "[" ? nameOf(at) : "." + nameOf(at));
  if (parts.length > 16) parts.splice(8, parts.length - 16, " ... ");
  return parts.reverse().join("").replace(/^\./, "");
}

// What the bytes at a place would be as numbers: the first thing to ask of bytes that no field explains yet.
function readingsAt(at) {
  if (isText || at >= input.length) return [];
  const view = new DataView(Uint8Array.from(input.slice(at, at + 8), (char) => char.charCodeAt(0)).buffer);
  const kinds = [["U16", 2, "getUint16"], ["U32", 4, "getUint32"], ["F32", 4, "getFloat32"], ["F64", 8, "getFloat64"]];
  const readings = [["at", "0x" + hexOf(base + at, 1)], ["u8", view.getUint8(0)]];
  for (const [name, size, get] of kinds) {
    for (const order of size <= view.byteLength ? ["le", "be"] : []) {
      const number = view[get](0, order === "le");
      const short = Math.abs(number) < 1e9 ? Number(number.toPrecision(6)) : number.toExponential(3);
      readings.push([order + name, name[0] === "F" ? short : number]);
    }
  }
  return readings;
}

function describe({ id, at, start, end }) {
  const value = id < 0 ? "" : failed.has(id) ? "The parse failed in this field." : valueOf(id);
  const place = [amount(end - start) + " at 0x" + hexOf(base + start, 1) + " (" + (base + start) + ")"];
  if (id >= 0 && strings[report.notes[id]]) place.push(strings[report.notes[id]]);
  byId("path").textContent = pathOf(id);
  byId("place").textContent = place.join(", ");
  byId("value").textContent = /^\d{2,}$/.test(value) ? value + " = 0x" + hexOf(BigInt(value), 1) : value;
  byId("readings").replaceChildren(
    ...readingsAt(at).flatMap(([name, number]) => [element("i", "", name), element("span", "", number)]),
  );
}

function point(target) {
  state.pointed = target;
  paintHex();
  paintTree();
  describe(target ?? state.selected);
}

function select(target) {
  state.selected = target;
  if (target.id >= 0) revealField(target.id);
  hexList.reveal(Math.floor(target.at / perRow()));
  point(undefined);
}

function selectFailure() {
  if (errorAt < 0) return;
  select(fieldTarget(report.failed.at(-1), errorAt));
  treeList.reveal(visible.indexOf(current), true);
  hexList.reveal(Math.floor(errorAt / perRow()), true);
}

function selectNextUnread() {
  const { id, at } = state.selected;
  const next = runOwners.findIndex((owner, run) => owner === UNREAD && runStarts[run] >= at + (id === UNREAD ? 1 : 0));
  const run = next < 0 ? runOwners.indexOf(UNREAD) : next;
  if (run >= 0) selectPlace(runStarts[run]);
}

function find(query) {
  if (query[0] === "@") {
    const at = Number(query.slice(1)) - base;
    return Number.isInteger(at) && at >= 0 && at < cellCount && (selectPlace(at), true);
  }
  const matches = strings.map((text) => text.toLowerCase().includes(query.toLowerCase()));
  for (let step = 1; step <= count; step++) {
    const id = (current + step) % count;
    if (matches[report.names[id]] || (isLeaf(id) && matches[report.values[id]])) return select(fieldTarget(id)), true;
  }
  return false;
}

const prefersDark = matchMedia("(prefers-color-scheme: dark)");
function setDark(isDark) {
  document.documentElement.classList.toggle("dark", isDark);
  drawMap();
}

const finder = byId("find");
finder.addEventListener("input", () => finder.removeAttribute("aria-invalid"));
onKeys(finder, {
  Enter: () => finder.setAttribute("aria-invalid", !find(finder.value.trim())),
  Escape: () => treePane.focus(),
});
onKeys(document.body, { "/": () => (finder.focus(), finder.select()), e: selectFailure, u: selectNextUnread });
for (const pane of [hexPane, treePane]) pane.addEventListener("mouseleave", () => point(undefined));
byId("error").addEventListener("click", selectFailure);
byId("next-unread").addEventListener("click", selectNextUnread);
byId("theme").addEventListener("click", () => setDark(!document.documentElement.classList.contains("dark")));
prefersDark.addEventListener("change", () => setDark(prefersDark.matches));

setDark(prefersDark.matches);
layOutHex();
openFirstLevels();
layOutTree();
select(state.selected);
selectFailure();
`;
