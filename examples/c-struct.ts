// C structs as a little-endian, 64-bit machine lays them out. A file is an array of `struct record`.
//
//   struct sample { uint8_t channel; uint32_t ticks; int16_t level; double volts; uint8_t flags; };
//   struct buffer { uint16_t size; uint8_t data[14]; };
//   struct record { struct sample aligned; struct packed_sample packed; struct buffer buffer; };
//
// `packed_sample` has the members of `sample` and `__attribute__((packed))`.
import {
  align,
  type Infer,
  leF64,
  leI16,
  lengthValue,
  leU16,
  leU32,
  parse,
  struct,
  take,
  u8,
  untilEnd,
  verify,
  within,
} from "nomkit";

/** 16 bytes: each member follows the last. */
export const packedSample = struct({ channel: u8, ticks: leU32, level: leI16, volts: leF64, flags: u8 });

/**
 * 32 bytes: each member starts at a multiple of its size, and the struct ends at a multiple of the largest.
 * `align` counts from the start of the region, so `within` keeps it right wherever the struct lies in a file.
 */
export const alignedSample = within(
  32,
  struct({
    channel: u8,
    _beforeTicks: align(4),
    ticks: leU32,
    level: leI16,
    _beforeVolts: align(8),
    volts: leF64,
    flags: u8,
    _tail: align(8),
  }),
);

const CAPACITY = 14;

/** The array always takes up its capacity. Only the first `size` bytes mean anything. */
export const buffer = struct({
  _size: verify(leU16, (size) => size <= CAPACITY, `a size of at most ${CAPACITY}`),
}).extend(({ _size }) => ({ data: lengthValue(CAPACITY, take(_size)) }));

export const record = struct({ aligned: alignedSample, packed: packedSample, buffer });

export const grammar = untilEnd(record);
export const read = (bytes: Uint8Array): Infer<typeof record>[] => parse(grammar, bytes);
