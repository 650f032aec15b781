export { fieldNames } from "./field-names.js";
export { formatHex, type HexOptions } from "./format-hex.js";
export { formatHtml, type HtmlOptions } from "./format-html.js";
export { inspect } from "./inspect.js";
export type { BitSpan, Field, Report, Span } from "./report.js";
