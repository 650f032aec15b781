// Bitcoin: the peer-to-peer envelope, the `version` message, and blocks with segregated witness (BIP 144).
// It checks the encoding and a message's checksum, but no consensus rule: not proof of work, the Merkle root, scripts,
// amounts or limits on size.
import { createHash } from "node:crypto";
import {
  alt,
  beU16,
  beU32,
  checksummed,
  cond,
  count,
  dispatch,
  each,
  enumOf,
  eof,
  type Infer,
  leI32,
  leI64,
  leU16,
  leU32,
  leU64,
  map,
  mapOpt,
  not,
  opt,
  parse,
  preceded,
  rest,
  string,
  struct,
  tag,
  take,
  u8,
  value,
  verify,
  within,
} from "nomkit";
import { encode } from "nomkit/write";

const sha256 = (bytes: Uint8Array): Uint8Array => createHash("sha256").update(bytes).digest();
const hash256 = (bytes: Uint8Array): Uint8Array => sha256(sha256(bytes));

// People write a hash with its last byte first.
const toId = (bytes: Uint8Array): string => Buffer.from(bytes).reverse().toString("hex");
const fromId = (id: string): Uint8Array => Buffer.from(id, "hex").reverse();
const hash = map(take(32), toId, fromId);

const SHORTEST = "the shortest form of a size";
const safeU64 = mapOpt(leU64, (size) => (size < 2n ** 53n ? Number(size) : undefined), BigInt);

/** A size in 1, 3, 5 or 9 bytes. Each size has one valid form, or a transaction would have several ids. */
export const compactSize = alt(
  verify(u8, (size) => size < 0xfd, "a size below 253"),
  preceded(
    tag([0xfd]),
    verify(leU16, (size) => size >= 0xfd, SHORTEST),
  ),
  preceded(
    tag([0xfe]),
    verify(leU32, (size) => size > 0xffff, SHORTEST),
  ),
  preceded(
    tag([0xff]),
    verify(safeU64, (size) => size > 0xffff_ffff, SHORTEST),
  ),
);

export const input = struct({ txid: hash, index: leU32, script: take(compactSize), sequence: leU32 });
export const output = struct({ satoshis: leI64, script: take(compactSize) });
export const witness = count(take(compactSize), compactSize);

/** A zero where the count of inputs belongs marks the segwit form, which adds one witness for each input. */
export const transaction = struct({
  version: leI32,
  _segwit: alt(value(true, tag([0, 1])), value(false, not(tag([0])))),
  inputs: count(input, compactSize),
  outputs: count(output, compactSize),
}).extend(({ _segwit, inputs }) => ({
  witnesses: cond(
    _segwit,
    verify(
      each(inputs, () => witness),
      (all) => all.some((items) => items.length > 0),
      "a witness that is not empty",
    ),
  ),
  lockTime: leU32,
}));

export const blockHeader = struct({
  version: leI32,
  previousBlock: hash,
  merkleRoot: hash,
  time: leU32,
  bits: leU32,
  nonce: leU32,
});

export const block = struct({ header: blockHeader, transactions: count(transaction, compactSize) });

const address = struct({ services: leU64, ip: take(16), port: beU16 });

export const version = struct({
  version: leI32,
  services: leU64,
  timestamp: leI64,
  receiver: address,
  sender: address,
  nonce: leU64,
  userAgent: string(compactSize),
  startHeight: leI32,
  relay: opt(map(u8, (byte) => byte !== 0, Number)),
  // A newer peer may send more fields.
  _later: rest,
});

export const network = enumOf(beU32, {
  mainnet: 0xf9beb4d9,
  testnet3: 0x0b110907,
  testnet4: 0x1c163f28,
  signet: 0x0a03cf40,
  regtest: 0xfabfb5da,
});

const commandName = map(
  verify(string(12, "latin1"), (field) => /^[ -~]*\0*$/.test(field), "a command in ASCII, padded with NULs only"),
  (field) => field.replaceAll("\0", ""),
  (name) => name.padEnd(12, "\0"),
);

/** The payload of a command that is not listed here stays as bytes. */
export const message = struct({ network, command: commandName, _length: leU32 }).extend(({ command, _length }) => ({
  payload: checksummed(
    within(_length, dispatch(command, { version, verack: eof, block, tx: transaction }, rest)),
    take(4),
    (bytes) => hash256(bytes).subarray(0, 4),
    { before: true },
  ),
}));

/** A transaction's id is the hash of its form without witnesses. */
export const txid = (fields: Infer<typeof transaction>): string =>
  toId(hash256(encode(transaction, { ...fields, witnesses: undefined })));

export const blockHash = (header: Infer<typeof blockHeader>): string => toId(hash256(encode(blockHeader, header)));

/** Hashes ids in pairs until one is left. An odd one out is paired with itself. */
export function merkleRoot(ids: string[]): string {
  if (ids.length <= 1) return ids[0] ?? "00".repeat(32);
  const parents: string[] = [];
  for (let left = 0; left < ids.length; left += 2) {
    const children = [ids[left], ids[left + 1] ?? ids[left]];
    parents.push(toId(hash256(Buffer.concat(children.map(fromId)))));
  }
  return merkleRoot(parents);
}

// Without `not`, a damaged message would get a second chance as a block.
export const grammar = alt(message, preceded(not(network), block));
export const read = (bytes: Uint8Array): Infer<typeof grammar> => parse(grammar, bytes);
