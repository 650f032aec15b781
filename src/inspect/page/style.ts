import { HUES, ROW_HEIGHT } from "./metrics.js";

const tintRules = HUES.map((hue, index) => `.t${index} { --hue: ${hue}; }`).join("\n");

export const STYLE = `
:root {
  color-scheme: light;
  --paper: #fff; --panel: #f5f6f8; --line: #d9dde3; --ink: #1c2330; --quiet: #5f6a7a;
  --accent: #1f5fd6; --on-accent: #fff; --wash: #e3ecfd; --read: #9dbdf0; --number: #0b55c4; --string: #14703c;
  --unread: #e9a720; --unread-wash: #fdf1d3; --unread-stripe: #f8e0a6; --unread-ink: #6e4a00;
  --failure: #cf222e; --failure-wash: #fdecec; --on-failure: #fff;
  --tint: 70% 91%; --swatch: 55% 66%; --decoded: #7a3fc4; --decoded-wash: #f1e9fc;
  --mono: ui-monospace, "SF Mono", Menlo, Consolas, "DejaVu Sans Mono", monospace;
}
:root.dark {
  color-scheme: dark;
  --paper: #12161d; --panel: #1a202a; --line: #2f3846; --ink: #dfe5ee; --quiet: #929eb0;
  --accent: #7fb0ff; --on-accent: #0d1420; --wash: #22344f; --read: #3b5c8f; --number: #8fbaff; --string: #84d6a0;
  --unread: #d99a1c; --unread-wash: #2e2510; --unread-stripe: #43340f; --unread-ink: #f2cd7e;
  --failure: #ff7b7b; --failure-wash: #3a1a1e; --on-failure: #1c0709;
  --tint: 36% 22%; --swatch: 42% 48%; --decoded: #c9a6f7; --decoded-wash: #2c2140;
}
${tintRules}
* { box-sizing: border-box; }
[hidden] { display: none !important; }
body {
  margin: 0; height: 100vh; display: flex; flex-direction: column;
  background: var(--paper); color: var(--ink); font: 13px/1.4 system-ui, sans-serif;
}
:focus-visible { outline: 2px solid var(--accent); outline-offset: -2px; }

header { display: flex; flex-wrap: wrap; gap: 6px 10px; align-items: center; padding: 9px 14px; background: var(--panel); }
h1 { margin: 0; max-width: 40vw; font-size: 15px; overflow: hidden; text-overflow: ellipsis; white-space: nowrap; }
#summary { flex: 1; margin: 0; color: var(--quiet); white-space: nowrap; }
button, input {
  padding: 4px 10px; border: 1px solid var(--line); border-radius: 6px;
  background: var(--paper); color: inherit; font: inherit;
}
button { cursor: pointer; }
#find { width: 15em; }
#find[aria-invalid="true"] { background: var(--failure-wash); outline-color: var(--failure); }
#next-unread { border-color: var(--unread); background: var(--unread-wash); color: var(--unread-ink); }
#error {
  flex: none; max-height: 20vh; padding: 8px 14px; border: 0; border-radius: 0; overflow: auto; overflow-wrap: anywhere;
  background: var(--failure-wash); color: var(--failure); font-family: var(--mono); text-align: left;
}
#map { position: relative; flex: none; height: 10px; overflow: hidden; cursor: pointer; }
#map canvas { display: block; width: 100%; height: 100%; }
#map i { position: absolute; bottom: 0; height: 3px; min-width: 4px; background: var(--ink); }

main { flex: 1; display: flex; min-height: 0; font: 13px/${ROW_HEIGHT}px var(--mono); }
section { flex: 1; display: flex; flex-direction: column; min-width: 0; min-height: 0; }
#left { flex: none; border-right: 1px solid var(--line); }
.list { flex: 1; min-height: 0; overflow: hidden scroll; overflow-anchor: none; cursor: default; }
.list:focus-visible { outline: none; }
section:has(.list:focus-visible) > [aria-hidden] { box-shadow: inset 0 -2px var(--accent); color: var(--accent); }
.sheet { position: relative; overflow: clip; }
.rows { position: absolute; left: 0; right: 0; }
#ruler, #columns { display: flex; padding: 2px 0; border-bottom: 1px solid var(--line); color: var(--quiet); }
#columns { overflow: hidden scroll; scrollbar-color: transparent transparent; padding: 2px 14px; }
#columns span { width: 9ch; text-align: right; }
#columns :first-child { flex: 1; text-align: left; }

#layer {
  display: flex; gap: 6px; align-items: center; height: 30px; width: 0; min-width: 100%; padding: 0 14px;
  border-bottom: 1px solid var(--line); color: var(--quiet); font-family: system-ui, sans-serif;
}
#layer.inner { background: var(--decoded-wash); color: var(--decoded); }
#layer span { flex: 1; overflow: hidden; text-overflow: ellipsis; white-space: nowrap; }
#layer button { padding: 0 8px; border-color: var(--decoded); color: var(--decoded); line-height: 20px; white-space: nowrap; }
#hex .sheet { width: calc(15ch + var(--per-row) * 4ch); }
.text #hex .sheet { width: calc(13ch + var(--per-row) * 1.25ch); }
.row { display: flex; height: ${ROW_HEIGHT}px; white-space: pre; }
.offset { flex: none; width: 11ch; padding-left: 14px; color: var(--quiet); }
.bytes, .glyphs { flex: none; display: flex; }
.bytes { width: calc(var(--per-row) * 3ch + 2ch); }
.bytes > span { width: 3ch; text-align: center; }
.glyphs > span { width: 1ch; }
.text .bytes { display: none; }
.text .glyphs > span { width: 1.25ch; overflow: hidden; text-align: center; }
[data-at] { margin: 1px 0; line-height: ${ROW_HEIGHT - 2}px; background: hsl(var(--hue) var(--tint)); }
.bytes > .first { border-top-left-radius: 5px; border-bottom-left-radius: 5px; }
.bytes > .last { border-top-right-radius: 5px; border-bottom-right-radius: 5px; }
.framing { background: var(--line); }
.encoded { background: var(--decoded-wash); color: var(--decoded); font-style: italic; }
.outside { color: var(--quiet); }
.unread {
  background: repeating-linear-gradient(135deg, var(--unread-wash) 0 4px, var(--unread-stripe) 4px 8px);
  color: var(--unread-ink);
}
[data-at].selected { background: var(--accent); color: var(--on-accent); }
[data-at].unread.selected { background: var(--unread); color: #1c1400; }
[data-at].pointed { box-shadow: inset 0 2px var(--accent), inset 0 -2px var(--accent); }
[data-at].cursor { font-weight: bold; text-decoration: underline; text-underline-offset: 3px; }
#hex:focus-visible .cursor { outline: 2px solid var(--ink); z-index: 1; }
#hex [data-at].failure { background: var(--failure); color: var(--on-failure); font-weight: bold; }

.node {
  display: flex; align-items: center; height: ${ROW_HEIGHT}px; white-space: pre;
  padding: 0 14px 0 calc(8px + var(--depth) * 14px); user-select: none;
  background: repeating-linear-gradient(90deg, var(--line) 0 1px, transparent 1px 14px)
    17px 0 / max(0px, var(--depth) * 14px - 7px) 100% no-repeat;
}
.node.pointed { background-color: var(--panel); box-shadow: inset 3px 0 var(--accent); }
.node[aria-selected="true"] { background-color: var(--wash); }
.twisty, .swatch { flex: none; display: grid; place-items: center; width: 20px; height: 100%; }
.twisty { cursor: pointer; }
.twisty::before { content: ""; width: 7px; height: 9px; background: var(--quiet); clip-path: polygon(0 0, 100% 50%, 0 100%); }
[aria-expanded="true"] .twisty::before { rotate: 90deg; }
.swatch::before { content: ""; width: 9px; height: 9px; border-radius: 2px; background: hsl(var(--hue) var(--swatch)); }
.name { flex: none; max-width: 50%; overflow: hidden; text-overflow: ellipsis; }
.value { flex: 1; min-width: 0; margin-left: 1.5ch; overflow: hidden; text-overflow: ellipsis; }
.quiet, .other, .figure { color: var(--quiet); }
.number { color: var(--number); }
.string { color: var(--string); }
.figure { flex: none; min-width: 9ch; text-align: right; }
.figure.inner, .badge.decoded { color: var(--decoded); }
.badge {
  flex: none; margin-left: 1ch; padding: 0 6px; border: 1px solid; border-radius: 8px;
  color: var(--quiet); font: 11px/14px system-ui, sans-serif;
}
.badge.pointer { color: var(--accent); }
.badge.deferred { border-style: dashed; }
.failed .name, .failed .value { color: var(--failure); font-weight: bold; }
.failed .swatch::before { background: var(--failure); }

footer { flex: none; padding: 7px 14px; border-top: 1px solid var(--line); background: var(--panel); font: 13px/20px var(--mono); }
footer > div { height: 20px; overflow: hidden; text-overflow: ellipsis; white-space: pre; }
#place { margin-left: 2ch; color: var(--quiet); }
#readings { font-size: 12px; }
#readings i { margin-right: 1ch; color: var(--quiet); font-style: normal; }
#readings span { margin-right: 2ch; }

@media (max-width: 1000px) {
  main { flex-direction: column; }
  #left { flex: 1; border-right: 0; border-bottom: 1px solid var(--line); }
}
@media (forced-colors: active) {
  [data-at], .swatch, .twisty, .node[aria-selected="true"] { forced-color-adjust: none; }
}
`;
