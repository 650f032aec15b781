import type { Compile } from "./engines.js";

/** Stands in for the compiler on targets that must not generate code unless asked. */
export const compile: Compile | undefined = undefined;
