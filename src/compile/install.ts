// The entry point `nomkit/compiler`: importing it lets browsers and edge workers compile parsers too.
import { engines } from "../run/engines.js";
import { compile, load } from "./index.js";

engines.compile = compile;
engines.load = load;
