// Runs the Python file named on the command line in Pyodide, which lies in the current folder.
import { readFileSync, writeFileSync } from "node:fs";
import { pathToFileURL } from "node:url";

const { loadPyodide } = await import(pathToFileURL("pyodide.mjs"));
const pyodide = await loadPyodide();
pyodide.FS.writeFile("/packages.zip", readFileSync("packages.zip"));
pyodide.FS.writeFile("/stdlib.zip", readFileSync("python_stdlib.zip"));
pyodide.runPython(readFileSync(process.argv[2], "utf8"));
writeFileSync("library.zip", pyodide.FS.readFile("/library.zip"));
