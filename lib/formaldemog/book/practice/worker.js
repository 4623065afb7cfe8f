// Python, in a worker, which the page can end. A file:// page may fetch nothing, so the page hands
// over every file, and they are served from memory.
const HOME = "memory:/";
let answer;

async function unpack(parts) {
  const bytes = parts.map(
    (text) => Uint8Array.fromBase64?.(text) ?? Uint8Array.from(atob(text), (c) => c.charCodeAt(0)),
  );
  return new Response(new Blob(bytes).stream().pipeThrough(new DecompressionStream("gzip")));
}

async function start(files) {
  const read = async (name) => (await unpack(files[name])).arrayBuffer();
  const text = async (name) => (await unpack(files[name])).text();
  const load = async (name) => import(`data:text/javascript,${encodeURIComponent(await text(name))}`);
  self.fetch = async (address) => {
    const name = String(address).split("/").pop();
    if (!files[name]) throw new Error(`${name} is not part of the runtime`);
    const type = name.endsWith(".wasm") ? "application/wasm" : "application/octet-stream";
    return new Response(await read(name), { headers: { "Content-Type": type } });
  };
  self.postMessage({ stage: "Starting Python", share: 0.5 });
  const [{ loadPyodide }, machine] = await Promise.all([load("pyodide.mjs"), load("pyodide.asm.mjs")]);
  const python = await loadPyodide({
    indexURL: HOME,
    packageBaseUrl: HOME,
    stdLibURL: `${HOME}library.zip`,
    createPyodideModule: machine.default,
    lockFileContents: await text("pyodide-lock.json"),
  });
  // Python polls this cell for a signal. A tick of SIGALRM lets the checker give up on a slow
  // method and try the next, as a watching thread does in a notebook.
  let tick = 0;
  const alarm = {
    get 0() {
      if (performance.now() < tick) return 0;
      tick = performance.now() + 100;
      return 14;
    },
    set 0(_) {},
  };
  self.postMessage({ stage: "Loading SymPy", share: 0.7 });
  // Unpacked, because Python compiles a source file in a zip twice.
  python.unpackArchive(await read("checker.zip"), "zip", { extractDir: "/checker" });
  // Imports make many objects and little garbage.
  answer = python.runPython(`
import gc, signal, sys
signal.signal(signal.SIGALRM, lambda *_: None)
gc.disable()
sys.path.append("/checker")
from formaldemog.book.practice.desk import answer
gc.freeze()
gc.enable()
answer`);
  python.setInterruptBuffer(alarm);
}

self.onmessage = async ({ data }) => {
  try {
    if (data.files) await start(data.files);
    self.postMessage({ reply: data.files ? {} : JSON.parse(answer(JSON.stringify(data))) });
  } catch (error) {
    self.postMessage({ failure: String(error).trim().split("\n").pop() });
  }
};
