/** Matches any number of the ASCII codes in a table, and of all other code units if `takesWide`. */
export function runOfMembers(table: Uint8Array, takesWide: boolean): RegExp {
  const members = Array.from(table, (member, code) => (member ? `\\x${code.toString(16).padStart(2, "0")}` : ""));
  return new RegExp(`[${members.join("")}${takesWide ? "\\x80-\\uffff" : ""}]*`, "y");
}
