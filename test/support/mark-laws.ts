// Random grammars of nested lists, in which every item has a hidden part with a mark of its own. The file is made here,
// without the writer, and a twin of the grammar that shows the marks reads them back.
import { parse } from "nomkit";
import { edit, rewrite } from "nomkit/write";
import { assertSame } from "./cases.js";
import { Random } from "./random.js";
import { build, show } from "./vocabulary.js";

/** An item as it is in the file. A new one has the mark 0. */
interface Item {
  id: number;
  level: number;
  name: string;
  inner?: Item[];
  mark: number;
}

/** `source` has `$` in front of each mark's name. It becomes `_` in the grammar, and nothing in its twin. */
interface Format<T> {
  readonly source: string;
  readonly write: (value: T) => string;
}

const byte = (value: number) => String.fromCharCode(value);
const word = (value: number) => byte(value >> 8) + byte(value & 255);
const sum = (chars: string) => [...chars].reduce((total, char) => (total + char.charCodeAt(0)) & 255, 0);

function binaryItem(random: Random, inner?: Format<Item[]>): Format<Item> {
  const [more, rest] = inner ? [`, inner: ${inner.source}`, (item) => inner.write(item.inner)] : ["", () => ""];
  const fields = random.pick<Format<Item>>([
    {
      source: `struct({ id: beU16, $mark: beU16, level: u8, name: string(u8)${more} })`,
      write: (one) => word(one.id) + word(one.mark) + byte(one.level) + byte(one.name.length) + one.name + rest(one),
    },
    {
      source: `struct({ id: beU16, _size: u8, level: u8 }).extend(({ _size }) => ({ name: string(_size)${more}, $mark: beU16 }))`,
      write: (one) => word(one.id) + byte(one.name.length) + byte(one.level) + one.name + rest(one) + word(one.mark),
    },
    {
      source: `struct({ id: beU16, level: u8, $mark: beU16, name: cString()${more}, _check: u8 }).computed(({ level }) => ({ _check: level }))`,
      write: (one) => `${word(one.id) + byte(one.level) + word(one.mark) + one.name}\0${rest(one)}${byte(one.level)}`,
    },
  ]);
  const [source, write] = [fields.source, fields.write];
  return random.pick<Format<Item>>([
    fields,
    { source: `within(beU16, ${source})`, write: (one) => word(write(one).length) + write(one) },
    { source: `lazy(() => context("item", ${source}))`, write },
    { source: `alt(preceded(tag([1]), u8), preceded(tag([2]), ${source}))`, write: (one) => `\x02${write(one)}` },
    {
      source: `checksummed(${source}, u8, (all) => all.reduce((a, b) => (a + b) & 255, 0))`,
      write: (one) => write(one) + byte(sum(write(one))),
    },
    {
      source: `transformed(take(beU16), { decode: reversed, encode: reversed }, ${source})`,
      write: (one) => word(write(one).length) + [...write(one)].reverse().join(""),
    },
  ]);
}

function binaryList(random: Random, depth: number): Format<Item[]> {
  const { source, write } = binaryItem(random, depth > 0 ? binaryList(random, depth - 1) : undefined);
  const all = (items: Item[], before = "", between = "") => items.map((one) => before + write(one)).join(between);
  return random.pick<Format<Item[]>>([
    { source: `count(${source}, beU16)`, write: (items) => word(items.length) + all(items) },
    { source: `within(beU16, untilEnd(${source}))`, write: (items) => word(all(items).length) + all(items) },
    {
      source: `terminated(many0(preceded(tag([7]), ${source})), tag([0]))`,
      write: (items) => `${all(items, "\x07")}\0`,
    },
    {
      source: `terminated(separatedList0(tag([9]), preceded(tag([7]), ${source})), tag([0]))`,
      write: (items) => `${all(items, "\x07", "\x09")}\0`,
    },
  ]);
}

function textList(random: Random, depth: number, ending: string): Format<Item[]> {
  const inner = depth > 0 ? textList(random, depth - 1, ending) : undefined;
  const source = `struct({ _indent: text.space0, id: text.u16, _is: text.char("="), level: text.u8, name: text.alpha0,
    $mark: opt(preceded(text.tag(" #"), text.u16)), _end: text.lineEnding${inner ? `, inner: ${inner.source}` : ""} })`;
  const line = (one: Item) =>
    `  ${one.id}=${one.level}${one.name} #${one.mark}${ending}${inner?.write(one.inner) ?? ""}`;
  return random.pick<Format<Item[]>>([
    { source: `terminated(many0(${source}), text.char("."))`, write: (items) => `${items.map(line).join("")}.` },
    {
      source: `delimited(text.char("["), separatedList0(text.char(","), ${source}), text.char("]"))`,
      write: (items) => `[${items.map(line).join(",")}]`,
    },
  ]);
}

/** Makes items with ids and marks that no other has. Their other fields often agree. */
function itemMaker(random: Random, idsRepeat: boolean) {
  let count = 0;
  const make = (depth: number, isNew: boolean): Item => ({
    id: idsRepeat ? random.below(2) : ++count,
    level: random.below(2),
    name: random.pick(["", "a"]),
    ...(depth > 0 ? { inner: random.list(0, 3, () => make(depth - 1, isNew)) } : {}),
    mark: isNew ? 0 : 1000 + ++count,
  });
  return make;
}

/** Every list in a value, with how many lists lie below it. */
const listsIn = (items: Item[], depth: number): [Item[], number][] => [
  [items, depth],
  ...(depth > 0 ? items.flatMap((one) => listsIn(one.inner, depth - 1)) : []),
];

/** Applies a mix of edits in place. Without `byIdentity` it keeps to those that values alone can show. */
function change(random: Random, root: Item[], depth: number, make, byIdentity: boolean): void {
  const [shrunk, grown] = [new Set(), new Set()];
  for (let left = 1 + random.below(5); left > 0; left--) {
    const lists = listsIn(root, depth);
    const [items, below] = random.oneIn(2) ? lists[0] : random.pick(lists);
    const at = random.below(items.length);
    const kind = random.pick(["change", "change all", "insert", "remove", "move", "reverse", "sort", "hand over"]);
    // To a rewrite, a removal and an insertion in one list may be one change.
    if (kind === "insert" && (byIdentity || !shrunk.has(items))) {
      grown.add(items);
      // An object that is much like an old one may be taken for it.
      items.splice(random.below(items.length + 1), 0, {
        ...make(below, true),
        ...(byIdentity && { id: 999 }),
        level: 99,
        name: "new",
      });
    } else if (kind === "remove" && (byIdentity || !grown.has(items))) {
      shrunk.add(items);
      items.splice(at, random.oneIn(3) ? random.below(items.length) : 1);
    } else if (kind === "change" && items.length > 0)
      Object.assign(
        items[at],
        random.pick([{ level: 7 }, { name: "longer" }, ...(byIdentity ? [{ id: 0, level: 0, name: "" }] : [])]),
      );
    else if (kind === "change all") for (const one of items) one.level = 5;
    else if (kind === "move") items.splice(random.below(items.length), 0, ...items.splice(at, 1));
    else if (kind === "reverse") items.reverse();
    else if (kind === "sort") items.sort((a, b) => a.level - b.level);
    else if (kind === "hand over" && byIdentity)
      random.pick(lists.filter((other) => other[1] === below))[0].push(...items.splice(at, 1));
  }
}

const withMarks = (items: Item[], markOf: (item: Item) => number) =>
  items.map((one) => [one.id, one.level, one.name, markOf(one), one.inner && withMarks(one.inner, markOf)]);

const withoutMarks = (items: Item[]) =>
  items.map(({ mark: _, inner, ...fields }) => ({ ...fields, ...(inner && { inner: withoutMarks(inner) }) }));

export const MARKS_STAY = "after any mix of edits each item has its own mark, and a new one has none";

/** Checks the law on the case that a seed stands for. `writers` stands in for the library's own. */
export function checkMarks(seed: number, writers = { edit, rewrite }): void {
  const random = new Random(seed);
  const [depth, byIdentity, isText] = [random.below(3), random.oneIn(2), random.oneIn(3)];
  const format = isText ? textList(random, depth, random.pick(["\n", "\r\n"])) : binaryList(random, depth);
  const [grammar, twin] = ["_", ""].map((prefix) => build(format.source.replaceAll("$", prefix)));
  const make = itemMaker(random, byIdentity && random.oneIn(2));
  const items = random.list(0, depth < 2 && random.oneIn(4) ? 200 : 6, () => make(depth, false));
  const chars = format.write(items);
  const original = isText && random.oneIn(2) ? chars : Uint8Array.from(chars, (char) => char.charCodeAt(0));
  let expected: unknown;
  const alter = (value: Item[]): void => {
    const marks = new Map<Item, number>();
    const note = (list: Item[], known: Item[]) =>
      list.forEach((one, index) => {
        marks.set(one, known[index].mark);
        if (one.inner) note(one.inner, known[index].inner);
      });
    note(value, items);
    change(random, value, depth, (below: number) => withoutMarks([make(below, true)])[0], byIdentity);
    expected = withMarks(value, (one) => marks.get(one) ?? 0);
  };
  try {
    const value = byIdentity ? undefined : parse(grammar, original);
    if (value) alter(value);
    const result = byIdentity ? writers.edit(grammar, original, alter) : writers.rewrite(grammar, original, value);
    assertSame("the result", show(withMarks(parse(twin, result), (one) => one.mark ?? 0)), show(expected));
  } catch (cause) {
    const call = byIdentity ? "edit" : "rewrite";
    const report = [
      `"${MARKS_STAY}" fails in ${call} for seed ${seed}`,
      `grammar: ${format.source}`,
      `items: ${show(withMarks(items, (one) => one.mark))}`,
      String(cause),
    ];
    throw new Error(report.join("\n"), { cause });
  }
}
