import { parse } from "nomkit";
import { checkLaws } from "nomkit/testing";
import { encode } from "nomkit/write";
import { expect, test } from "vitest";
import { compactU16, grammar, read, transaction } from "../../examples/solana.js";
import { fails, hex } from "../support/kit.js";

test.each([
  ["00", 0],
  ["7f", 127],
  ["8001", 128],
  ["ff7f", 16383],
  ["808001", 16384],
  ["ffff03", 65535],
])("the compact u16 %s is %i", (digits, value) => {
  expect(parse(compactU16, hex(digits))).toBe(value);
});

test.each(["8000", "ff8000", "808004", "80808001", "80"])("%s is not a compact u16", (digits) => {
  fails(() => parse(compactU16, hex(digits)), { kind: "mismatch", offset: 0 });
});

const key = (byte) => byte.repeat(32);
const legacy = `01 00 01  02 ${key("aa")} ${key("bb")}  ${key("cc")}  01 01 0100 02beef`;
const versioned = `80 ${legacy}  01 ${key("dd")} 020405 00`;
const common = {
  header: { requiredSignatures: 1, readonlySignedAccounts: 0, readonlyUnsignedAccounts: 1 },
  accountKeys: [hex(key("aa")), hex(key("bb"))],
  recentBlockhash: hex(key("cc")),
  instructions: [{ programIdIndex: 1, accountIndexes: [0], data: hex("beef") }],
};

test("the first byte tells a legacy message from a versioned one", () => {
  expect(read(hex(legacy))).toEqual({ version: "legacy", ...common });
  expect(read(hex(versioned))).toEqual({
    version: 0,
    ...common,
    addressTableLookups: [{ accountKey: hex(key("dd")), writableIndexes: [4, 5], readonlyIndexes: [] }],
  });
});

test("a transaction is signatures and then a message", () => {
  expect(parse(transaction, hex(`01 ${key("eeee")} ${legacy}`))).toEqual({
    signatures: [hex(key("eeee"))],
    message: { version: "legacy", ...common },
  });
});

test("refuses another version, and a message cut short", () => {
  fails(() => read(hex(`81 ${legacy} 00`)), { offset: 0, path: ["version"], expected: ["message version 0"] });
  const bytes = hex(versioned);
  for (let end = 0; end < bytes.length; end++) fails(() => read(bytes.subarray(0, end)), { kind: "mismatch" });
});

test.each([legacy, versioned])("writes message %# back", (digits) => {
  expect(encode(grammar, read(hex(digits)))).toEqual(hex(digits));
});

test("obeys the laws", () => {
  checkLaws(grammar, { examples: [hex(legacy), hex(versioned)], seed: 1 });
});
