import { hex } from "../../support/bytes.js";

export function fontOf(tables, flavor = "00010000") {
  const u32 = (number) => number.toString(16).padStart(8, "0");
  const entries = Object.entries(tables);
  let records = "";
  let data = "";
  for (const [tag, digits] of entries) {
    const offset = 12 + 16 * entries.length + hex(data).length;
    records += `${Buffer.from(tag).toString("hex")} 00000000 ${u32(offset)} ${u32(hex(digits).length)}`;
    data += digits + "00".repeat(-hex(digits).length & 3);
  }
  return hex(`${flavor} 000${entries.length} 0040 0002 0010 ${records} ${data}`);
}

export const headOf = (format) =>
  `0001 0000 00018000 00000000 5f0f3cf5 0003 03e8 00000000e0000000 00000000e0000001
   fff6 ff38 01f4 02bc 0001 0008 0002 ${format} 0000`;
export const tables = {
  glyf: "0002 0000 0000 01f4 02bc 0000  ffff fff6 ff38 0064 00c8 0000",
  head: headOf("0000"),
  loca: "0000 0006 0006 000c",
  maxp: "00005000 0003",
  name: "0000 0000 0006 0000",
};
export const longOffsets = "00000000 0000000c 0000000c 00000018";
export const short = fontOf(tables);
export const long = fontOf({ ...tables, head: headOf("0001"), loca: longOffsets });
