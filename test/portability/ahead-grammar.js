// The grammar that is compiled ahead of time.
import { count, lazy, separatedList1, string, struct, u8, untilEnd, varU32 } from "nomkit";
import * as text from "nomkit/text";

const tree = lazy(() => count(tree, u8));

export const record = struct({ id: varU32, _size: u8 }).extend(({ _size }) => ({ name: string(_size), tree }));
export const records = untilEnd(record);
export default separatedList1(text.char("·"), text.double);
