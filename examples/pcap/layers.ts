// Ethernet, IPv4 (RFC 791), IPv6 (RFC 8200), UDP (RFC 768) and TCP (RFC 9293).
// A layer that is unknown, or whose header is snapped or damaged, stays as bytes.
// Options and the checksums of UDP and TCP are not checked, and IPv6's extension headers stay as bytes.
import {
  allConsuming,
  alt,
  beU16,
  bits,
  count,
  derive,
  dispatch,
  type Infer,
  many,
  map,
  type Parser,
  preceded,
  type Ref,
  rest,
  restLen,
  struct,
  success,
  tag,
  take,
  u8,
  verify,
  within,
} from "nomkit";
import * as bit from "nomkit/bits";
import { internetChecksum } from "nomkit/codecs";

const orBytes = <T>(layer: Parser<T>): Parser<T | Uint8Array> => alt(layer, rest);

/** An address as text: its parts in one radix, between separators. */
function address(parts: Parser<number[]>, separator: string, radix: number, digits = 1): Parser<string> {
  return map(
    parts,
    (numbers) => numbers.map((number) => number.toString(radix).padStart(digits, "0")).join(separator),
    (text) => text.split(separator).map((part) => Number.parseInt(part, radix)),
  );
}

const macAddress = address(count(u8, 6), ":", 16, 2);
const ipv4Address = address(count(u8, 4), ".", 10);
const ipv6Address = address(count(beU16, 8), ":", 16);

/** IPv4 and TCP count their header in words of four bytes. What follows the first five is options. */
const headerWords = verify(bit.take(4), (words) => words >= 5, "a header of at least 5 words");
const options = (words: Ref<number>): Parser<Uint8Array> =>
  take(
    words.map(
      (all) => (all - 5) * 4,
      (size) => size / 4 + 5,
    ),
  );

export const udp = struct({
  layer: success("udp"),
  sourcePort: beU16,
  destinationPort: beU16,
  length: beU16,
  checksum: beU16,
  _captured: restLen,
}).extend(({ length, _captured }) => ({
  payload: take(derive([length, _captured], (size, captured) => Math.min(size - 8, captured))),
}));

export const tcp = bits(
  struct({
    layer: success("tcp"),
    sourcePort: bit.take(16),
    destinationPort: bit.take(16),
    sequence: bit.take(32),
    acknowledgment: bit.take(32),
    _words: headerWords,
    reserved: bit.take(4),
    flags: struct({
      cwr: bit.bool,
      ece: bit.bool,
      urg: bit.bool,
      ack: bit.bool,
      psh: bit.bool,
      rst: bit.bool,
      syn: bit.bool,
      fin: bit.bool,
    }),
    window: bit.take(16),
    checksum: bit.take(16),
    urgentPointer: bit.take(16),
  }).extend(({ _words }) => ({ options: bit.bytes(options(_words)), payload: bit.bytes(rest) })),
);

type Transport = Infer<typeof tcp> | Infer<typeof udp> | Uint8Array;

/** The payload of an IP packet: as much of `size` as the capture kept. */
function transport(protocol: Ref<number | "fragment">, size: Ref<number>, captured: Ref<number>): Parser<Transport> {
  const segment = allConsuming(dispatch(protocol, { 6: tcp, 17: udp }));
  return within(derive([size, captured], Math.min), orBytes(segment));
}

const beforeChecksum = {
  _version: bit.tag(4, 4),
  _words: headerWords,
  dscp: bit.take(6),
  ecn: bit.take(2),
  totalLength: bit.take(16),
  identification: bit.take(16),
  _reserved: bit.take(1),
  dontFragment: bit.bool,
  moreFragments: bit.bool,
  fragmentOffset: bit.take(13),
  timeToLive: bit.take(8),
  protocol: bit.take(8),
};
const addresses = { source: bit.bytes(ipv4Address), destination: bit.bytes(ipv4Address) };
const withOptions = ({ _words }: { _words: Ref<number> }) => ({ options: bit.bytes(options(_words)) });

/** Reading checks its checksum, and writing computes it. */
export const checkedIpv4Header = bits(
  struct({ ...beforeChecksum, _checksum: bit.take(16), ...addresses })
    .extend(withOptions)
    .computed((_, bytes) => ({ _checksum: bytes.map(internetChecksum) })),
);

/**
 * A packet that is captured on its way out often has a wrong sum, because the network card fills it in later. Such a
 * header is read all the same, and only then has a `checksum`, which holds what was there.
 */
export const ipv4Header = alt(
  checkedIpv4Header,
  bits(struct({ ...beforeChecksum, checksum: bit.take(16), ...addresses }).extend(withOptions)),
);

export const ipv4 = struct({ layer: success("ipv4"), header: ipv4Header, _captured: restLen }).extend(
  ({ header, _captured }) => ({
    payload: transport(
      // Only the first fragment starts with the header of the next layer.
      header.map(({ protocol, fragmentOffset }) => (fragmentOffset === 0 ? protocol : "fragment")),
      header.map(({ totalLength, options }) => totalLength - 20 - options.length),
      _captured,
    ),
  }),
);

export const ipv6Header = bits(
  struct({
    _version: bit.tag(6, 4),
    trafficClass: bit.take(8),
    flowLabel: bit.take(20),
    payloadLength: bit.take(16),
    nextHeader: bit.take(8),
    hopLimit: bit.take(8),
    source: bit.bytes(ipv6Address),
    destination: bit.bytes(ipv6Address),
  }),
);

export const ipv6 = struct({ layer: success("ipv6"), header: ipv6Header, _captured: restLen }).extend(
  ({ header, _captured }) => ({
    payload: transport(header.get("nextHeader"), header.get("payloadLength"), _captured),
  }),
);

const IPV4 = 0x0800;
const IPV6 = 0x86dd;
const vlanTag = bits(struct({ priority: bit.take(3), dropEligible: bit.bool, id: bit.take(12) }));

/** `trailer` is what follows the IP packet: padding up to the shortest frame, or a frame check sequence. */
export const ethernet = struct({
  layer: success("ethernet"),
  destination: macAddress,
  source: macAddress,
  vlans: many(preceded(tag([0x81, 0x00]), vlanTag)),
  etherType: beU16,
}).extend(({ etherType }) => ({
  payload: orBytes(dispatch(etherType, { [IPV4]: ipv4, [IPV6]: ipv6 })),
  trailer: rest,
}));

export type Frame = Infer<typeof ethernet> | Uint8Array;

/** A whole frame, given the link type of its capture. */
export const frame = (linkType: Ref<number> | Parser<number>): Parser<Frame> =>
  orBytes(dispatch(linkType, { 1: ethernet }));
