// Runs before each test file: puts it on its project's engine, and proves that this engine is the one that runs.
import fc from "fast-check";
import { configure, engineOf, parse, tuple, u8 } from "nomkit";
import { beforeEach, vi } from "vitest";
import { inner } from "./inner.js";

// Test files share a worker and its copy of the library. Each gets new examples and helpers, and no attached code.
(await inner("run/engines")).engines.attached = undefined;
vi.resetModules();

const compile = process.env.NOMKIT_COMPILE as "always" | "never";
fc.configureGlobal({ seed: 1 });
configure({ compile });
beforeEach(() => configure({ compile }));

const probe = tuple(u8);
parse(probe, Uint8Array.of(0));
if (engineOf(probe) !== (compile === "always" ? "compiled" : "interpreted")) throw new Error("the wrong engine runs");
