import type { Compile, Load } from "./engines.js";

/** Stands in for the compiler on targets that must not generate code unless asked. */
export const compile: Compile | undefined = undefined;
export const load: Load | undefined = undefined;
