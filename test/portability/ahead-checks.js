// What runs on the module that is compiled from ahead-grammar.js.
import { engineOf, formatError, parse, safeParse } from "nomkit";
import { parseStream } from "nomkit/stream";
import { encode } from "nomkit/write";
import numbers, { record, records } from "./ahead-grammar.compiled.js";

function refusalOf(value) {
  try {
    return encode(record, value);
  } catch (error) {
    return error.path;
  }
}

export async function checkAhead() {
  const values = Array.from({ length: 3000 }, (_, id) => ({ id, name: "né", tree: [[[]]] }));
  const areValues = (found) => JSON.stringify(found) === JSON.stringify(values);
  const bytes = encode(records, values);
  const streamed = [];
  for await (const one of parseStream(record, [bytes.subarray(0, 1001), bytes.subarray(1001)])) streamed.push(one);
  return {
    written: [...encode(record, values[300])],
    parsed: areValues(parse(records, bytes)),
    streamed: areValues(streamed),
    text: parse(numbers, "1.5·-2e3"),
    error: formatError(safeParse(record, Uint8Array.of(1, 2, 0xff, 0xff, 0)).error).split(":")[0],
    refusal: refusalOf({ ...values[0], id: -1 }),
    engine: engineOf(records),
  };
}
