// Each text is as if it had been read from a file: a string that was joined from parts is slower to index.
import Papa from "papaparse";
import { list, phrase, seeded, word } from "./data.mjs";

/** Rows of seven columns and their CSV. One row in five has a quoted field. */
export function table(count) {
  const random = seeded(8);
  const rows = list(count, (id) => ({
    id: String(id),
    name: phrase(random, 2),
    email: `${word(random)}@example.com`,
    city: word(random),
    amount: (random(1e6) / 100).toFixed(2),
    date: `20${10 + random(15)}-0${1 + random(9)}-${10 + random(18)}`,
    note: random(5) === 0 ? `${phrase(random, 3)}, "${word(random)}"` : phrase(random, 4),
  }));
  return { rows, text: Buffer.from(Papa.unparse(rows, { newline: "\n" })).toString() };
}

/** XML without entities, since txml leaves those as they are. */
export function catalog(count) {
  const random = seeded(9);
  const items = list(
    count,
    (id) => `  <item id="${id}" kind="${word(random)}">
    <title>${phrase(random, 4)}</title>
    <price currency="EUR">${random(1e5) / 100}</price>
    <summary>${phrase(random, 14)}</summary>
    <link href="https://example.com/${word(random)}/${id}"/>
  </item>\n`,
  );
  return Buffer.from(`<catalog>\n${items.join("")}</catalog>`).toString();
}
