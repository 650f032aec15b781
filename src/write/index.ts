export { encode, encodeInto, encodeText } from "./encode.js";
export { EncodeError } from "./error.js";
export type { Encodable, EncodeIntoOptions, EncodeOptions } from "./options.js";
export { rewrite } from "./rewrite.js";
export { writable } from "./writable.js";
