// The lines at the foot of the page, about what is pointed at or selected.
import { byId, element } from "./dom.js";
import { failed, pathOf, previewOf, report, targets } from "./fields.js";
import { inputLayer } from "./layers.js";
import { hexOf } from "./numbers.js";
import type { Spot } from "./selection.js";

const NUMBERS = [
  ["U16", 2, "getUint16"],
  ["U32", 4, "getUint32"],
  ["F32", 4, "getFloat32"],
  ["F64", 8, "getFloat64"],
] as const;

const shortened = (float: number): string =>
  Math.abs(float) < 1e9 ? String(Number(float.toPrecision(6))) : float.toExponential(3);

/** What the bytes at a place would be as numbers: the first thing to ask of bytes that no field explains yet. */
function readingsAt({ layer: { input, data }, at }: Spot): [name: string, reading: string][] {
  if (data.isText || at >= input.length) return [];
  const view = new DataView(Uint8Array.from(input.slice(at, at + 8), (char) => char.charCodeAt(0)).buffer);
  const wider = NUMBERS.filter(([, size]) => size <= view.byteLength).flatMap(([name, , get]) =>
    ["le", "be"].map((order): [string, string] => {
      const number = view[get](0, order === "le");
      return [order + name, name[0] === "F" ? shortened(number) : String(number)];
    }),
  );
  return [["at", `0x${hexOf(data.base + at)}`], ["u8", String(view.getUint8(0))], ...wider];
}

function placeOf({ id, layer, start, end }: Spot): string {
  const offset = layer.data.base + start;
  const where = layer === inputLayer ? "" : " of the decoded data";
  const notes = [targets.has(id) && "reached through a pointer", id >= 0 && report.strings[report.notes[id]]];
  return [`${layer.amount(end - start)} at 0x${hexOf(offset)} (${offset})${where}`, ...notes]
    .filter(Boolean)
    .join(", ");
}

function valueLine(id: number): string {
  if (id < 0) return "";
  if (failed.has(id)) return "The parse failed in this field.";
  const value = report.faults[id]?.message ?? previewOf(id);
  return /^\d{2,}$/.test(value) ? `${value} = 0x${hexOf(BigInt(value))}` : value;
}

export function describe(spot: Spot): void {
  byId("path").textContent = pathOf(spot.id);
  byId("place").textContent = placeOf(spot);
  byId("value").textContent = valueLine(spot.id);
  byId("readings").replaceChildren(
    ...readingsAt(spot).flatMap(([name, reading]) => [element("i", "", name), element("span", "", reading)]),
  );
}
