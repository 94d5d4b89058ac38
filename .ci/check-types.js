// Checks JSDoc types as `tsc` does. `tsc` itself would also report on each exempt file that a checked one imports.
import ts from "typescript";
import exempt from "./exempt-javascript.js";

const { config } = ts.readConfigFile("tsconfig.json", ts.sys.readFile);
const { fileNames, options, errors } = ts.parseJsonConfigFileContent(config, ts.sys, ".");
const checked = fileNames.filter((name) => !exempt.includes(name));
const program = ts.createProgram(checked, options);
const faults = checked.flatMap((name) => ts.getPreEmitDiagnostics(program, program.getSourceFile(name)));

const host = ts.createCompilerHost(options);
ts.sys.write(ts.formatDiagnostics([...errors, ...faults], host));
ts.sys.exit(errors.length + faults.length ? 1 : 0);
