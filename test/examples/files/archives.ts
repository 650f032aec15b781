import { encode } from "nomkit/write";
import { HAS_DESCRIPTOR, IS_UTF8, zip } from "../../../examples/zip.js";
import { utf8 } from "../../support/bytes.js";
import { onEngine } from "../../support/cases.js";

export const entry = (name: string, text: string, changes = {}) => ({
  ...{ madeBy: 20, version: 20, flags: IS_UTF8, method: "deflated", modified: 0x21_0000, name },
  ...{ internalAttributes: 0, externalAttributes: 0, extra: [], comment: "", size: text.length, data: utf8(text) },
  ...changes,
});
// Writing reads back, which must not compile the grammar before a test has chosen its engine.
export const archive = onEngine("never", () =>
  encode(zip, {
    comment: "ü",
    entries: [
      entry("ü", "one", { flags: 0, method: "stored", comment: "╔" }),
      entry("ü2", "two", { flags: IS_UTF8 | HAS_DESCRIPTOR }),
    ],
  }),
);
