import { createHash } from "node:crypto";
import { parse } from "nomkit";
import { checkLaws } from "nomkit/testing";
import { encode } from "nomkit/write";
import { expect, test } from "vitest";
import { block, blockHash, compactSize, grammar, merkleRoot, read, transaction, txid } from "../../examples/bitcoin.js";
import { fails, hex, utf8 } from "../support/kit.js";

const join = (...parts) => Uint8Array.from(parts.flatMap((part) => [...part]));
const sha256 = (bytes) => createHash("sha256").update(bytes).digest();
const hash256 = (...parts) => sha256(sha256(join(...parts)));
const idOf = (digest) => Buffer.from(digest).reverse().toString("hex");

function envelope(command, payload) {
  const size = [payload.length & 255, payload.length >> 8, 0, 0];
  return join(hex("f9beb4d9"), utf8(command.padEnd(12, "\0")), size, hash256(payload).subarray(0, 4), payload);
}

const genesis = join(
  hex(`01000000 ${"00".repeat(32)} 3ba3edfd7a7b12b27ac72c3e67768f617fc81bc3888a51323a9fb8aa4b1e5e4a`),
  hex(`29ab5f49 ffff001d 1dac2b7c 01 01000000 01 ${"00".repeat(32)} ffffffff 4d 04ffff001d010445`),
  utf8("The Times 03/Jan/2009 Chancellor on brink of second bailout for banks"),
  hex("ffffffff 01 00f2052a01000000 43 41 04678afdb0fe5548271967f1a67130b7105cd6a828e03909a67962e0ea1f61de"),
  hex("b649f6bc3f4cef38c4f35504e51ec112de5c384df7ba0b8d578a4c702b6bf11d5f ac 00000000"),
);

const spend = `01 ${"11".repeat(31)}22 03000000 00 feffffff 01 e803000000000000 01 51`;
const legacy = hex(`02000000 ${spend} 07000000`);
const segwit = hex(`02000000 0001 ${spend} 02 00 02abcd 07000000`);

const peer = (last, port) => `0100000000000000 00000000000000000000ffffc00002${last} ${port}`;
const greeting = join(
  hex(`80110100 0904000000000000 00f1536500000000 ${peer("01", "208d")} ${peer("02", "479d")} efcdab8967452301 0c`),
  utf8("/nomkit:1.0/"),
  hex("00350c00 01"),
);

test("reads the genesis block", () => {
  const { header, transactions } = parse(block, genesis);
  expect(blockHash(header)).toBe("000000000019d6689c085ae165831e934ff763ae46a2a6c172b3f1b60a8ce26f");
  expect(header).toMatchObject({ version: 1, time: 1231006505, bits: 0x1d00ffff, nonce: 2083236893 });
  expect(transactions[0].outputs[0].satoshis).toBe(5_000_000_000n);
  expect(merkleRoot(transactions.map(txid))).toBe(header.merkleRoot);
});

test("reads witnesses, and leaves them out of the id", () => {
  const fields = parse(transaction, segwit);
  expect(fields).toEqual({
    version: 2,
    inputs: [{ txid: `22${"11".repeat(31)}`, index: 3, script: hex(""), sequence: 0xfffffffe }],
    outputs: [{ satoshis: 1000n, script: hex("51") }],
    witnesses: [[hex(""), hex("abcd")]],
    lockTime: 7,
  });
  expect(parse(transaction, legacy)).toEqual({ ...fields, witnesses: undefined });
  expect(txid(fields)).toBe(idOf(hash256(legacy)));
});

test("refuses an unknown segwit flag, and a segwit form without a witness", () => {
  fails(() => parse(transaction, segwit.with(5, 2)), { path: ["_segwit"] });
  fails(() => parse(transaction, hex(`02000000 0001 ${spend} 00 07000000`)), { path: ["witnesses"] });
});

test("the Merkle tree pairs an odd id with itself", () => {
  const [a, b, c] = [1, 2, 3].map((byte) => hash256([byte]));
  expect(merkleRoot([a, b, c].map(idOf))).toBe(idOf(hash256(hash256(a, b), hash256(c, c))));
});

test.each([
  ["fc", 252],
  ["fd fd00", 253],
  ["fd ffff", 0xffff],
  ["fe 00000100", 0x10000],
  ["ff 0000000001000000", 2 ** 32],
])("the compact size %s is %d", (digits, size) => {
  expect(parse(compactSize, hex(digits))).toBe(size);
  expect(encode(compactSize, size)).toEqual(hex(digits));
});

test.each(["fd fc00", "fe ffff0000", "ff ffffffff00000000"])("refuses the padded size %s", (digits) => {
  expect(fails(() => parse(compactSize, hex(digits))).message).toMatch(/shortest/);
});

test("reads a version message, with or without the relay flag", () => {
  const payload = {
    version: 70016,
    services: 0x409n,
    timestamp: 1_700_000_000n,
    receiver: { services: 1n, ip: hex("00000000000000000000ffffc0000201"), port: 8333 },
    sender: { services: 1n, ip: hex("00000000000000000000ffffc0000202"), port: 18333 },
    nonce: 0x0123456789abcdefn,
    userAgent: "/nomkit:1.0/",
    startHeight: 800_000,
    relay: true,
  };
  expect(read(envelope("version", greeting))).toEqual({ network: "mainnet", command: "version", payload });
  expect(read(envelope("version", greeting.subarray(0, -1))).payload).toEqual({ ...payload, relay: undefined });
});

test("the command chooses the payload", () => {
  expect(read(hex("f9beb4d9 76657261636b000000000000 00000000 5df6e0e2"))).toEqual({
    network: "mainnet",
    command: "verack",
  });
  expect(read(envelope("block", genesis)).payload).toEqual(read(genesis));
  expect(read(envelope("feefilter", hex("e803000000000000"))).payload).toEqual(hex("e803000000000000"));
});

test("refuses a payload that does not match its checksum", () => {
  const error = fails(() => read(envelope("version", greeting).with(24, 0)), { path: ["payload"] });
  expect(error.message).toMatch(/checksum/);
});

const examples = [genesis, envelope("version", greeting), envelope("tx", segwit), envelope("verack", [])];

test("refuses input cut anywhere, and a count that cannot fit", () => {
  for (const bytes of examples) {
    for (let end = 0; end < bytes.length; end++) fails(() => read(bytes.subarray(0, end)), { kind: "mismatch" });
  }
  fails(() => read(join(genesis.subarray(0, 80), hex("fe ffffffff"))), { path: ["transactions", 0, "version"] });
});

test("writes blocks and messages back", () => {
  for (const bytes of examples) expect(encode(grammar, read(bytes))).toEqual(bytes);
});

test("obeys the laws", () => checkLaws(grammar, { examples, seed: 1 }));

test("a version message may go on after its last known field", () => {
  const known = read(envelope("version", greeting));
  expect(read(envelope("version", join(greeting, hex("aabb"))))).toStrictEqual(known);
  expect(read(envelope("version", greeting.with(-1, 2)))).toStrictEqual(known);
});

test.each(["verack\0junk", "ver\x01ack", "veräck"])("refuses the command %j", (command) => {
  fails(() => read(envelope(command, [])), { offset: 4, path: ["command"] });
});
