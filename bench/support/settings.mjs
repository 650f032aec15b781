import { list, phrase, seeded, word } from "./data.mjs";

const random = seeded(13);

const VALUES = [
  () => word(random),
  () => phrase(random, 4),
  () => `https://${word(random)}.example.com/${word(random)}`,
  () => (random(4) === 0 ? `C:\\${word(random)}\\${word(random)}` : `/var/${word(random)}/${word(random)}`),
  () => random(100),
  () => random(65_536),
  () => random(10_000) / 100,
  () => random(2) === 0,
];

const setting = () => [`${word(random)}_${word(random)}`, VALUES[random(VALUES.length)]()];
const section = (index) => [`${word(random)}-${index}`, Object.fromEntries(list(4 + random(13), setting))];

/** 30 sections of about ten settings, as a TOML library takes them. */
export const tables = Object.fromEntries(list(30, section));

/** The same as the configuration example takes them: an item for each line, with a blank one between sections. */
export const lines = Object.entries(tables).flatMap(([title, settings], index) => [
  ...(index > 0 ? [{ type: "blank" }] : []),
  { type: "section", name: title },
  ...Object.entries(settings).map(([name, value]) => ({ type: "setting", name, value })),
]);
