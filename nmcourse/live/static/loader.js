// Starts Pyodide in the kernel's worker, and tells the page how that goes. Pyodide itself would
// only log a failed download, and then hang or go on without the package.
const PYODIDE = new URL("../pyodide/", import.meta.url);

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

async function fetchWhole(fetchFile, address, options) {
  try {
    const response = await fetchFile(address, options);
    if (!response.ok) return giveUp(address);
    const body = await response.arrayBuffer();
    bytes += body.byteLength;
    tell({ progress: `Loading Python and its libraries: ${Math.round(bytes / 1e6)} MB so far.` });
    // Only the .wasm file's type is ever looked at, and some hosts get it wrong.
    return new Response(body, { headers: { "Content-Type": "application/wasm" } });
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
  // The kernel would import these after it has made the student's folder the current one. Python
  // looks there first for each module, and each look is a slow round trip through the page.
  pyodide.runPython("import piplite, pyodide_kernel");
  return pyodide;
}
