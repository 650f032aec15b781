// Sees from outside whether a write ran generated source. It knows no module of the writer, only that source is loaded
// by `new Function` and that a writer, unlike a reader, is handed the value.

const isObject = (value: unknown): value is object => typeof value === "object" && value !== null;

let watched: { parts: Set<unknown>; isReached: boolean } | undefined;

/** Numbers and strings are left out, since a reader could be handed an equal one. */
function objectsIn(value: unknown, found = new Set<unknown>()): Set<unknown> {
  if (!isObject(value) || found.has(value)) return found;
  found.add(value);
  if (!ArrayBuffer.isView(value)) for (const part of Object.values(value)) objectsIn(part, found);
  return found;
}

const noteCall: ProxyHandler<() => unknown> = {
  apply(generated, self, values) {
    if (watched && values.some((value) => watched.parts.has(value))) watched.isReached = true;
    return Reflect.apply(generated, self, values);
  },
};

const SpyingFunction = new Proxy(Function, {
  construct(Native, source) {
    const link = new Native(...source);
    return (...values) => {
      const generated = link(...values);
      return typeof generated === "function" ? new Proxy(generated, noteCall) : generated;
    };
  },
});

/** Counts writes of objects, and those in which generated code was handed the object or one inside it. */
export class GeneratedWrites {
  all = 0;
  generated = 0;

  /** Only code that was generated during a watched write is seen, so watch a parser from its first one. */
  watch<T>(value: unknown, write: () => T): T {
    const Native = globalThis.Function;
    watched = { parts: objectsIn(value), isReached: false };
    globalThis.Function = SpyingFunction;
    try {
      return write();
    } finally {
      globalThis.Function = Native;
      if (isObject(value)) this.all++;
      if (watched.isReached) this.generated++;
      watched = undefined;
    }
  }
}
