import type { Cursor, Step } from "../core/cursor.js";
import { Handle, type Postponed } from "../core/handle.js";
import type { Node, Wrapper } from "./node.js";

/** Passes over the rest of the region, and gives a handle that runs the inner node there later. */
export interface DeferredNode extends Wrapper<"deferred">, Postponed {}

export function deferredNode(inner: Node, parse: Postponed["parse"]): DeferredNode {
  return { kind: "deferred", step: deferredStep, children: [inner], input: "text", inner, parse };
}

/** The cursor's place, for a parse of its own. */
function placeOf(cursor: Cursor): Cursor {
  const place = cursor.fork(cursor.pos);
  place.series = undefined;
  // The refs are read too late for a `memo` around it to notice, so it must take them to be read.
  for (let { frame } = cursor; frame; frame = frame.parent) frame.crossed = true;
  if (cursor.source.admits) {
    // A stream's source moves on, and what else has arrived by now must have no say in the value.
    const source = cursor.source.located?.() ?? cursor.source;
    place.source = Object.assign(source.copy(), {
      end: cursor.end,
      partial: false,
      admits: undefined,
      located: undefined,
    });
  }
  return place;
}

function deferredStep(node: DeferredNode): Step {
  return (cursor) => {
    if (cursor.partial) return cursor.short("end of input", 1);
    const handle = new Handle(node, placeOf(cursor));
    cursor.pos = cursor.end;
    return handle;
  };
}
