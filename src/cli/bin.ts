import { main } from "./main.js";
import { runCommand } from "./outcome.js";

runCommand(() => main(process.argv.slice(2)));
