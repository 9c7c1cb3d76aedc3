"""Set up, check and publish the course. This needs Python 3.11 or later, and installs the rest in .venv."""

from __future__ import annotations  # so that an older Python gets as far as the message in main()

import argparse
import hashlib
import io
import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = Path(os.environ.get("SPARES_VENV") or ROOT / ".venv").resolve()
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
TOOLS = {
    "test": ["tests/requirements.txt"],
    "pdf": ["tests/requirements.txt"],
    "benchmark": ["tests/requirements.txt", "tests/benchmarks/requirements.txt"],
}
IN_PARALLEL = ["-n", "auto", "--maxprocesses", "4"]
# The most characters that a file's path adds to the environment's folder, and to the course's.
DEEPEST_IN_VENV, DEEPEST_IN_ROOT = 160, 140
NOT_QUICK = ["tests/site", "tests/notebooks"]
NOT_QUICK += [f"tests/project/test_{name}.py" for name in ("course", "install", "teacher")]
# What book/tools/gate.py can find, gravest first: one fault often brings the later kinds with it.
FAULTS = {
    "checker": "the checker could not start, so no notebook is to blame: it could not load {}.",
    "unreadable": "{} cannot be read as a notebook.",
    "kernel": "the checker could not start a kernel, or lost it, for {}. Check the free memory, and that no "
    "firewall blocks the loopback address.",
    "error": "a cell stopped on an error in {}.",
    "stderr": "a cell wrote a warning to stderr in {}, and a chapter must run without one.",
    "stored": "a notebook is not stored as it must be: {} failed.",
    "differs": "an output differs from the stored one in {}. If you meant to change a result, run "
    "`python course.py refresh` and read the difference.",
}


class Failure(Exception):
    """A step failed. The message says which, and what to do."""


def environment() -> dict[str, str]:
    """The variables for every step. A reader's own kernels, plotting backend and locale must not count."""
    variables = {name: value for name, value in os.environ.items() if name != "MPLBACKEND"}
    variables.update(PYTHONUTF8="1", JUPYTER_PREFER_ENV_PATH="1", PIP_DISABLE_PIP_VERSION_CHECK="1")
    variables["PATH"] = os.pathsep.join([str(PYTHON.parent), os.environ.get("PATH", "")])
    # Python skips the environment's own pointer to `helpers` once iCloud has marked that file as hidden.
    variables["PYTHONPATH"] = os.pathsep.join(filter(None, [str(ROOT), os.environ.get("PYTHONPATH")]))
    variables.setdefault("OPENBLAS_NUM_THREADS", "1")  # our arrays are small, and threads slow them down
    return variables


def run(doing: str, *arguments: str | Path, otherwise: str, errors_only: bool = False, **more: str) -> None:
    """Run `python ARGUMENTS` in the course's environment, with any more variables."""
    print(f"\n==> {doing}", flush=True)
    output = subprocess.DEVNULL if errors_only else None
    if subprocess.run([PYTHON, *arguments], cwd=ROOT, env=environment() | more, stdout=output).returncode:
        raise Failure(otherwise)


def complaint(*arguments: str) -> str:
    """Run `python ARGUMENTS` in silence. Return what it said if it failed, and nothing if it worked."""
    try:
        done = subprocess.run([PYTHON, *arguments], cwd=ROOT, env=environment(), capture_output=True)
    except OSError as error:
        return str(error)
    said = (done.stdout + done.stderr).decode(errors="replace")
    return (said or "no message") if done.returncode else ""


def without_wheel(said: str) -> str | None:
    """Of the pins that pip complained of, return one that the index knows but has no wheel for."""
    pins = re.findall(r"(?:No matching distribution found for|\(constraint\)) (([\w.-]+)==[\w.]+)", said)
    trial = ["-m", "pip", "install", "--dry-run", "--no-deps", "--ignore-installed", "--only-binary=:all:"]
    for pin, name in pins:
        if not complaint("-m", "pip", "index", "versions", name) and complaint(*trial, pin):
            return pin
    return None


def mend_pointer() -> None:
    """Spell in ASCII the file that points the environment to `helpers`.

    pip writes the course's path there in UTF-8, and before 3.12.4 Python reads it in Windows' code page. With
    a name such as Иван in the path, the environment's Python then cannot start, or cannot find `helpers`.
    """
    for packages in ("Lib/site-packages", "lib/python*/site-packages"):
        for pointer in VENV.glob(f"{packages}/*spares_course.pth"):
            if not pointer.read_bytes().isascii():
                pointer.write_text(f"import sys; sys.path.append({str(ROOT)!a})\n", encoding="ascii")


def check_room(folder: Path, deepest: int, remedy: str) -> None:
    """Stop unless the folder can hold a path that is `deepest` characters longer than its own."""
    if len(str(folder)) + deepest < 260:
        return
    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=folder) as trial:
        try:
            Path(trial, "x" * (deepest - len(Path(trial).name) - 2)).touch()
        except OSError:
            raise Failure(
                f"the path of {folder} is too long: it has {len(str(folder))} characters, and files in it "
                f"need {deepest} more. Windows allows 259 in all, unless long paths are enabled. {remedy}"
            ) from None


def pip_install(name: str) -> None:
    print(f"\n==> Installing {name}; the first time, this takes a few minutes", flush=True)
    wheels = "--prefer-binary" if os.environ.get("SPARES_COMPILE") else "--only-binary=:all:"
    said = complaint("-m", "pip", "install", wheels, "-r", name, "-c", "constraints.txt")
    mend_pointer()
    if not said:
        return
    print(*said.splitlines()[-20:], sep="\n")
    pin = without_wheel(said)
    if pin:
        raise Failure(
            f"{pin} has no wheel for this Python on this platform. The README lists those that have every "
            "wheel: delete .venv, and run the command with one of them. Or set SPARES_COMPILE=1 to build it "
            "from source, which needs compilers and can take an hour."
        )
    raise Failure(
        f"could not install {name}; pip gives the cause above. Check the network and the free disk space, "
        "then run the same command again."
    )


def install(*requirements: str) -> None:
    """Create .venv if it is missing or broken, and install each list unless it is in place and unchanged."""
    check_room(ROOT, DEEPEST_IN_ROOT, "Move the course to a folder with a shorter path.")
    check_room(VENV, DEEPEST_IN_VENV, "Move the course, or set SPARES_VENV to a folder with a shorter path.")
    mend_pointer()
    if complaint("-c", "import pip, sys; sys.exit(sys.version_info < (3, 11))"):
        if VENV.name != ".venv" and not (VENV / "pyvenv.cfg").exists() and any(VENV.glob("*")):
            raise Failure(f"SPARES_VENV must name an environment or an empty folder, and {VENV} is neither.")
        print(f"==> Creating {VENV}", flush=True)
        if subprocess.run([sys.executable, "-m", "venv", "--clear", VENV]).returncode:
            raise Failure(
                "could not create .venv. On Debian or Ubuntu, install python3-venv; then run again."
            )
    for name in requirements:
        files = b"".join((ROOT / file).read_bytes() for file in (name, "constraints.txt", "pyproject.toml"))
        fingerprint = hashlib.sha256(os.fsencode(ROOT) + files).hexdigest()
        stamp = VENV / f"installed-{name.replace('/', '-')}"
        if stamp.exists() and stamp.read_text() == fingerprint:
            continue
        stamp.unlink(missing_ok=True)
        pip_install(name)
        stamp.write_text(fingerprint)


def chapters() -> list[Path]:
    """The notebooks that book/_toc.yml lists, in its order."""
    from helpers import _handout  # not at the top, where an older Python would stop on it

    try:
        return _handout.chapters(ROOT)
    except ValueError as error:
        raise Failure(str(error)) from None


def list_fonts() -> None:
    """Have Matplotlib list the fonts now. If its first listing is slow, it says so in a cell's output."""
    complaint("-c", "import matplotlib.font_manager")  # any fault will show in the notebooks


def gate(fresh: Path) -> None:
    """Run the notebooks under strict nbval, and leave them in `fresh` with the outputs of that run."""
    list_fonts()
    try:
        run(
            "Running the notebooks and comparing their outputs",
            *("-m", "pytest", "-q", "--nbval", "--nbval-current-env", *IN_PARALLEL, "--dist", "loadfile"),
            "--noconftest",  # tests/conftest.py sets up tools that only `test` installs
            *("-p", "book.tools.gate", "tests/notebooks/test_stored.py"),
            *chapters(),
            otherwise=f"the checker could not start, so no notebook was judged. The cause is above; if a "
            f"package is missing or broken, delete {VENV} and run again.",
            SPARES_FRESH=str(fresh),
        )
    except Failure:
        verdict = fresh / "faults.json"
        found = json.loads(verdict.read_text(encoding="utf-8")) if verdict.exists() else {}
        for kind, message in FAULTS.items():
            if kind in found:
                raise Failure(message.format(", ".join(found[kind])) + " The details are above.") from None
        raise


def book(self_hosted: bool = False) -> None:
    """Run the notebooks under strict nbval; only if they pass, build the site in book/_build/html."""
    site, draft = ROOT / "book/_build/html", ROOT / "book/_build/draft"
    shutil.rmtree(draft, ignore_errors=True)
    try:
        run("Reading the settings", "-m", "book.tools.edition", otherwise="mend what is named above.")
        gate(draft / "fresh")
        run(
            "Building the site",
            *("-c", "from jupyter_book.cli.main import main; main()", "build", ".", "-W", "--keep-going"),
            *("-q", "--config", "book/_config.yml", "--toc", "book/_toc.yml", "--path-output", draft),
            otherwise="the site did not build cleanly; see the warnings above.",
            errors_only=True,  # Jupyter Book's closing message would send the reader to the draft
            SPARES_FRESH=str(draft / "fresh"),
        )
        run(
            "Adding the notebooks that run in the browser",
            *("-m", "book.tools.lite", str(draft / "_build/html/run"), *(["--self-hosted"] * self_hosted)),
            otherwise="the notebooks could not be prepared for the browser; the cause is above.",
        )
    except Failure as failure:
        raise Failure(f"{failure} The site was not changed.") from None
    if site.exists():
        site.rename(draft / "previous")
    (draft / "_build/html").rename(site)
    shutil.rmtree(draft, ignore_errors=True)
    print(f"\nThe site is ready: {(site / 'index.html').as_uri()}")
    print("Its Run buttons need a web server: `python course.py serve` is one.")


class Files(SimpleHTTPRequestHandler):
    """Serves a folder, with the types that a browser insists on and that Windows can have wrong."""

    extensions_map = {
        ".js": "text/javascript",
        ".mjs": "text/javascript",
        ".wasm": "application/wasm",
        ".md": "text/markdown; charset=utf-8",
    }

    def end_headers(self) -> None:
        self.send_header("Cache-Control", "no-cache")  # so that a new build shows at once
        super().end_headers()

    def log_message(self, format: str, *args: object) -> None:
        pass


class Server(ThreadingHTTPServer):
    allow_reuse_address = os.name != "nt"  # on Windows it would share a port that is in use
    request_queue_size = 64

    def handle_error(self, request: object, client_address: object) -> None:
        if not isinstance(sys.exc_info()[1], ConnectionError):  # a reader who leaves a page is no fault
            super().handle_error(request, client_address)  # type: ignore[arg-type]


def serve(port: int = 8000) -> None:
    """Show the site on this computer, where its Run buttons work. Build it first if there is none."""
    site = ROOT / "book/_build/html"
    try:
        server = Server(("127.0.0.1", port), partial(Files, directory=str(site)))
    except (OSError, OverflowError) as error:
        raise Failure(f"port {port} cannot be used ({error}). Name another with --port.") from None
    with server:
        if not site.is_dir():
            install("requirements.txt")
            book()
        print(f"The site is at http://127.0.0.1:{server.server_port}/ until you press Ctrl+C.", flush=True)
        server.serve_forever()


def test(quick: bool = False, built: bool = False) -> None:
    """Run every check: linter, types, nbval, the site's build, unit tests, and the site in a browser."""
    run("Linting", "-m", "ruff", "check", otherwise="ruff found faults.")
    run("Checking the layout of the code", "-m", "ruff", "format", "--check", otherwise="run `ruff format`.")
    run("Checking types", "-m", "mypy", otherwise="mypy found faults.")
    if not quick and not built:
        book()
    run(
        "Running the tests",
        *("-m", "pytest", "-q", *IN_PARALLEL, "--dist", "loadgroup"),
        *(f"--ignore={path}" for path in NOT_QUICK if quick),
        otherwise="a test failed, or pytest could not start; see above.",
    )
    print("\nNo quick check failed. Plain `test` runs the rest." if quick else "\nNo check failed.")


def lab() -> None:
    """Open the notebooks in JupyterLab."""
    list_fonts()
    run(
        "Starting JupyterLab; Ctrl+C stops it",
        *("-m", "jupyterlab", "--allow-root", "notebooks"),  # in a container, root is often the only user
        otherwise="JupyterLab stopped.",
    )


def handout(folder: Path, no_solutions: bool = False) -> None:
    """Copy the chapters that book/_toc.yml lists, with their data, to a folder for students."""
    run(
        "Copying the notebooks",
        *("-m", "helpers.copy_course", str(folder.expanduser().resolve())),
        *(["--no-solutions"] * no_solutions),
        otherwise="the hand-out is not complete; see above.",
    )


def pdf() -> None:
    """Build the site, then print the whole course as book/_build/spares-course.pdf."""
    run("Looking for a browser", "-m", "book.tools.browser", otherwise="printing needs a browser; see above.")
    book()
    run("Printing", "-m", "book.tools.pdf", otherwise="the PDF was not printed; see above.")


def benchmark(subjects: list[str]) -> None:
    """Time the exact methods beside other tools, the notebooks, the site's build and the Run button."""
    known = sorted({path.stem for path in ROOT.glob("tests/benchmarks/*.py")} - {"run", "timing"})
    for subject in subjects:
        if subject not in known:
            raise Failure(f"{subject!r} is not one of the subjects, which are {', '.join(known)}.")
    run("Timing; this takes many minutes", "tests/benchmarks/run.py", *subjects, otherwise="see above.")


def refresh(names: list[str]) -> None:
    """Run notebooks again, store their outputs, and list the sentences that quote an old number."""
    from book.tools import stale

    list_fonts()
    for path in [find(name) for name in names] or chapters():
        earlier = stale.versions(ROOT / path)
        run(
            f"Running {path.name}",
            *("-m", "nbconvert", "--to", "notebook", "--execute", "--inplace", path),
            # Store no timings, and each cell's text in one piece, so that only real changes show.
            "--ExecutePreprocessor.record_timing=False",
            "--Exporter.preprocessors=nbconvert.preprocessors.CoalesceStreamsPreprocessor",
            otherwise=f"{path.name} stopped on an error, and was left as it was.",
        )
        stale.report(ROOT / path, earlier)
    print("\nRead the difference (`git diff`) before you commit it.")


def find(name: str) -> Path:
    """Find a notebook by its path, or a chapter by the start of its name, such as 03."""
    if Path(name).is_file():
        return Path(name).resolve()
    matches = [path for path in chapters() if path.name.startswith(Path(name).name)]
    if len(matches) != 1:
        raise Failure(f"{name!r} does not name one of {', '.join(path.name for path in chapters())}.")
    return matches[0]


def parser() -> argparse.ArgumentParser:
    whole = argparse.ArgumentParser(description=__doc__)
    commands = whole.add_subparsers(dest="command", required=True)
    option = {}
    for step in (book, serve, test, lab, handout, pdf, refresh, benchmark):
        command = commands.add_parser(step.__name__, help=step.__doc__, description=step.__doc__)
        command.set_defaults(step=step)
        option[step.__name__] = command.add_argument
    option["book"]("--self-hosted", action="store_true", help="put the browser's Python into the site too")
    option["serve"]("--port", type=int, default=8000, help="a browser keeps saved work apart for each port")
    option["test"]("--quick", action="store_true", help="only the linter, the types and the unit tests")
    option["test"]("--built", action="store_true", help="test the site that `book` has just built")
    option["handout"]("folder", type=Path, metavar="FOLDER", help="no file in it is overwritten")
    option["handout"]("--no-solutions", action="store_true", help="leave out the solutions")
    option["refresh"]("names", nargs="*", metavar="NOTEBOOK", help="a path, or a number; all by default")
    option["benchmark"]("subjects", nargs="*", metavar="SUBJECT", help="such as kits; all by default")
    return whole


def main() -> None:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit(f"The course needs Python 3.11 or later, and this is {sys.version.split()[0]}. "
                 "Get one from https://www.python.org/downloads/ and run the command with it.")  # fmt: skip
    if isinstance(sys.stdout, io.TextIOWrapper):  # a folder's name may not fit the console's code page
        sys.stdout.reconfigure(errors="backslashreplace")
    options = vars(parser().parse_args())
    command, step = options.pop("command"), options.pop("step")
    try:
        if step is not serve:
            install("requirements.txt", *TOOLS.get(command, []))
        step(**options)
    except (Failure, OSError) as failure:
        sys.exit(f"\nStopped: {failure}")
    except KeyboardInterrupt:
        sys.exit(130)


if __name__ == "__main__":
    main()
