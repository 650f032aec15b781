// A request in Kafka's wire protocol. From a version that differs by API, requests are "flexible": their strings and
// arrays have varint lengths, and their structures end in tagged fields.
// It does not check that an API key or version exists, nor the limit of 32,767 bytes on a compact string.
import {
  alt,
  beI16,
  beI32,
  beI64,
  cond,
  count,
  derive,
  dispatch,
  type Infer,
  i8,
  map,
  type Parser,
  parse,
  type Ref,
  rest,
  scaled,
  string,
  struct,
  tag,
  take,
  u8,
  value,
  varU32,
  verify,
  within,
} from "nomkit";

/** A compact length is stored plus one, which leaves 0 for null. */
const notNull = verify(varU32, (stored) => stored > 0, "a length, not null");
const compactLength = scaled(notNull, { offset: -1 });

export const plainString: Parser<string> = string(beI16);
export const nullableString: Parser<string | null> = alt(value(null, tag([0xff, 0xff])), plainString);
export const compactString: Parser<string> = string(compactLength);
export const compactNullableString: Parser<string | null> = alt(value(null, tag([0])), compactString);

const stringFor = (flexible: Ref<boolean>): Parser<string> =>
  dispatch(flexible, { false: plainString, true: compactString });
const nullableStringFor = (flexible: Ref<boolean>): Parser<string | null> =>
  dispatch(flexible, { false: nullableString, true: compactNullableString });

/** Any byte but 0 is true. */
const boolean = map(u8, (byte) => byte !== 0, Number);

export const taggedFields = verify(
  count(struct({ tag: varU32, data: take(varU32) }), varU32),
  (fields) => fields.every((field, index) => index === 0 || field.tag > fields[index - 1].tag),
  "tagged fields in strictly ascending order",
);

const NEVER = Number.POSITIVE_INFINITY;

/** The first flexible version of each API, by its key. Those after the last one here have always been flexible. */
// biome-ignore format: ten keys to a row
const FIRST_FLEXIBLE = [
  9, 12, 6, 9, 4, 2, 6, 3, 8, 6,
  3, 6, 4, 4, 4, 5, 3, NEVER, 3, 5,
  4, 2, 2, 4, 3, 3, 3, 1, 3, 2,
  2, 2, 4, 2, 2, 2, 2, 2, 2, 2,
  2, 2, 2, 2, 1, 0, 0, NEVER, 1, 1,
  0, 0, 0, 1, 1,
];

const isFlexible = (apiKey: number, apiVersion: number): boolean => apiVersion >= (FIRST_FLEXIBLE[apiKey] ?? 0);

/** Version 0 of ControlledShutdown is older than the client id. */
const hasClientId = (apiKey: number, apiVersion: number): boolean => apiKey !== 7 || apiVersion !== 0;

const notNegative = verify(beI16, (n) => n >= 0, "0 or more");

export const requestHeader = struct({ apiKey: notNegative, apiVersion: notNegative, correlationId: beI32 }).extend(
  ({ apiKey, apiVersion }) => ({
    // Never compact: a broker must be able to read it in a version that it does not know.
    clientId: cond(derive([apiKey, apiVersion], hasClientId), nullableString),
    headerTags: cond(derive([apiKey, apiVersion], isFlexible), taggedFields),
  }),
);

/** Three APIs that use all four forms of string between them. The body of any other stays as bytes. */
export const request = requestHeader.extend(({ apiKey, apiVersion }) => {
  const flexible = derive([apiKey, apiVersion], isFlexible);
  const versions = <T>(first: number, last: number, field: Parser<T>): Parser<T | undefined> =>
    cond(
      apiVersion.map((version) => version >= first && version <= last),
      field,
    );
  const since = <T>(first: number, field: Parser<T>): Parser<T | undefined> => versions(first, NEVER, field);
  const tags = cond(flexible, taggedFields);

  const findCoordinator = struct({
    key: versions(0, 3, stringFor(flexible)),
    keyType: since(1, i8),
    coordinatorKeys: since(4, count(compactString, compactLength)),
    tags,
  });
  const apiVersions = struct({
    clientSoftwareName: since(3, compactString),
    clientSoftwareVersion: since(3, compactString),
    tags,
  });
  const initProducerId = struct({
    transactionalId: nullableStringFor(flexible),
    transactionTimeoutMs: beI32,
    producerId: since(3, beI64),
    producerEpoch: since(3, beI16),
    enableTwoPhaseCommit: since(6, boolean),
    keepPreparedTransaction: since(6, boolean),
    tags,
  });
  return { body: dispatch(apiKey, { 10: findCoordinator, 18: apiVersions, 22: initProducerId }, rest) };
});

export type Request = Infer<typeof request>;

/** A request as it is sent: its size comes first. */
export const grammar: Parser<Request> = within(beI32, request);

export const read = (bytes: Uint8Array): Request => parse(grammar, bytes);
