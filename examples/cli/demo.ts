import { readFileSync } from "node:fs";
import { configure, engineOf, formatError, safeParse } from "nomkit";
import { toJson } from "../../src/cli/json.js";
import * as taggedPayloads from "../tagged-payloads.js";
import * as uuidRecords from "../uuid-records.js";
import * as varints from "../varints.js";

const examples = { "uuid-records": uuidRecords, varints, "tagged-payloads": taggedPayloads };

const sample = (name: string): Uint8Array => readFileSync(new URL(`../samples/${name}.bin`, import.meta.url));

/** Reads the three sample files, and then one of them cut short. */
export function demo(): void {
  // Left alone, a parser is compiled only once it is hot, and these files are too small for that.
  configure({ compile: "always" });
  for (const [name, { read, grammar }] of Object.entries(examples)) {
    const bytes = sample(name);
    const records = read(bytes);
    console.log(`${name}: examples/samples/${name}.bin, ${bytes.length} bytes, ${engineOf(grammar)} engine`);
    for (const record of records) console.log(`  ${toJson(record, 0)}`);
    console.log();
  }

  const result = safeParse(taggedPayloads.grammar, sample("tagged-payloads").subarray(0, -2));
  console.log("A failure: tagged-payloads.bin without its last two bytes");
  console.log(result.ok ? toJson(result.value) : formatError(result.error));
  console.log("\nRead a file of your own with: npm start -- <example> <file> [--hex] [--html out.html]");
}
