"""Build JupyterLite with the chapters in it: `python -m book.tools.lite FOLDER [--self-hosted]`."""

import json
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import nbformat

from book.tools import edition, runtime
from course import ROOT, Failure
from helpers import _handout

OURS = ROOT / "book/lite"
SLIDER_KEYS = ROOT / "helpers/_slider.js"
KERNEL = "@jupyterlite/pyodide-kernel-extension:kernel"
SETTINGS = {
    # Opening a workbook downloads it, which nobody wants straight after uploading it.
    "@jupyterlab/filebrowser-extension:browser": {"autoOpenUploads": False},
    "@jupyterlab/docmanager-extension:plugin": {
        "autosaveInterval": 10,
        "defaultViewers": {"markdown": "Markdown Preview"},
    },
}


def jupyterlite(contents: Path, folder: Path, config: dict[str, Any]) -> None:
    """Build JupyterLite's own files around a folder of notebooks."""
    with tempfile.TemporaryDirectory() as work:
        config = {"jupyter-config-data": config | {"exposeAppInBrowser": True}}
        Path(work, "jupyter-lite.json").write_text(json.dumps(config))
        command = [sys.executable, "-m", "jupyterlite_core", "build", "--apps", "lab", "--no-sourcemaps"]
        command += ["--no-unused-shared-packages", "--contents", str(contents), "--output-dir", str(folder)]
        done = subprocess.run(command, cwd=work, capture_output=True, text=True, errors="replace")
    if done.returncode:
        raise Failure(f"{done.stdout[-1500:]}{done.stderr[-1500:]}\nJupyterLite did not build.")


def gather(contents: Path) -> dict[str, str]:
    """Copy the reader's files. Mark each chapter with its edition, which a saved copy of it then keeps."""
    editions = {}
    for name, data in _handout.files(ROOT).items():
        if name.endswith(".ipynb"):
            # This joins the lines of an output, which JupyterLite would save with commas between them.
            notebook = nbformat.reads(data.decode(), 4)
            digest = runtime.sha256(json.dumps(notebook["cells"]).encode())[:12]
            editions[name] = notebook["metadata"]["edition"] = digest
            data = json.dumps(notebook).encode()
        (contents / name).parent.mkdir(parents=True, exist_ok=True)
        (contents / name).write_bytes(data)
    return editions


def build(folder: Path, self_hosted: bool = False) -> None:
    with tempfile.TemporaryDirectory() as work:
        contents, python = Path(work, "contents"), Path(work, "python")
        kernel = {
            "pyodideUrl": "./python/python.mjs",
            "loadPyodideOptions": {"packages": runtime.write(python, self_hosted)},
            "disablePyPIFallback": True,
        }
        config = {
            "appName": edition.settings().title,
            "litePluginSettings": {KERNEL: kernel},
            "settingsOverrides": SETTINGS,
            "editions": gather(contents),
        }
        jupyterlite(contents, folder, config)
        shutil.copytree(python, folder / "python")
    shutil.copy(OURS / "python.mjs", folder / "python")
    for path in [*OURS.glob("*.js"), *OURS.glob("*.css")]:
        shutil.copy(path, folder / "lab")
    shutil.copy(SLIDER_KEYS, folder / "lab/slider.js")  # a stored output's own does not run
    page = folder / "lab/index.html"
    start, _, end = page.read_text(encoding="utf-8").rpartition("</body>")
    page.write_text(f"{start}{(OURS / 'bar.html').read_text(encoding='utf-8')}</body>{end}", encoding="utf-8")


if __name__ == "__main__":
    try:
        build(Path(sys.argv[1]).resolve(), "--self-hosted" in sys.argv)
    except Failure as failure:
        sys.exit(str(failure))
