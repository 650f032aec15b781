import { parse } from "nomkit";
import { checkLaws } from "nomkit/testing";
import { encode } from "nomkit/write";
import { expect, test } from "vitest";
import { checkedIpv4Header, grammar, ipv4Header, read } from "../../examples/pcap.js";
import { fails, hex, utf8 } from "../support/kit.js";

function captureOf(frames, { order = "le", magic = 0xa1b2c3d4, linkType = 1, snap = 65535 } = {}) {
  const field = (size) => (number) => {
    const bytes = [...hex(number.toString(16).padStart(size * 2, "0"))];
    return order === "le" ? bytes.reverse() : bytes;
  };
  const records = frames.map(hex).flatMap((frame) => {
    const kept = frame.subarray(0, snap);
    return [...[1_700_000_000, 250, kept.length, frame.length].flatMap(field(4)), ...kept];
  });
  const header = [field(4)(magic), [2, 4].map(field(2)), [0, 0, snap, linkType].map(field(4))];
  return Uint8Array.from([...header.flat(2), ...records]);
}
const frameOf = (digits, options) => read(captureOf([digits], options)).packets[0].frame;

const macs = "020000000001 0200000000fe";
const datagram = "14e9 0035 000a 0000 6869";
const segment = "c000 01bb fffffffe 00000001 6012 7210 abcd 0000 020405b4 6f6b";
const udpOverIpv4 = (fragment = "4000", protocol = "11") =>
  `${macs} 0800 46 b9 0022 1234 ${fragment} 40 ${protocol} beef c0000201 c6336402 94040000 ${datagram} 000000`;
const tcpOverIpv6 = `${macs} 8100 a064 86dd 6b812345 001a 06 ff 20010db8${"00".repeat(11)}01 fe80${"00".repeat(13)}02 ${segment}`;
const both = captureOf([udpOverIpv4(), tcpOverIpv6]);

test.each([
  ["le", 0xa1b2c3d4, "microseconds"],
  ["be", 0xa1b2c3d4, "microseconds"],
  ["le", 0xa1b23c4d, "nanoseconds"],
  ["be", 0xa1b23c4d, "nanoseconds"],
])("the magic chooses %s (%#)", (order, magic, resolution) => {
  expect(read(captureOf(["0102"], { order, magic, linkType: 147 }))).toEqual({
    header: {
      byteOrder: order,
      resolution,
      majorVersion: 2,
      minorVersion: 4,
      snapLength: 65535,
      linkType: 147,
    },
    packets: [{ seconds: 1_700_000_000, fraction: 250, originalLength: 2, frame: hex("0102") }],
  });
});

test("reads UDP over IPv4 with options, in a padded frame", () => {
  const { payload: ip, ...link } = frameOf(udpOverIpv4());
  expect(link).toMatchObject({ destination: "02:00:00:00:00:01", source: "02:00:00:00:00:fe", trailer: hex("000000") });
  expect(ip.header).toEqual({
    dscp: 46,
    ecn: 1,
    totalLength: 34,
    identification: 0x1234,
    dontFragment: true,
    moreFragments: false,
    fragmentOffset: 0,
    timeToLive: 64,
    protocol: 17,
    checksum: 0xbeef,
    source: "192.0.2.1",
    destination: "198.51.100.2",
    options: hex("94040000"),
  });
  expect(ip.payload).toEqual({
    layer: "udp",
    sourcePort: 5353,
    destinationPort: 53,
    length: 10,
    checksum: 0,
    payload: utf8("hi"),
  });
});

test("a right IPv4 checksum is checked and computed, and a wrong one is kept", () => {
  const withSum = (sum) => hex(`4500 0073 0000 4000 4011 ${sum} c0a80001 c0a800c7`);
  const header = parse(ipv4Header, withSum("b861"));
  expect(header).not.toHaveProperty("checksum");
  expect(encode(ipv4Header, header)).toEqual(withSum("b861"));
  expect(encode(ipv4Header, { ...header, timeToLive: 63 }).subarray(8, 12)).toEqual(hex("3f11 b961"));
  expect(parse(ipv4Header, withSum("0000"))).toEqual({ ...header, checksum: 0 });
  expect(encode(ipv4Header, { ...header, checksum: 0 })).toEqual(withSum("0000"));
  fails(() => parse(checkedIpv4Header, withSum("0000")), { offset: 10, path: ["_checksum"] });
  checkLaws(ipv4Header, { seed: 1, mustWrite: true });
});

test("reads TCP over IPv6 in a VLAN", () => {
  const { vlans, payload: ip } = frameOf(tcpOverIpv6);
  expect(vlans).toEqual([{ priority: 5, dropEligible: false, id: 100 }]);
  expect(ip.header).toMatchObject({ trafficClass: 0xb8, flowLabel: 0x12345, source: "2001:db8:0:0:0:0:0:1" });
  expect(ip.payload).toMatchObject({
    layer: "tcp",
    sourcePort: 49152,
    destinationPort: 443,
    sequence: 0xfffffffe,
    acknowledgment: 1,
    flags: { syn: true, ack: true, fin: false, rst: false },
    window: 29200,
    options: hex("020405b4"),
    payload: utf8("ok"),
  });
});

test("an unknown layer and a later fragment stay as bytes", () => {
  expect(frameOf(`${macs} 0806 0001`).payload).toEqual(hex("0001"));
  expect(frameOf(udpOverIpv4("4000", "01")).payload.payload).toEqual(hex(datagram));
  expect(frameOf(udpOverIpv4("00b9")).payload.payload).toEqual(hex(datagram));
});

test("a snapped header stays as bytes, and the whole ones before it are read", () => {
  expect(frameOf(udpOverIpv4(), { snap: 6 })).toEqual(hex("020000000001"));
  expect(frameOf(udpOverIpv4(), { snap: 16 }).payload).toEqual(hex("46b9"));
  expect(frameOf(udpOverIpv4(), { snap: 40 }).payload.payload).toEqual(hex("14e9"));
  expect(frameOf(udpOverIpv4(), { snap: 47 }).payload.payload).toMatchObject({ length: 10, payload: utf8("h") });
});

test("refuses another magic, and a file cut anywhere but between packets", () => {
  fails(() => read(captureOf([], { magic: 0x0a0d0d0a })), { offset: 0 });
  const boundaries = [24, captureOf([udpOverIpv4()]).length];
  for (let end = 0; end < both.length; end++) {
    const cut = both.subarray(0, end);
    if (boundaries.includes(end)) expect(read(cut).packets).toHaveLength(boundaries.indexOf(end));
    else fails(() => read(cut), { kind: "mismatch" });
  }
});

test("obeys the laws", () =>
  checkLaws(grammar, { examples: [both, captureOf([tcpOverIpv6], { order: "be" })], seed: 1 }));
