// SNMP v1 (RFC 1157) and v2c (RFC 3416). With a schema, an ASN.1 tag is only a byte to match or to dispatch on.
// It does not check an error's status or index, an identifier's length, or that v1 avoids the types of v2c.
import {
  count,
  dispatch,
  enumOf,
  type Infer,
  map,
  type Parser,
  parse,
  preceded,
  string,
  struct,
  tag,
  tagged,
  u8,
  untilEnd,
  verify,
  within,
} from "nomkit";
import { integer, length, nothing, octetString, oid } from "./der/contents.js";

const ranged = (least: bigint, most: bigint): Parser<bigint> =>
  verify(integer, (number) => number >= least && number <= most, `an integer from ${least} to ${most}`);

const int32 = map(ranged(-(2n ** 31n), 2n ** 31n - 1n), Number, BigInt);
const uint32 = map(ranged(0n, 2n ** 32n - 1n), Number, BigInt);
const ipAddress = map(
  within(length, count(u8, 4)),
  (octets) => octets.join("."),
  (dotted) => dotted.split(".").map(Number),
);

const sequence = <T>(contents: Parser<T>): Parser<T> => preceded(tag([0x30]), within(length, contents));
const integerField = preceded(tag([0x02]), int32);
const oidField = preceded(tag([0x06]), oid);

export const objectValue = tagged(u8, {
  integer: [0x02, int32],
  octetString: [0x04, octetString],
  null: [0x05, nothing],
  oid: [0x06, oid],
  ipAddress: [0x40, ipAddress],
  counter: [0x41, uint32],
  gauge: [0x42, uint32],
  timeTicks: [0x43, uint32],
  opaque: [0x44, octetString],
  counter64: [0x46, ranged(0n, 2n ** 64n - 1n)],
  noSuchObject: [0x80, nothing],
  noSuchInstance: [0x81, nothing],
  endOfMibView: [0x82, nothing],
});

const bindings = sequence(untilEnd(sequence(struct({ name: oidField, value: objectValue }))));

const pdu = within(
  length,
  struct({ requestId: integerField, errorStatus: integerField, errorIndex: integerField, bindings }),
);

const bulkPdu = within(
  length,
  struct({ requestId: integerField, nonRepeaters: integerField, maxRepetitions: integerField, bindings }),
);

const trapPdu = within(
  length,
  struct({
    enterprise: oidField,
    agentAddress: preceded(tag([0x40]), ipAddress),
    genericTrap: enumOf(integerField, [
      "coldStart",
      "warmStart",
      "linkDown",
      "linkUp",
      "authenticationFailure",
      "egpNeighborLoss",
      "enterpriseSpecific",
    ]),
    specificTrap: integerField,
    timeStamp: preceded(tag([0x43]), uint32),
    bindings,
  }),
);

const inBothVersions = {
  getRequest: [0xa0, pdu],
  getNextRequest: [0xa1, pdu],
  response: [0xa2, pdu],
  setRequest: [0xa3, pdu],
} as const;

const v1 = tagged(u8, { ...inBothVersions, trap: [0xa4, trapPdu] });
const v2c = tagged(u8, {
  ...inBothVersions,
  getBulkRequest: [0xa5, bulkPdu],
  informRequest: [0xa6, pdu],
  trapV2: [0xa7, pdu],
  report: [0xa8, pdu],
});

export const snmpMessage = sequence(
  struct({
    version: enumOf(integerField, { v1: 0, v2c: 1 }),
    community: preceded(tag([0x04]), string(length, "latin1")),
  }).extend(({ version }) => ({ pdu: dispatch(version, { v1, v2c }) })),
);

export const grammar = snmpMessage;
export const read = (bytes: Uint8Array): Infer<typeof snmpMessage> => parse(grammar, bytes);
