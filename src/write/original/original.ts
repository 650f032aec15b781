// The original of a rewrite, as a tree that is opened only where something has changed. One reading opens a part down
// to the items of its lists. Those are read whole, on the fastest engine, and again if they are asked for their parts.

import { getBit } from "../../codecs/bit-fields.js";
import { encodeText } from "../../codecs/encoders.js";
import { CHARS, type Cursor, FAIL, MSB_BITS, type Step, type Unit } from "../../core/cursor.js";
import { evaluate, type Frame, newFrame } from "../../core/refs.js";
import { Tracker } from "../../core/tracker.js";
import type { Node } from "../../kinds/node.js";
import type { StateCell } from "../../kinds/state-item.js";
import { buildStep, type StepFor } from "../../kinds/support/interpret.js";
import { execute } from "../../run/execute.js";
import { runnerOfPart, stepOfPart } from "../../run/parts.js";
import type { Piece } from "../output.js";

function forkOf(cursor: Cursor, pos: number = cursor.pos): Cursor {
  const copy = cursor.fork(pos);
  copy.depth = cursor.depth;
  return copy;
}

/** A frame in which a stateful item finds a state of its own, whatever is read meanwhile. */
const withState = (node: Node, state: unknown, frame: Frame | undefined): Frame | undefined =>
  node.kind === "stateItem" ? newFrame([node.cell.scope], [{ state }], frame) : frame;

export const stateOf = (node: Node, frame: Frame | undefined): unknown =>
  node.kind === "stateItem" ? (evaluate(node.cell, frame) as StateCell).state : undefined;

/** What the nodes directly inside one have read, in that order, without those that failed. */
export class Parts {
  /** The value of the whole in the same reading, so that it holds the very objects that its parts do. */
  value: unknown;
  readonly values: unknown[] = [];
  readonly ends: number[] = [];
  /** A list may have a million items, so it keeps these columns, and makes an `Original` when one is asked for. */
  readonly nodes: Node[] = [];
  readonly frames: (Frame | undefined)[] = [];
  readonly states: unknown[] = [];
  readonly made: (Original | undefined)[] = [];

  constructor(
    private readonly place: Cursor,
    /** The node of each part that has none in `nodes`. */
    private readonly item?: Node,
  ) {}

  get length(): number {
    return this.ends.length;
  }

  /** In a list, each part starts where the one before it ends. */
  startOf(index: number): number {
    return index > 0 ? this.ends[index - 1] : this.place.pos;
  }

  at(index: number): Original {
    if (!this.made[index]) {
      const [node, place] = [this.nodes[index] ?? (this.item as Node), forkOf(this.place, this.startOf(index))];
      place.frame = withState(node, this.states[index], this.frames[index] ?? place.frame);
      this.made[index] = new Original(node, this.values[index], place, this.ends[index]);
      if (this.nodes[index + 1]) this.made[index].following = () => this.at(index + 1);
    }
    return this.made[index];
  }
}

/** Under a tracker a step takes no shortcut past its children. This one also takes their notes. */
class Recorder extends Tracker {
  override skipsIndexes = true;

  constructor(readonly parts: Parts) {
    super(partStep);
  }
}

/** The stack is shallower for a reading that takes notes, so parts below this depth are opened later. */
const DEEPEST_OPENED = 32;

/** Those that are opened only when asked: leaves, and the kinds that do not simply run their children. */
const OPENED_LATER = new Set(["take", "scan", "until", "echo", "deferred", "recover", "memo", "flatMap"]);

const opensAtOnce = (node: Node): boolean =>
  node.kind === "lazy" || (node.children.length > 0 && !OPENED_LATER.has(node.kind));

/** The step for a part of anything but a list. */
const partStep: StepFor = (node, unit) => {
  const runner = runnerOfPart(node);
  return (cursor) => {
    const recorder = cursor.tracker as Recorder;
    const place = forkOf(cursor);
    cursor.tracker = undefined;
    // A stateful loop could not be read again later, when its state has moved on.
    const isStateful = "item" in node && node.item.kind === "stateItem";
    const inside =
      isStateful || (opensAtOnce(node) && cursor.depth < DEEPEST_OPENED) ? record(node, cursor) : undefined;
    const value = inside ? inside.value : runner.step(unit, 0)(cursor);
    cursor.tracker = recorder;
    if (value === FAIL) return FAIL;
    recorder.parts.made.push(new Original(node, value, place, cursor.pos, inside));
    recorder.parts.ends.push(cursor.pos);
    return value;
  };
};

/** The step for a part of a list. The items of `each` have frames of their own. */
function itemStep(node: Node, unit: Unit, isItem: boolean, hasFrames: boolean): Step {
  const [runner, isStateful] = [runnerOfPart(node), node.kind === "stateItem"];
  return (cursor) => {
    const recorder = cursor.tracker as Recorder;
    const { parts } = recorder;
    if (isStateful) parts.states[parts.length] = stateOf(node, cursor.frame);
    cursor.tracker = undefined;
    const value = runner.step(unit, 0)(cursor);
    cursor.tracker = recorder;
    if (typeof value === "symbol" && value === FAIL) return FAIL;
    if (hasFrames) parts.frames.push(cursor.frame);
    if (!isItem) parts.nodes[parts.length] = node;
    parts.values.push(value);
    parts.ends.push(cursor.pos);
    return value;
  };
}

const recordingSteps = new WeakMap<Node, Step[]>();

/** Reads a node at a cursor, and gives its parts. Their `value` is `FAIL` if it does not match. */
export function record(node: Node, cursor: Cursor): Parts {
  const item = "item" in node ? node.item : undefined;
  const steps = recordingSteps.get(node) ?? [];
  if (!steps[cursor.unit]) {
    const inList: StepFor = (child, unit) => itemStep(child, unit, child === item, node.kind === "each");
    steps[cursor.unit] = buildStep(node, cursor.unit, item ? inList : partStep);
    recordingSteps.set(node, steps);
  }
  const parts = new Parts(forkOf(cursor), item);
  cursor.tracker = new Recorder(parts);
  parts.value = steps[cursor.unit](cursor);
  cursor.tracker = undefined;
  return parts;
}

/** Reads a whole input, opened as far as one reading does. Gives `undefined` if the node does not read all of it. */
export function readOpened(node: Node, cursor: Cursor): Original | undefined {
  const place = forkOf(cursor);
  const parts = opensAtOnce(node) ? execute((at) => record(node, at), cursor) : undefined;
  const isRead = parts instanceof Parts && parts.value !== FAIL && cursor.pos === cursor.end;
  return isRead ? new Original(node, parts.value, place, cursor.pos, parts) : undefined;
}

/** What one node read in the original. */
export class Original {
  #inside: Parts | undefined;
  #parts: Original[] | undefined;
  /** For an item of a list, the separator or the end that comes next. */
  following: (() => Original) | undefined = undefined;

  constructor(
    readonly node: Node,
    readonly value: unknown,
    /** Stands where it begins, and is never moved. */
    readonly place: Cursor,
    readonly to: number,
    inside?: Parts,
  ) {
    this.#inside = inside;
  }

  get from(): number {
    return this.place.pos;
  }

  get isOpen(): boolean {
    return this.#inside !== undefined;
  }

  get inside(): Parts {
    this.#inside ??= this.#open();
    return this.#inside;
  }

  /** All of `inside`. */
  get parts(): Original[] {
    this.#parts ??= Array.from(this.inside.ends, (_, index) => this.inside.at(index));
    return this.#parts;
  }

  /** What another node reads in the same region, if it matches. */
  read(node: Node, from: number = this.from): Original | undefined {
    const cursor = forkOf(this.place, from);
    const value = execute(stepOfPart(node, cursor.unit), cursor);
    return value === FAIL ? undefined : new Original(node, value, forkOf(this.place, from), cursor.pos);
  }

  #open(): Parts {
    const { node, place } = this;
    if (node.kind === "deferred" || node.kind === "recover") {
      const [parts, inner] = [new Parts(place), this.read(node.inner)];
      if (inner) Object.assign(parts, { value: inner.value, made: [inner], ends: [inner.to] });
      return parts;
    }
    const cursor = forkOf(place);
    cursor.frame = withState(node, stateOf(node, place.frame), place.frame);
    const parts = execute((at) => record(node, at), cursor);
    if (parts === FAIL) throw new RangeError("Maximum call stack size exceeded");
    return parts as Parts;
  }

  /** Its input, or another stretch of its region. `undefined` for text that has no UTF-8. */
  piece(from: number = this.from, to: number = this.to): Piece | undefined {
    const { unit, bytes, text, bitOrigin } = this.place;
    if (unit === CHARS) return encodeText(text.slice(from, to), "utf-8");
    if (unit < CHARS) return bytes.subarray(from, to);
    return Uint8Array.from({ length: to - from }, (_, i) => getBit(bytes, bitOrigin * 8 + from + i, unit === MSB_BITS));
  }

  /** How far it begins from the start of its region. */
  get offsetInRegion(): number {
    const { place, from } = this;
    return (place.unit > CHARS ? from : place.offsetOf(from)) - place.regionStart;
  }
}
