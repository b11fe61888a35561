// Starts Pyodide in the kernel's worker, and tells the page how that goes. Pyodide itself would
// only log a failed download, and then hang or go on without the package.
const PYODIDE = new URL("../pyodide/", import.meta.url);
const WASM = "application/wasm";
const NEWLINE = 10;
const plainFetch = self.fetch.bind(self);

// The kernel would import these after it has made the student's folder the current one. Python
// looks there first for each module, and each look is a slow round trip through the page.
const IMPORTS = `
import importlib
importlib.invalidate_caches()  # site-packages was empty when Python last looked
import piplite, pyodide_kernel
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

async function fetchWhole(address, options) {
  try {
    const response = await plainFetch(address, options);
    if (!response.ok) return giveUp(address);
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

// A package's files, as pairs of a path and its bytes. See bundles.py.
async function fetchBundle(name) {
  const address = new URL(name, PYODIDE);
  try {
    const { body, headers } = await plainFetch(address);
    const unzipped = new Response(body.pipeThrough(new DecompressionStream("deflate")));
    const all = new Uint8Array(await unzipped.arrayBuffer());
    count(Number(headers.get("Content-Length")));
    let end = all.indexOf(NEWLINE) + 1;
    const index = JSON.parse(new TextDecoder().decode(all.subarray(0, end)));
    return index.map(([path, size]) => {
      end += size;
      return [path, all.subarray(end - size, end)];
    });
  } catch {
    return giveUp(address); // an error page, or a file that is cut short, fails to unzip
  }
}

function install({ FS }, folder, files) {
  for (const [path, content] of files) {
    const place = `${folder}/${path}`;
    FS.mkdirTree(place.slice(0, place.lastIndexOf("/")));
    FS.writeFile(place, content, { canOwn: true }); // without a copy
  }
}

export async function loadPyodide({ bundles, sitePackages, ...options }) {
  tell({ progress: "Loading Python." });
  self.fetch = fetchWhole;
  const [main, compiled] = await Promise.all([load("pyodide.js"), load("pyodide.asm.js")]);
  const starting = main.loadPyodide({
    ...options,
    packages: [], // they come as bundles
    indexURL: PYODIDE.href,
    createPyodideModule: compiled.default,
  });
  const [pyodide, ...packages] = await Promise.all([starting, ...bundles.map(fetchBundle)]);
  self.fetch = plainFetch;
  tell({ progress: "Starting NumPy, matplotlib and nmteach." });
  install(pyodide, sitePackages, packages.flat());
  pyodide.runPython(IMPORTS);
  return pyodide;
}
