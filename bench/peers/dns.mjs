// DNS messages as RFC 1035 lays them out, with AAAA from RFC 3596. Names have no compression pointers, since
// dns-packet writes none.
import * as n from "nomkit";
import * as bit from "nomkit/bits";

const TYPES = { A: 1, NS: 2, CNAME: 5, SOA: 6, MX: 15, TXT: 16, AAAA: 28 };
const recordClass = n.enumOf(n.beU16, { IN: 1, CS: 2, CH: 3, HS: 4 });

const label = n.string(n.verify(n.u8, (length) => length >= 1 && length <= 63, "a label of 1 to 63 bytes"));
const name = n.terminated(n.many0(label), n.tag([0]));

const question = n.struct({ name, type: n.enumOf(n.beU16, TYPES), class: recordClass });

const startOfAuthority = n.struct({
  primary: name,
  mailbox: name,
  serial: n.beU32,
  refresh: n.beU32,
  retry: n.beU32,
  expire: n.beU32,
  minimum: n.beU32,
});

const dataByType = {
  A: [TYPES.A, n.take(4)],
  NS: [TYPES.NS, name],
  CNAME: [TYPES.CNAME, name],
  SOA: [TYPES.SOA, startOfAuthority],
  MX: [TYPES.MX, n.struct({ preference: n.beU16, exchange: name })],
  TXT: [TYPES.TXT, n.untilEnd(n.string(n.u8))],
  AAAA: [TYPES.AAAA, n.take(16)],
};

const record = n
  .struct({ name, _type: n.beU16, class: recordClass, ttl: n.beU32, _length: n.beU16 })
  .extend(({ _type, _length }) => ({ data: n.within(_length, n.tagged(_type, dataByType, { otherwise: n.rest })) }));

const flags = n.bits(
  n.struct({
    isResponse: bit.bool,
    opcode: bit.take(4),
    isAuthoritative: bit.bool,
    isTruncated: bit.bool,
    wantsRecursion: bit.bool,
    offersRecursion: bit.bool,
    _reserved: bit.take(3),
    responseCode: bit.take(4),
  }),
);

export const grammar = n
  .struct({ id: n.beU16, flags, _questions: n.beU16, _answers: n.beU16, _authorities: n.beU16, _additionals: n.beU16 })
  .extend(({ _questions, _answers, _authorities, _additionals }) => ({
    questions: n.count(question, _questions),
    answers: n.count(record, _answers),
    authorities: n.count(record, _authorities),
    additionals: n.count(record, _additionals),
  }));
