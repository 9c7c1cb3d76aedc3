// The kernel's worker takes this for pyodide.mjs. Pyodide itself checks no hash of its runtime, and carries on
// without a wheel that it could not fetch. So we fetch every file, check it, and tell the page how it goes.

const PATIENCE = 60_000; // milliseconds in which no byte of any file arrives
const here = (name) => new URL(name, import.meta.url).href;
const tell = (python) => postMessage({ python });
const fromNetwork = fetch.bind(globalThis);

async function sha256(blob) {
  const digest = new Uint8Array(await crypto.subtle.digest("SHA-256", await blob.arrayBuffer()));
  return Array.from(digest, (byte) => byte.toString(16).padStart(2, "0")).join("");
}

async function download(file, signal, arrived) {
  const url = new URL(here(file.url));
  const type = url.pathname.endsWith(".wasm") ? "application/wasm" : "text/javascript";
  const chunks = [];
  try {
    const response = await fromNetwork(url, { signal });
    if (!response.ok) throw new Error(`status ${response.status}`);
    const reader = response.body.getReader();
    for (let piece; !(piece = await reader.read()).done; arrived(piece.value.length)) chunks.push(piece.value);
  } catch (error) {
    const cause = signal.aborted ? "no answer for a minute" : error.message;
    throw new Error(`${url.host} could not be reached for ${url.pathname.split("/").pop()} (${cause}).`);
  }
  const blob = new Blob(chunks, { type });
  if ((await sha256(blob)) !== file.sha256) {
    throw new Error(`${url.href} is not the file that the course was built with, so it was refused.`);
  }
  return blob;
}

/** Return the files as a map of blobs, or throw an error that a reader can understand. */
async function downloadAll(files) {
  const names = Object.keys(files);
  const total = names.reduce((sum, name) => sum + files[name].size, 0);
  const stop = new AbortController();
  let loaded = 0;
  let timer;
  const arrived = (bytes) => {
    clearTimeout(timer);
    timer = setTimeout(() => stop.abort(), PATIENCE);
    const before = Math.floor(loaded / 1e6);
    loaded += bytes;
    if (!bytes || Math.floor(loaded / 1e6) > before) tell({ state: "loading", loaded, total });
  };
  arrived(0);
  try {
    const one = async (name) => [name, await download(files[name], stop.signal, arrived)];
    return new Map(await Promise.all(names.map(one)));
  } finally {
    clearTimeout(timer);
    stop.abort();
  }
}

async function start(options) {
  const listed = await fromNetwork(here("files.json"), { cache: "no-cache" });
  const { files, lock } = await listed.json();
  const blobs = await downloadAll(files);
  tell({ state: "starting" });

  // Pyodide asks for its files beside this one, and gets those that were checked.
  globalThis.fetch = async (request, more) => {
    const name = String(request).replace(here("."), "");
    const blob = blobs.get(name);
    return blobs.delete(name) ? new Response(blob) : fromNetwork(request, more);
  };
  const module = (name) => import(URL.createObjectURL(blobs.get(name)));
  const pyodide = await (await module("pyodide.mjs")).loadPyodide({
    ...options,
    createPyodideModule: (await module("pyodide.asm.mjs")).default,
    lockFileContents: lock,
    packageBaseUrl: here("."),
    env: { MPLBACKEND: "module://matplotlib_inline.backend_inline" },
  });
  // The slow imports are done while the reader reads. With no kernel yet, pandas would fit tables to a terminal.
  const imports = "import helpers, matplotlib.pyplot, pandas, scipy.stats; pandas.options.display.max_columns = 20";
  pyodide.runPython(imports, { globals: pyodide.toPy({}) });
  // Every package is loaded already, so the kernel need not search each cell for its imports.
  pyodide.loadPackagesFromImports = async () => {};
  return pyodide;
}

export async function loadPyodide(options) {
  try {
    const pyodide = await start(options);
    tell({ state: "ready" });
    return pyodide;
  } catch (error) {
    tell({ state: "failed", cause: error.message });
    throw error;
  }
}
