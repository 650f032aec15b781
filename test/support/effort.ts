// Counts what `encode` does from outside, through callbacks of the grammar, so that no test has to measure time.
import { map, preceded, success, verify } from "nomkit";
import { encode } from "nomkit/write";

/** Gives a function that writes a value, and says how often it was laid out and how often the output was parsed. */
export function effortOf(parser) {
  let [layouts, readBacks] = [0, 0];
  // A discarded part is written from kept bytes, so once the plan is warm only a parse runs this check.
  const onRead = verify(success(0), () => ++readBacks);
  const onWrite = (value) => {
    layouts++;
    return value;
  };
  const watched = preceded(
    onRead,
    map(parser, (value) => value, onWrite),
  );
  return (value: unknown, options?: object) => {
    encode(watched, value, options);
    [layouts, readBacks] = [0, 0];
    const bytes = encode(watched, value, options);
    return { bytes, layouts, readBacks };
  };
}
