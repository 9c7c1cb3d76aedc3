"""The `spares-course FOLDER` command: copy the notebooks and their data to a folder of the reader's own."""

import argparse
import io
import os
import shlex
import subprocess
import sys
from pathlib import Path

from helpers import _handout


def _files(solutions: bool) -> dict[str, bytes]:
    """Return the content of each file to copy, by its name."""
    package = Path(__file__).resolve().parent
    packed = package / "notebooks"  # a wheel holds the hand-out ready made
    if not packed.is_dir():
        return _handout.files(package.parent, solutions)
    paths = [path for path in packed.rglob("*") if path.is_file()]
    files = {path.relative_to(packed).as_posix(): path.read_bytes() for path in paths}
    for name, data in files.items():
        if name.endswith(".ipynb") and not solutions:
            files[name] = _handout.without_solutions(data.decode()).encode()
    return files


def _copy(data: bytes, target: Path) -> bool:
    """Write one file unless something is there already, and return whether it was written."""
    if os.path.lexists(target):
        return False
    target.parent.mkdir(parents=True, exist_ok=True)
    file = target.open("xb")
    try:
        with file:
            file.write(data)
    except BaseException:
        target.unlink()  # half a file would pass for the reader's work on the next run
        raise
    return True


def main() -> None:
    """Run the command `spares-course`, with the arguments of the command line."""
    if isinstance(sys.stdout, io.TextIOWrapper):  # the folder's name may not fit the console's code page
        sys.stdout.reconfigure(errors="backslashreplace")
    parser = argparse.ArgumentParser(
        prog="spares-course",
        description="Copy the course's notebooks and data to a folder. No existing file is overwritten.",
    )
    parser.add_argument("folder", type=Path, metavar="FOLDER", help="it is created if need be")
    parser.add_argument(
        "--no-solutions", action="store_true", help="leave out the solutions, for notebooks to hand out"
    )
    arguments = parser.parse_args()
    folder, solutions = arguments.folder.expanduser(), not arguments.no_solutions

    try:
        files = _files(solutions)
    except (ValueError, OSError) as error:
        sys.exit(f"spares-course: nothing was copied: {error}")
    names = sorted(files)
    try:
        kept = [name for name in names if not _copy(files[name], folder / name)]
    except OSError as error:
        sys.exit(f"spares-course: cannot copy to {folder}: {error}. Choose a folder that you can write to.")

    print(f"Copied {len(names) - len(kept)} of {len(names)} files to {folder}.")
    if kept:
        print("These were there already and are untouched (for fresh copies, use a new folder):")
        print(*(f"  {name}" for name in kept), sep="\n")
    if not solutions and any(name.endswith(".ipynb") for name in kept):
        print("A notebook that was there already may still hold its solutions.")
    join = subprocess.list2cmdline if os.name == "nt" else shlex.join
    print(f"Open the course with\n  {join([sys.executable, '-m', 'jupyterlab', str(folder)])}")
    print(f"and start at {min(names)}.")


if __name__ == "__main__":
    main()
