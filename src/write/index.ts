export { encode } from "./encode.js";
export { EncodeError } from "./error.js";
export type { Encodable, EncodeOptions } from "./options.js";
export { rewrite } from "./rewrite.js";
export { writable } from "./writable.js";
