export const hex = (digits: string) => Uint8Array.from(Buffer.from(digits.replace(/\s/g, ""), "hex"));
export const utf8 = (text: string) => new TextEncoder().encode(text);
