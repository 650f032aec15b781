import { parse } from "nomkit";
import { checkLaws } from "nomkit/testing";
import { expect, test } from "vitest";
import { event, grammar, keyedList, read, sensor } from "../../examples/json-records.js";
import { fails, utf8 } from "../support/kit.js";

const document = `{
  "events": [{ "value": 21.5, "sensor": "t1", "kind": "reading" }, { "kind": "reboot", "hard": true }],
  "remarks": { "name": "not this one" },
  "sensors": { "t1": { "unit": "°C", "scale": 0.5 }, "door": { "unit": "bool", "enabled": false } },
  "name": "plant"
}
`;

test("keys come in any order, and unknown ones are passed over", () => {
  const site = {
    name: "plant",
    sensors: [
      { id: "t1", unit: "°C", scale: 0.5, enabled: true },
      { id: "door", unit: "bool", scale: 1, enabled: false },
    ],
    events: [
      { type: "reading", value: { sensor: "t1", value: 21.5 } },
      { type: "unknown", tag: "reboot", value: { kind: "reboot", hard: true } },
    ],
  };
  expect(read(utf8(`\ufeff${document}`))).toEqual(site);
  expect(parse(grammar, utf8(document))).toEqual(site);
});

test.each([
  ['{"kind":"alarm","message":"hot"}', 1],
  ['{"kind":"alarm","level":null,"message":"hot"}', 1],
  ['{"level":0,"kind":"alarm","message":"hot"}', 0],
  ['{"kind":"alarm","message":"hot","l\\u0065vel":3}', 3],
])("%s has level %i", (input, level) => {
  expect(parse(event, input)).toEqual({ type: "alarm", value: { message: "hot", level } });
});

test.each([
  ['{"kind":"reading","sensor":"t1"}', 'the key "value"'],
  ['{"sensor":"t1"}', 'the key "kind"'],
  ['{"kind":"alarm","message":"hot","level":1.5}', "a whole number"],
  ['{"kind":"alarm","message":"hot","level":"2"}', '"null"'],
  ['{"kind":"alarm","message":"a","message":"b"}', "an object in which no key comes twice"],
  ['{"kind":"alarm" "message":"a"}', '","'],
])("%s is refused for want of %s", (input, expected) => {
  expect(fails(() => parse(event, input)).expected).toContain(expected);
});

test("an error names the field and the line", () => {
  const error = fails(() => read(utf8(document.replace("21.5", '"21.5"'))), { line: 2, column: 25 });
  expect(error.path).toEqual(["events", 0, "reading", "value"]);
});

test("a keyed list keeps the order of the text, even for keys like integers", () => {
  const sensors = parse(keyedList(sensor), '{"2":{"unit":"V"},"__proto__":{"unit":"A"},"1":{"unit":"W"}}');
  expect(sensors.map(({ id }) => id)).toEqual(["2", "__proto__", "1"]);
});

test("the grammar obeys the laws", () => {
  checkLaws(grammar, { examples: [document, utf8(document)], seed: 1 });
});

test.each([
  ['"scale": 0.5', '"scale": "half"', ["sensors", 0, "scale"]],
  ['"unit": "bool", ', "", ["sensors", 1, "unit"]],
  ['"scale": 0.5', '"scale": 0.5, "scale": 1', ["sensors", 0]],
  ['"scale": 0.5', '"scale": ?', ["sensors", "t1", "scale"]],
  ['"hard": true', '"hard": [1, yes]', ["events", "hard"]],
])("with %s as %s, the path is %j", (good, bad, path) => {
  fails(() => parse(grammar, document.replace(good, bad)), { path });
});
