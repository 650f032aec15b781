import type { PrefixDecoder } from "./prefix-decoder.js";

declare const opaque: unique symbol;

/**
 * A text encoding from `nomkit/codecs`. It is accepted wherever a label such as `"utf-16le"` is.
 *
 * @example
 * const name = (encoding: string | Encoding) => string(u8, encoding);
 */
export interface Encoding {
  readonly [opaque]: true;
  /** What errors call it. */
  readonly name: string;
}

/** What an `Encoding` holds. It brings its own code, so that a bundle has only the encodings that it uses. */
export interface Charset {
  readonly name: string;
  /** How many bytes each character takes. */
  readonly unitSize: number;
  readonly decode: PrefixDecoder;
  /** Gives `undefined` if a character has no bytes. */
  readonly encode: (text: string) => Uint8Array | undefined;
  /** All its characters in the order of their bytes, if they are few. */
  readonly characters?: readonly string[];
  /** For UTF-32: the encoding that a byte-order mark asks for. */
  readonly inOrder?: (little: boolean) => Charset;
}

/** An encoding as nodes hold it: its WHATWG name, or its own code. */
export type TextEncoding = string | Charset;

export const nameOf = (encoding: TextEncoding): string => (typeof encoding === "string" ? encoding : encoding.name);
