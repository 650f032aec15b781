// The message of a Solana transaction, in the legacy format or in version 0.
// It checks the encoding only: not signatures, the size limit, or that counts and indexes fit the accounts.
import {
  count,
  dispatch,
  type Infer,
  map,
  type Parser,
  parse,
  peek,
  preceded,
  recognize,
  scaled,
  struct,
  success,
  take,
  u8,
  varU32,
  verify,
} from "nomkit";

const isShortest = (bytes: Uint8Array): boolean => bytes.length === 1 || bytes.at(-1) !== 0;

/** LEB128 of up to 16 bits. Padding is refused, because signed bytes must have one spelling. */
export const compactU16: Parser<number> = preceded(
  peek(verify(recognize(varU32), isShortest, "a length without padding")),
  verify(varU32, (length) => length <= 0xffff, "a length of at most 65535"),
);

const list = <T>(item: Parser<T>): Parser<T[]> => count(item, compactU16);
const address = take(32);

export const instruction = struct({ programIdIndex: u8, accountIndexes: list(u8), data: take(compactU16) });

export const addressTableLookup = struct({ accountKey: address, writableIndexes: list(u8), readonlyIndexes: list(u8) });

const commonFields = {
  header: struct({ requiredSignatures: u8, readonlySignedAccounts: u8, readonlyUnsignedAccounts: u8 }),
  accountKeys: list(address),
  recentBlockhash: take(32),
  instructions: list(instruction),
};

export const legacyMessage = struct({ version: success("legacy"), ...commonFields });

const version = scaled(u8, { offset: -0x80 });

export const versionedMessage = struct({
  version: verify(version, (number): number is 0 => number === 0, "message version 0"),
  ...commonFields,
  addressTableLookups: list(addressTableLookup),
});

/** A set high bit marks a version prefix. Otherwise that byte is already the header's first, so it is only peeked. */
const isVersioned = peek(map(u8, (first) => first >= 0x80));

export const message = dispatch(isVersioned, { false: legacyMessage, true: versionedMessage });

export type Message = Infer<typeof message>;

export const transaction = struct({ signatures: list(take(64)), message });

export const grammar: Parser<Message> = message;

export const read = (bytes: Uint8Array): Message => parse(grammar, bytes);
