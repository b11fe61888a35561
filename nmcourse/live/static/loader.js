// Starts Pyodide in the kernel's worker, and tells the page how that goes. Pyodide itself would
// only log a failed download, and then hang or go on without the package.
const PYODIDE = new URL("../pyodide/", import.meta.url);
const WASM = "application/wasm";

// The kernel would import these after it has made the student's folder the current one. Python
// looks there first for each module, and each look is a slow round trip through the page.
const IMPORTS = `
import gc
gc.disable()  # imports leave next to no garbage, and the search for it is slow
import piplite, pyodide_kernel
gc.freeze()
gc.enable()
`;

function tell(news) {
  postMessage({ nmteach: news });
}

// The kernel must not go on after a failure. The page offers to load everything again.
function giveUp(address) {
  tell({ failed: String(address) });
  close();
  return new Promise(() => {});
}

function load(name) {
  const address = new URL(name, PYODIDE);
  return import(address).catch(() => giveUp(address));
}

let bytes = 0;

function count(more) {
  bytes += more;
  tell({ progress: `Loading Python and its libraries: ${Math.round(bytes / 1e6)} MB so far.` });
}

async function fetchWhole(fetchFile, address, options) {
  try {
    const response = await fetchFile(address, options);
    if (!response.ok) return giveUp(address);
    if (options?.integrity) {
      // To check its hash, the browser has waited for all of it.
      count(Number(response.headers.get("Content-Length")));
      return response;
    }
    const body = await response.clone().arrayBuffer();
    count(body.byteLength);
    // Some hosts get this type wrong. If not, pass on the host's own response: a browser keeps the
    // code that it compiles from that, and the next start is quicker.
    const isMistyped = /\.wasm$/.test(address) && response.headers.get("Content-Type") !== WASM;
    return isMistyped ? new Response(body, { headers: { "Content-Type": WASM } }) : response;
  } catch {
    return giveUp(address);
  }
}

export async function loadPyodide(options) {
  tell({ progress: "Loading Python." });
  const plainFetch = self.fetch;
  self.fetch = (address, settings) => fetchWhole(plainFetch, address, settings);
  const [main, compiled] = await Promise.all([load("pyodide.js"), load("pyodide.asm.js")]);
  const pyodide = await main.loadPyodide({
    ...options,
    indexURL: PYODIDE.href,
    createPyodideModule: compiled.default,
  });
  self.fetch = plainFetch;
  tell({ progress: "Starting NumPy, matplotlib and nmteach." });
  pyodide.runPython(IMPORTS);
  return pyodide;
}
