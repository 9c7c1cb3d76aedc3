"""course.py: the gate can fail, a failure costs nothing, and the next run recovers."""

import ast
import functools
import os
import re
import shutil
import subprocess
import sys
import sysconfig
import urllib.request
import zipfile
from pathlib import Path

import nbformat
import pytest
import yaml
from editions import keep_only

import course
from book.tools import browser, fresh

ROOT = course.ROOT
PRIMER = Path("notebooks/00_counting_failures.ipynb")


@pytest.fixture
def project(tmp_path, monkeypatch):
    """A copy of the course with a site already built, whose gate runs the primer alone."""
    for folder in ("helpers", "notebooks", "book/tools"):
        shutil.copytree(ROOT / folder, tmp_path / folder, ignore=shutil.ignore_patterns("__pycache__"))
    for file in ("course.py", "book/_config.yml", "book/_toc.yml"):
        shutil.copy(ROOT / file, tmp_path / file)
    keep_only(tmp_path, "00")
    (tmp_path / "tests/notebooks").mkdir(parents=True)
    shutil.copy(ROOT / "tests/notebooks/test_stored.py", tmp_path / "tests/notebooks")
    (tmp_path / "book/_build/html").mkdir(parents=True)
    (tmp_path / "book/_build/html/index.html").write_text("last good site")
    monkeypatch.setattr(course, "ROOT", tmp_path)
    monkeypatch.setattr(course, "PYTHON", Path(sys.executable))
    monkeypatch.setattr(course, "IN_PARALLEL", ["-n", "1"])
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    return tmp_path


def edit(project, change):
    notebook = nbformat.read(project / PRIMER, 4)
    change(notebook.cells)
    nbformat.write(notebook, project / PRIMER)


def helper_one_per_cent_off(project):
    with open(project / "helpers/_numerics/tails.py", "a", encoding="utf-8") as module:
        module.write("\nright = backorders\nbackorders = lambda *given: 1.01 * right(*given)\n")


def edited_output(project):
    def change(cells):
        output = next(out for cell in cells for out in cell.get("outputs", []) if "text" in out)
        output.text = "9" + output.text

    edit(project, change)


def cell_never_run(project):
    edit(project, lambda cells: cells.append(nbformat.v4.new_code_cell("print(2 + 2)")))


def cell_that_raises(project):
    edit(project, lambda cells: cells.append(nbformat.v4.new_code_cell("1 / 0", execution_count=99)))


def cell_that_warns(project):
    source = "import warnings; warnings.warn('an old ' + 'argument')"
    edit(project, lambda cells: cells.append(nbformat.v4.new_code_cell(source, execution_count=99)))


def checker_lacks_a_package(project):
    (project / "helpers/ledger.py").write_text("import a_package_that_is_not_installed")


def checker_is_broken(project):
    (project / "book/tools/gate.py").write_text("import a_package_that_is_not_installed")


def notebook_cut_short(project):
    (project / PRIMER).write_bytes((project / PRIMER).read_bytes()[:1000])


def kernel_is_broken(project):
    (project / "ipykernel_launcher.py").write_text("raise SystemExit(1)")


@pytest.mark.parametrize(
    ("fault", "message", "sign"),
    [
        (helper_one_per_cent_off, "(differs from the stored one|error) in 00_", "differ|AssertionError"),
        (edited_output, "an output differs from the stored one in 00_.*refresh", "Cell outputs differ"),
        (cell_never_run, "not stored as it must be: test_every_cell_was_run", "saved without being run"),
        (cell_that_raises, "a cell stopped on an error in 00_", "ZeroDivisionError"),
        (cell_that_warns, "a cell wrote a warning to stderr in 00_", "UserWarning: an old argument"),
        (checker_lacks_a_package, "the checker could not start, so", "a_package_that_is_not_installed"),
        (checker_is_broken, "the checker could not start, so", "a_package_that_is_not_installed"),
        (notebook_cut_short, "00_.* cannot be read as a notebook", "JSON"),
        (kernel_is_broken, "could not start a kernel", "Kernel died"),
    ],
)
def test_a_fault_stops_the_book_with_its_cause_and_leaves_the_site(fault, message, sign, project, capfd):
    fault(project)
    with pytest.raises(course.Failure, match=message) as failure:
        course.book()
    assert ("refresh" in str(failure.value)) == ("differs" in str(failure.value))
    printed = "".join(capfd.readouterr())
    assert any(words in printed for words in sign.split("|")) and "==> Building" not in printed
    assert (project / "book/_build/html/index.html").read_text() == "last good site"


def test_refresh_mends_the_notebook_and_a_failed_build_leaves_the_site(project, capfd):
    edited_output(project)
    cell_never_run(project)
    old = nbformat.v4.new_output("stream", text="pool: 4817")
    changed = nbformat.v4.new_code_cell("print('pool:', 9634)", outputs=[old])
    prose = nbformat.v4.new_markdown_cell("The pool needs 4,817 spares. That is many.")
    edit(project, lambda cells: cells.extend([changed, prose]))
    course.refresh(["00"])
    assert "- [4,817] The pool needs 4,817 spares.\n" in capfd.readouterr().out
    with pytest.raises(course.Failure, match="the site did not build"):  # past the gate; the copy has no book
        course.book()
    assert (project / "book/_build/html/index.html").read_text() == "last good site"


@pytest.mark.parametrize("path", course.chapters(), ids=lambda path: path.stem)
def test_any_exercise_can_be_dropped(path):
    """The lesson, alone or with any one exercise, uses no name that only another exercise defines."""
    lesson, exercises = "from IPython.display import display\n", []
    for cell in nbformat.read(ROOT / path, 4).cells:
        tags = cell.metadata.get("tags", [])
        if "exercise" in tags:
            exercises.append(cell.source)
        elif cell.cell_type == "code" and "solution" in tags:
            exercises[-1] += f"\n{cell.source}"
        elif cell.cell_type == "code":
            lesson += f"{cell.source}\n"
    undefined = [sys.executable, "-m", "ruff", "check", "--isolated", "--select=F821", "-"]
    for exercise in ["", *exercises]:
        found = subprocess.run(undefined, input=lesson + exercise, capture_output=True, encoding="utf-8")
        assert found.returncode == 0, found.stdout


@pytest.mark.skipif(os.name == "nt", reason="Matplotlib does not use fc-list on Windows")
def test_a_slow_first_listing_of_fonts_does_not_fail_the_gate(project, monkeypatch):
    slow = project / "programs/fc-list"
    slow.parent.mkdir()
    slow.write_text(f"#!/bin/sh\ntouch '{project}/listed'\nsleep 6\n")  # Matplotlib warns after 5 seconds
    slow.chmod(0o755)
    monkeypatch.setenv("PATH", f"{slow.parent}{os.pathsep}{os.environ['PATH']}")
    monkeypatch.setenv("MPLCONFIGDIR", str(project / "no fonts yet"))
    course.gate(project / "fresh")
    assert (project / "listed").exists()


def pictures(cells):
    return [
        out.data for cell in cells for out in cell.get("outputs", []) if "image/png" in out.get("data", {})
    ]


def test_the_site_gets_the_figures_of_the_gates_run_and_not_stale_ones(project, monkeypatch):
    edit(project, lambda cells: [picture.update({"image/png": "c3RhbGU="}) for picture in pictures(cells)])
    stored = nbformat.read(project / PRIMER, 4)
    course.gate(project / "fresh")
    monkeypatch.setenv("SPARES_FRESH", str(project / "fresh"))
    source = [nbformat.writes(stored)]
    fresh.use_fresh(None, "notebooks/" + PRIMER.stem, source)
    shown = nbformat.reads(source[0], 4)
    assert [cell.source for cell in shown.cells] == [cell.source for cell in stored.cells]
    assert len(pictures(shown.cells)) == len(pictures(stored.cells)) > 0
    assert all(picture["image/png"].startswith("iVBOR") for picture in pictures(shown.cells))
    assert shown.metadata.mystnb.execution_mode == "off"


def test_refresh_leaves_a_failing_notebook_as_it_was(project):
    edit(project, lambda cells: cells.insert(0, nbformat.v4.new_code_cell("1 / 0")))
    before = (project / PRIMER).read_bytes()
    with pytest.raises(course.Failure, match="left as it was"):
        course.refresh([])
    assert (project / PRIMER).read_bytes() == before
    with pytest.raises(course.Failure, match="'99' does not name one of 00_"):
        course.refresh(["99"])


@pytest.fixture
def offline(tmp_path, monkeypatch):
    """An empty project, whose only package index is its own folder."""
    monkeypatch.setattr(course, "PYTHON", tmp_path / ".venv" / course.PYTHON.relative_to(course.VENV))
    monkeypatch.setattr(course, "ROOT", tmp_path)
    monkeypatch.setattr(course, "VENV", tmp_path / ".venv")
    monkeypatch.setenv("PIP_NO_INDEX", "1")
    monkeypatch.setenv("PIP_FIND_LINKS", tmp_path.as_uri())
    monkeypatch.delenv("SPARES_COMPILE", raising=False)
    for name in ("constraints.txt", "pyproject.toml"):
        (tmp_path / name).touch()


def test_a_package_with_no_wheel_is_named_and_not_compiled(offline, tmp_path):
    (tmp_path / "slow-1.0.tar.gz").touch()
    (tmp_path / "slow-1.0-cp27-cp27m-win32.whl").touch()
    for wanted, pinned in (("slow==1.0", ""), ("slow", "slow==1.0")):
        (tmp_path / "requirements.txt").write_text(wanted)
        (tmp_path / "constraints.txt").write_text(pinned)
        with pytest.raises(course.Failure, match="slow==1.0 has no wheel for this Python"):
            course.install("requirements.txt")


def test_a_folder_of_other_files_is_never_cleared_for_an_environment(offline, tmp_path, monkeypatch):
    monkeypatch.setattr(course, "VENV", tmp_path)
    with pytest.raises(course.Failure, match="SPARES_VENV must name"):
        course.install()
    assert (tmp_path / "constraints.txt").exists()


def test_a_failed_install_is_named_and_the_next_run_recovers(offline, tmp_path, capfd):
    (tmp_path / ".venv").mkdir()  # as an interrupted first run leaves it
    (tmp_path / "requirements.txt").write_text("unreachable==1.0")
    for _ in range(2):
        with pytest.raises(course.Failure, match="could not install requirements.txt"):
            course.install("requirements.txt")

    for wanted, installs in (("pip", True), ("pip", False), ("pip>=1", True)):
        (tmp_path / "requirements.txt").write_text(wanted)
        capfd.readouterr()
        course.install("requirements.txt")
        assert ("Installing" in capfd.readouterr().out) == installs


@pytest.mark.parametrize("environment", ["Иван/.venv", "elsewhere"])
def test_an_environment_finds_a_course_whose_path_is_not_ascii(environment, offline, tmp_path, monkeypatch):
    root, venv = tmp_path / "Иван", tmp_path / environment
    (root / "helpers").mkdir(parents=True)
    monkeypatch.setattr(course, "PYTHON", venv / course.PYTHON.relative_to(course.VENV))
    monkeypatch.setattr(course, "ROOT", root)
    monkeypatch.setattr(course, "VENV", venv)
    # What an editable install leaves, under the name that it has in this environment.
    pointer = next(Path(sysconfig.get_path("purelib")).glob("*spares*.pth")).name
    with zipfile.ZipFile(tmp_path / "editable-1-py3-none-any.whl", "w") as wheel:
        wheel.writestr(pointer, str(root))
        wheel.writestr("editable-1.dist-info/METADATA", "Metadata-Version: 2.1\nName: editable\nVersion: 1\n")
        wheel.writestr("editable-1.dist-info/WHEEL", "Wheel-Version: 1.0\nRoot-Is-Purelib: true\n")
        wheel.writestr("editable-1.dist-info/RECORD", "")
    for name, text in {"requirements.txt": "editable", "constraints.txt": "", "pyproject.toml": ""}.items():
        (root / name).write_text(text)
    # As on Windows, names of files are then Unicode, and the locale's encoding is not UTF-8.
    monkeypatch.setenv("LC_ALL", "C")
    monkeypatch.setenv("PYTHONUTF8", "1")

    def finds_helpers():
        return subprocess.run([course.PYTHON, "-c", "import helpers"], cwd=tmp_path).returncode == 0

    monkeypatch.delenv("PYTHONPATH", raising=False)
    course.install("requirements.txt")
    assert finds_helpers()

    next(venv.rglob(pointer)).write_text(str(root), encoding="utf-8")  # as an earlier release left it
    assert sys.platform == "darwin" or sys.version_info >= (3, 12, 4) or not finds_helpers()
    (venv / "kept").touch()
    course.install("requirements.txt")
    assert finds_helpers() and (venv / "kept").exists()


@pytest.mark.skipif(os.name == "nt", reason="whether Windows has a limit depends on a setting")
@pytest.mark.parametrize(("name", "remedy"), [("VENV", "set SPARES_VENV"), ("ROOT", "Move the course to")])
def test_a_path_that_is_too_long_is_named_before_the_install(name, remedy, offline, tmp_path, monkeypatch):
    deep = tmp_path
    while len(str(deep)) < os.pathconf(tmp_path, "PC_PATH_MAX") - 90:
        deep /= "d" * 40
    monkeypatch.setattr(course, name, deep)
    with pytest.raises(course.Failure, match=f"is too long.*{remedy}"):
        course.install("requirements.txt")
    assert not list(deep.iterdir()) and not course.PYTHON.exists()


def test_no_installed_file_lies_deeper_than_the_check_allows_for():
    packages = Path(sysconfig.get_path("purelib"))
    files = [path.relative_to(packages) for path in packages.rglob("*") if path.suffix != ".pyc"]
    assert max(len(f"/Lib/site-packages/{path}") for path in files) <= course.DEEPEST_IN_VENV


def steps_of(monkeypatch, *words):
    """Return what a command line installs and runs, as one string for each step."""
    steps = []
    monkeypatch.setattr(course, "install", lambda *lists: steps.append(" ".join(lists)))
    monkeypatch.setattr(course, "run", lambda _, *given, **more: steps.append(" ".join(map(str, given))))
    monkeypatch.setattr(course, "book", functools.wraps(course.book)(lambda **options: steps.append("book")))
    monkeypatch.setattr(sys, "argv", ["course.py", *words])
    course.main()
    return steps


def test_only_plain_test_builds_the_site_and_only_quick_leaves_tests_out(monkeypatch):
    plain, built, quick = (steps_of(monkeypatch, "test", *more) for more in ([], ["--built"], ["--quick"]))
    assert "book" in plain and built == [step for step in plain if step != "book"]
    assert "--ignore" not in plain[-1] and quick[:-1] == built[:-1]
    assert all(f"--ignore={path}" in quick[-1] and (ROOT / path).exists() for path in course.NOT_QUICK)


def test_a_failure_in_the_browsers_part_leaves_the_site(project, monkeypatch):
    def run(doing, *given, otherwise, **more):
        if "--self-hosted" in given and "book.tools.lite" in given:
            raise course.Failure(otherwise)

    monkeypatch.setattr(course, "run", run)
    monkeypatch.setattr(course, "install", lambda *lists: None)
    monkeypatch.setattr(sys, "argv", ["course.py", "book", "--self-hosted"])
    with pytest.raises(SystemExit, match="for the browser.*The site was not changed"):
        course.main()
    assert (project / "book/_build/html/index.html").read_text() == "last good site"


def test_the_benchmark_takes_subjects(monkeypatch):
    assert steps_of(monkeypatch, "benchmark", "kits", "fleets")[-1].endswith("run.py kits fleets")
    with pytest.raises(SystemExit, match="'kitz' is not one of the subjects, which are .*kits"):
        steps_of(monkeypatch, "benchmark", "kitz")


def test_serve_needs_no_environment_and_names_a_port_in_use(project):
    (project / "book/_build/html/python.mjs").touch()
    (project / "book/_build/html/brief.md").touch()
    command = [sys.executable, "course.py", "serve", "--port", "0"]
    with subprocess.Popen(command, cwd=project, stdout=subprocess.PIPE, text=True) as server:
        try:
            address = re.search(r"http://127\.0\.0\.1:(\d+)/", server.stdout.readline())
            fetch = urllib.request.build_opener(urllib.request.ProxyHandler({})).open
            assert fetch(address[0]).read() == b"last good site"
            assert fetch(address[0] + "python.mjs").headers["Content-Type"] == "text/javascript"
            assert fetch(address[0] + "brief.md").headers.get_content_charset() == "utf-8"
            with pytest.raises(course.Failure, match=f"port {address[1]} cannot be used"):
                course.serve(int(address[1]))
        finally:
            server.terminate()
    assert not (project / ".venv").exists()


@pytest.mark.parametrize(
    "edge",
    [
        "microsoft-edge",
        "microsoft-edge-stable",
        "/Applications/Microsoft Edge.app/Contents/MacOS/Microsoft Edge",
    ],
)
def test_edge_is_found_on_linux_and_macos(edge, monkeypatch):
    monkeypatch.delenv("SPARES_BROWSER", raising=False)
    monkeypatch.setattr(shutil, "which", lambda name: name if name == edge else None)
    assert browser.find() == edge


def test_an_old_python_gets_one_clear_message(monkeypatch):
    ast.parse((ROOT / "course.py").read_text(encoding="utf-8"), feature_version=(3, 7))
    with monkeypatch.context() as patch, pytest.raises(SystemExit, match="needs Python 3.11 or later"):
        patch.setattr(sys, "version_info", (3, 10, 0))
        course.main()


def test_the_workflow_is_valid_and_publishes_what_the_book_command_passes():
    workflow = ROOT / ".github/workflows/publish.yml"
    schema = ["-m", "check_jsonschema", "--builtin-schema", "vendor.github-workflows", workflow]
    assert subprocess.run([sys.executable, *schema]).returncode == 0
    jobs = yaml.safe_load(workflow.read_text(encoding="utf-8"))["jobs"]
    assert jobs["publish"]["needs"] == "site"
    *_, build, upload = jobs["site"]["steps"]
    assert re.fullmatch(
        r"python course.py book \$\{\{ vars.SPARES_SELF_HOSTED .*--self-hosted.*", build["run"]
    )
    assert upload["with"]["path"] == "book/_build/html"
    assert "bash .ci/run" in [step.get("run") for step in jobs["test"]["steps"]]

    assert {"os": "windows-latest", "python": "3.11"} in jobs["book"]["strategy"]["matrix"]["include"]
    checkout, *_, first_command = jobs["book"]["steps"]
    assert first_command["run"] == "python course.py book"
    assert first_command["working-directory"] == checkout["with"]["path"]
    assert not checkout["with"]["path"].isascii()
