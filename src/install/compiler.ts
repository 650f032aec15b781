// The entry point `nomkit/compiler`: importing it lets browsers and edge workers compile readers and writers too.

import { compile } from "../compile/index.js";
import { engines } from "../run/engines.js";
import { writing } from "../write/compile/engine.js";
import { compileCountEqual, compileStep } from "../write/compile/index.js";

engines.compile = compile;
writing.compileStep = compileStep;
writing.compileCountEqual = compileCountEqual;
