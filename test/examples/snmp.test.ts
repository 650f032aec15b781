import { parse } from "nomkit";
import { checkLaws } from "nomkit/testing";
import { encode } from "nomkit/write";
import { expect, test } from "vitest";
import { read as readTree } from "../../examples/der.js";
import { grammar, objectValue, read } from "../../examples/snmp.js";
import { fails, hex } from "../support/kit.js";

const tlv = (tag, contents) => `${tag} ${hex(contents).length.toString(16).padStart(2, "0")} ${contents}`;
const message = (version, pdu) => hex(tlv("30", `0201${version} 0403 6c6162 ${pdu}`));
const ifInOctets = (value) => tlv("30", tlv("30", `060a 2b060102010202010a03 ${value}`));
const name = "1.3.6.1.2.1.2.2.1.10.3";

const response = message("01", tlv("a2", `02021234 020100 020100 ${ifInOctets("4105 00ffffffff")}`));
const bulkPdu = tlv("a5", `020107 020100 02010a ${ifInOctets("0500")}`);
const trapPdu = tlv("a4", "0608 2b0601040181fd59 4004 c0000209 020102 020100 4302 1770 3000");
const examples = [response, message("01", bulkPdu), message("00", trapPdu)];

test("reads a response with a counter", () => {
  const bindings = [{ name, value: { type: "counter", value: 2 ** 32 - 1 } }];
  expect(read(response)).toEqual({
    version: "v2c",
    community: "lab",
    pdu: { type: "response", value: { requestId: 0x1234, errorStatus: 0, errorIndex: 0, bindings } },
  });
  expect(readTree(response).value[2].tag).toEqual({ class: "context", constructed: true, number: 2 });
});

test("the version decides which PDUs exist", () => {
  expect(read(message("01", bulkPdu)).pdu).toMatchObject({ type: "getBulkRequest", value: { maxRepetitions: 10 } });
  expect(read(message("00", trapPdu)).pdu.value).toEqual({
    enterprise: "1.3.6.1.4.1.32473",
    agentAddress: "192.0.2.9",
    genericTrap: "linkDown",
    specificTrap: 0,
    timeStamp: 6000,
    bindings: [],
  });
  fails(() => read(message("00", bulkPdu)), { path: ["pdu"] });
  fails(() => read(message("01", trapPdu)), { path: ["pdu"] });
  fails(() => read(message("03", bulkPdu)), { path: ["version"] });
});

test.each([
  ["02 01 fe", "integer", -2],
  ["42 82 0001 2a", "gauge", 42],
  ["43 02 0100", "timeTicks", 256],
  ["46 09 00ffffffffffffffff", "counter64", 2n ** 64n - 1n],
  ["82 00", "endOfMibView", null],
])("reads %s as %s", (digits, type, value) => {
  expect(parse(objectValue, hex(digits))).toEqual({ type, value });
});

test.each(["41 01 ff", "41 05 0100000000", "40 03 c00002", "45 00"])("refuses the value %s", (digits) => {
  fails(() => parse(objectValue, hex(digits)), { kind: "mismatch" });
});

test("refuses a message cut anywhere", () => {
  for (let end = 0; end < response.length; end++) fails(() => read(response.subarray(0, end)), { kind: "mismatch" });
});

test("writes messages back", () => {
  for (const bytes of examples) expect(encode(grammar, read(bytes))).toEqual(bytes);
});

test("obeys the laws", () => checkLaws(grammar, { examples, seed: 1 }));
