export { EncodeError, encode, writable } from "./encode.js";
