// Stands in for the compilers of readers and of writers on targets that must not generate code unless asked.
export const compile = undefined;
export const compileStep = undefined;
export const compileCountEqual = undefined;
