import dnsPacket from "dns-packet";
import { list, seeded, word } from "./data.mjs";

const { RECURSION_DESIRED, RECURSION_AVAILABLE } = dnsPacket;
const NO_SUCH_NAME = 3;

const random = seeded(11);
const pick = (choices) => choices[random(choices.length)];
const some = (most, make) => list(1 + random(most), make);

const newZone = () => `${word(random)}.${pick(["com", "com", "net", "org", "co.uk"])}`;
const hostIn = (zone) => `${pick(["www", "api", "cdn", word(random), `${word(random)}.eu`])}.${zone}`;
const record = (name, type, data) => ({ name, type, class: "IN", ttl: pick([60, 300, 3600, 86_400]), data });

const dataOf = {
  A: () => list(4, () => 1 + random(254)).join("."),
  AAAA: () => `2001:db8:${list(2, () => random(65_536).toString(16)).join(":")}::${(1 + random(4095)).toString(16)}`,
  NS: (zone, index) => `ns${index + 1}.${zone}`,
  MX: (zone, index) => ({ preference: 10 * (index + 1), exchange: `mx${index + 1}.${zone}` }),
  // dns-packet would turn strings into buffers on its first call, and keep those.
  TXT: () => [Buffer.from(`v=spf1 include:_spf.${newZone()} ip4:${dataOf.A()} ~all`)],
  SOA: (zone) => ({
    mname: `ns1.${zone}`,
    rname: `hostmaster.${zone}`,
    serial: 2_024_000_000 + random(1e6),
    refresh: 7200,
    retry: 900,
    expire: 1_209_600,
    minimum: 300,
  }),
};

const isAddress = (type) => type === "A" || type === "AAAA";
const recordsOf = (name, type, zone) => some(3, (index) => record(name, type, dataOf[type](zone, index)));

/** One name in ten does not exist. A third of the hosts are aliases, and a quarter of the answers name their servers. */
function reply({ name, type }, zone) {
  const flags = RECURSION_DESIRED | RECURSION_AVAILABLE;
  if (random(10) === 0) return { flags: flags | NO_SUCH_NAME, authorities: [record(zone, "SOA", dataOf.SOA(zone))] };
  const aliases = isAddress(type) && random(3) === 0 ? [record(name, "CNAME", hostIn(newZone()))] : [];
  const answers = [...aliases, ...recordsOf(aliases[0]?.data ?? name, type, zone)];
  const authorities = random(4) === 0 ? recordsOf(zone, "NS", zone) : [];
  return { flags, answers, authorities, additionals: authorities.map(({ data }) => record(data, "A", dataOf.A())) };
}

function exchange() {
  const zone = newZone();
  const type = pick(["A", "A", "A", "A", "A", "AAAA", "AAAA", "MX", "TXT", "NS"]);
  const question = { name: isAddress(type) ? hostIn(zone) : zone, type, class: "IN" };
  const sections = { questions: [question], answers: [], authorities: [], additionals: [] };
  const query = { id: random(65_536), type: "query", flags: RECURSION_DESIRED, ...sections };
  return [query, { ...query, type: "response", ...reply(question, zone) }];
}

/** 250 queries to a resolver, each followed by its response, as dns-packet takes them. */
export const packets = list(250, exchange).flat();
