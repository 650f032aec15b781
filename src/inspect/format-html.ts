import { escapeControls, plural } from "../core/describe.js";
import { pageDataOf } from "./page/data.js";
import { SCRIPT } from "./page/script.js";
import { STYLE } from "./page/style.js";
import { summaryOf } from "./preview.js";
import { checkReport, type Report } from "./report.js";

/**
 * How `formatHtml` draws.
 *
 * @example
 * const options: HtmlOptions = { title: "capture.bin" };
 */
export interface HtmlOptions {
  /** The page's title and heading, such as the name of the file. */
  title?: string;
}

const POLICY = "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'; img-src data:";

const escapeHtml = (text: string): string =>
  escapeControls(text).replace(/[&<>"']/g, (char) => `&#${char.charCodeAt(0)};`);

/** Without `<`, nothing in the data can end its script element. */
const embed = (data: unknown): string => JSON.stringify(data).replaceAll("<", "\\u003c");

/**
 * Draws a report as one page that needs no network: a hex view beside the tree of fields. The page holds the whole
 * input. Text from the input, and names, are never read as markup.
 *
 * @example
 * writeFileSync("capture.html", formatHtml(inspect(packet, bytes), { title: "capture.bin" }));
 */
export function formatHtml(report: Report, { title = "nomkit inspect" }: HtmlOptions = {}): string {
  checkReport("formatHtml", report);
  const { error, unread } = report;
  const data = pageDataOf(report);
  const faults = Object.values(data.faults);
  const failure =
    error?.message ??
    (faults.length > 0 ? `${plural(faults.length, "deferred part")} cannot be loaded: ${faults[0].message}` : "");
  const heading = escapeHtml(String(title));
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${POLICY}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>${heading}</title>
<style>${STYLE}</style>
</head>
<body>
<header>
  <h1>${heading}</h1>
  <p id="summary">${summaryOf(report)}</p>
  <button id="next-unread" title="Key: u"${unread.length > 0 ? "" : " hidden"}>Next unread</button>
  <input id="find" type="search" placeholder="Name, value or @offset" aria-label="Find a name, a value or an @offset"
    title="Key: /. Enter finds the next." spellcheck="false" autocomplete="off">
  <button id="theme">Light / dark</button>
</header>
<button id="error" title="Go to the failure. Key: e"${failure ? "" : " hidden"}>${escapeHtml(failure)}</button>
<div id="map" aria-hidden="true"><canvas height="1"></canvas><i></i></div>
<noscript>This page needs JavaScript to draw the input.</noscript>
<main>
  <section id="left">
    <div id="layer"${data.layers.length > 1 ? "" : " hidden"}>
      <span id="layer-name"></span>
      <button id="enter" title="Key: d" hidden>Show decoded</button>
      <button id="leave" title="Key: b" hidden>Back</button>
    </div>
    <div id="ruler" aria-hidden="true"></div>
    <div id="hex" class="list" tabindex="0" role="application" aria-label="Input. Arrow keys move through it."></div>
  </section>
  <section>
    <div id="columns" aria-hidden="true"><span>field</span><span>offset</span><span>size</span></div>
    <div id="tree" class="list" tabindex="0" role="tree" aria-label="Fields"></div>
  </section>
</main>
<footer>
  <div role="status"><b id="path"></b><span id="place"></span></div>
  <div id="value"></div>
  <div id="readings"></div>
</footer>
<script id="report" type="application/json">${embed(data)}</script>
<script type="module">${SCRIPT}</script>
</body>
</html>
`;
}
