export { encode, encodeInto, encodeText } from "./encode.js";
export { EncodeError } from "./error.js";
export type { Encodable, EncodeIntoOptions, EncodeOptions } from "./options.js";
export { edit, rewrite } from "./rewrite.js";
export { writable } from "./writable.js";
