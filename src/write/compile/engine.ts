import { compileCountEqual, compileStep } from "#write-compiler";

/** The compiler of writers, on targets that have one by default or once `nomkit/compiler` is imported. */
export const writing: {
  compileStep: typeof compileStep | undefined;
  compileCountEqual: typeof compileCountEqual | undefined;
} = { compileStep, compileCountEqual };
