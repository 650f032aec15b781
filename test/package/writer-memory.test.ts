// What the writer allocates and keeps, counted in a process of its own on the built package.
import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { root } from "../support/snippets.js";

/** Runs a program that prints a number. Its young generation is large enough that no collection hides an allocation. */
function measure(program) {
  const source = `import * as n from "nomkit"; import * as write from "nomkit/write";
    const used = () => process.memoryUsage().heapUsed; ${program}`;
  const flags = ["--expose-gc", "--min-semi-space-size=128", "--max-semi-space-size=128", "--input-type=module"];
  return Number(execFileSync(process.execPath, [...flags, "-e", source], { cwd: root, encoding: "utf8" }));
}

test("encodeInto allocates nothing for a warm grammar of numbers, where encode does", () => {
  const bytesPerCall = (call) =>
    measure(`
      const sample = n.struct({ id: n.leU32, level: n.leF64, _count: n.u8 }).extend(({ _count }) => ({ readings: n.count(n.leI16, _count) }));
      const [value, target, options] = [{ id: 7, level: 0.5, readings: Array(40).fill(-3) }, new Uint8Array(128), { offset: 2 }];
      const run = () => { for (let call = 0; call < 100000; call++) ${call}; };
      let least = Infinity;
      for (let round = 0; round < 5; round++) { gc(); const before = used(); run(); least = Math.min(least, used() - before); }
      console.log(least / 100000);`);
  expect(bytesPerCall("write.encodeInto(sample, value, target, options)")).toBeLessThan(1);
  expect(bytesPerCall("write.encode(sample, value)")).toBeGreaterThan(32);
});

test("the solver's memo keeps no large string alive, after a success or a refusal", () => {
  const kept = measure(`
    const named = n.struct({ _name: n.cString(), _size: n.u8 }).extend(({ _name, _size }) => ({
      name: _name,
      text: n.string(_size.map((size) => size & 6)),
    }));
    gc();
    const before = used();
    for (let call = 0; call < 8; call++) {
      const large = Buffer.alloc(2 ** 19, 97 + call).toString("latin1") + Buffer.alloc(2 ** 19, 97).toString("latin1");
      write.encode(named, { name: large.slice(0, 30), text: "ab" });
      try { write.encode(named, { name: "a", text: large.slice(call) }); } catch {}
    }
    write.encode(named, { name: "a", text: "ab" });
    gc();
    console.log(used() - before);`);
  expect(kept).toBeLessThan(3 * 2 ** 20);
});
