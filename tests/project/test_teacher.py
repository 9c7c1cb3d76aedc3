"""The jobs of book/teachers.md, done as that page says on one copy of the course, which is built once."""

import contextlib
import os
import re
import shutil
import subprocess
import sys
import tarfile
import zipfile
from pathlib import Path

import nbformat
import openpyxl
import pandas as pd
import pytest
from editions import keep_only
from PIL import Image

from book.tools import browser, run_button, running
from course import ROOT
from helpers.project import save_stock

pytestmark = pytest.mark.xdist_group("teacher")

PAGE = (ROOT / "book/teachers.md").read_text(encoding="utf-8")
KEPT = PRIMER, POOL = ["00_counting_failures.ipynb", "02_pool_and_cannibalization.ipynb"]
LEFT_OUT = re.compile(r"(?:\]\(|href=\\?\")[./\w]*\b(?!00|02)\d\d_\w+\.(?:ipynb|html)")
PRIVATE = "Quenby"  # a word that only the teacher's private files hold
TRY_EXERCISES = """
from helpers.exercises import check_answer
for answer in (0.223, 0.777):
    check_answer("0.T1", answer)
check_answer("0.T2", lambda hours, mtbf: hours / mtbf)
"""
VERDICTS = [
    "Exercise 0.T1: right.",
    "Exercise 0.T1: not yet. That is the chance of at least one failure.",
    "Exercise 0.T2: right.",
]


def examples(heading, language):
    """Return the blocks of code in one section of the page."""
    section = PAGE.split(f"\n## {heading}\n")[1].split("\n## ")[0]
    return re.findall(rf"^```{language}\n(.*?)\n```", section, re.S | re.M)


def python(*arguments, cwd, package):
    variables = os.environ | {"PYTHONPATH": str(package), "SPARES_VENV": sys.prefix, "PYTHONUTF8": "1"}
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "encoding": "utf-8"}
    return subprocess.run([sys.executable, *arguments], cwd=cwd, env=variables, **options)


def command(copy, *words, passes=True):
    """Run `python course.py WORDS` in the copy, in the environment that these tests have."""
    script = (
        "import course; course.install = lambda *lists: None; course.IN_PARALLEL = ['-n', '1']; course.main()"
    )
    done = python("-c", script, *words, cwd=copy, package=copy)
    assert (done.returncode == 0) == passes, done.stdout[-4000:]
    return done.stdout


def add_the_exercises(copy, cells):
    (copy / "notebooks/teacher_answers.toml").write_text("\n\n".join(examples("Adding an exercise", "toml")))
    task, hint, solution = examples("Adding an exercise", "markdown")
    starter, code = examples("Adding an exercise", "python")[:2]
    cells += [
        nbformat.v4.new_markdown_cell(task),
        nbformat.v4.new_code_cell(starter, metadata={"tags": ["exercise"]}),
        nbformat.v4.new_markdown_cell(hint, metadata={"tags": ["hint"]}),
        nbformat.v4.new_markdown_cell(solution),  # the teacher forgets the solution's tags
        nbformat.v4.new_code_cell(code),
    ]


def depart_from_our_style(cells):
    """Drop the first exercise and every figure's alt text, and reword every heading."""
    start = next(index for index, cell in enumerate(cells) if "exercise" in cell.metadata.get("tags", []))
    end = next(index for index in range(start, len(cells)) if "check_solution" in cells[index].source)
    del cells[start - 1 : end + 1]
    for cell in cells:
        cell.metadata.get("mystnb", {}).pop("image", None)
        if cell.cell_type == "markdown":
            cell.source = re.sub("^(#+) ", r"\1 Week one: ", cell.source, flags=re.M)
    cells.append(nbformat.v4.new_markdown_cell("## Homework\n\n#### For Monday"))


def put_a_name_on_it(copy):
    config = (copy / "book/_config.yml").read_text(encoding="utf-8")
    for line in examples("Your name on the site", "yaml")[0].splitlines():
        config, count = re.subn(f"^{line.split(':')[0]}:.*", line, config, flags=re.M)
        assert count == 1
    (copy / "book/_config.yml").write_text(config, encoding="utf-8")
    Image.new("RGB", (240, 80), "navy").save(copy / "book/logo.png")


def leave_files_about(copy):
    (copy / "notebooks/private").mkdir()
    for name in ("data/our list.csv", "data/parts.csv", "private/secret.txt", "plan.csv"):
        (copy / "notebooks" / name).write_text(PRIVATE)
    draft = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(f"{PRIVATE}()")])
    nbformat.write(draft, copy / "notebooks/07_my_copy.ipynb")
    (copy / "notebooks/data/our_fleet.csv").write_text("part\nfor the class\n")
    with open(copy / "notebooks/data/README.md", "a", encoding="utf-8") as page:
        page.write("\n[our_fleet.csv](our_fleet.csv) is for the class, unlike another file (parts.csv).\n")


@pytest.fixture(scope="module")
def copy(tmp_path_factory):
    """A copy of the course that a teacher has changed in every way, but for `helpers`."""
    copy = tmp_path_factory.mktemp("teacher") / "course"
    shutil.copytree(
        ROOT, copy, ignore=shutil.ignore_patterns(".*", "_build", "__pycache__", "output", "private")
    )
    keep_only(copy, "00", "02")
    toc = copy / "book/_toc.yml"
    toc.write_text(
        toc.read_text("utf-8").replace("- file: book/teachers", "# - file: book/teachers"), "utf-8"
    )
    primer = nbformat.read(copy / "notebooks" / PRIMER, 4)
    depart_from_our_style(primer.cells)
    add_the_exercises(copy, primer.cells)
    nbformat.write(primer, copy / "notebooks" / PRIMER)
    with open(copy / "book/index.md", "a", encoding="utf-8") as page:
        page.write(f"\n[The summary](../notebooks/{PRIMER}#summary)\n")
        page.write("\nWe skip [the *kit*](../notebooks/03_spares_kit.ipynb#summary) this year.\n")
    put_a_name_on_it(copy)
    leave_files_about(copy)
    command(copy, "refresh", "00")
    return copy


@pytest.fixture(scope="module")
def said(copy):
    return command(copy, "book", "--self-hosted")


@pytest.fixture(scope="module")
def site(copy, said):
    return copy / "book/_build/html"


@pytest.fixture(scope="module")
def handout(copy):
    command(copy, "handout", "../handout")
    return copy.parent / "handout"


@pytest.fixture(scope="module")
def packages(copy):
    """The wheel and the source archive, unpacked."""
    tools, built = copy.parent / "tools", copy.parent / "packages"
    for step in (["pip", "install", "--target", tools, "hatchling"], ["hatchling", "build", "-d", built]):
        done = python("-m", *step, cwd=copy, package=tools)
        assert done.returncode == 0, done.stdout
    with zipfile.ZipFile(next(built.glob("*.whl"))) as wheel:
        wheel.extractall(built / "wheel")
    with tarfile.open(next(built.glob("*.tar.gz"))) as source:
        for member in source:
            (target := built / "source" / member.name.partition("/")[2]).parent.mkdir(
                parents=True, exist_ok=True
            )
            target.write_bytes(source.extractfile(member).read())
    return built


@pytest.fixture
def readers_folders(site, handout, packages):
    return [site / "run/files", handout, packages / "wheel/helpers/notebooks", packages / "source/notebooks"]


def text_of(path):
    return path.read_text(encoding="utf-8")


def test_every_route_has_only_the_chosen_chapters(said, site, readers_folders):
    assert re.search("Left out.*notebooks/01_stock_levels.ipynb.*\n.*becomes plain text", said)
    for folder in [*readers_folders, site / "_sources/notebooks"]:
        assert sorted(path.name for path in folder.glob("*.ipynb")) == KEPT
    assert sorted(f"{path.stem}.ipynb" for path in site.glob("notebooks/[0-9]*.html")) == KEPT
    assert not (site / "book/teachers.html").exists()
    report = text_of(site / "book/report.html")
    assert "4.744" in report and "144.08" not in report


def test_a_link_to_a_chapter_that_was_left_out_is_plain_text(site, readers_folders):
    assert "We skip the <em>kit</em> this year." in text_of(site / "book/index.html")
    assert LEFT_OUT.search(text_of(ROOT / "notebooks" / PRIMER))
    files = [*site.glob("book/*.html"), *site.glob("notebooks/**/*.html"), *site.glob("_sources/*/*.ipynb")]
    for folder in readers_folders[:3]:
        files += [*folder.glob("*.ipynb"), *folder.rglob("*.md")]
    assert {file: LEFT_OUT.findall(text_of(file)) for file in files} == {file: [] for file in files}


def test_a_teachers_style_is_published_and_only_the_tests_of_style_object(copy, said, site):
    assert "Week one: Summary" in text_of(site / "notebooks/00_counting_failures.html")
    assert re.search("Note: a link leads nowhere.*index.md.*'summary'", said)
    style = ["tests/notebooks/test_lessons.py", "tests/notebooks/test_figures.py"]
    chosen = "00_counting and not second_route"
    objections = python("-m", "pytest", "-q", "-k", chosen, *style, cwd=copy, package=copy).stdout
    assert all(f"FAILED {file}" in objections for file in style)


def test_an_added_exercise_works_in_the_handout_with_the_original_package(said, handout):
    assert "Your own exercises: 0.T1, 0.T2." in said
    assert 'check_answer(\\"0.T1\\"' in text_of(handout / PRIMER)
    assert python("-c", TRY_EXERCISES, cwd=handout, package=ROOT).stdout.splitlines() == VERDICTS


def test_an_added_exercise_works_in_the_browser(site):
    with contextlib.ExitStack() as stack:
        try:
            tab = stack.enter_context(browser.chromium()).new_page()
        except browser.NoBrowser as error:
            (pytest.fail if os.environ.get("SPARES_REQUIRE_BROWSER") else pytest.skip)(str(error))
        tab.goto(stack.enter_context(browser.served(site)) + run_button.address(PRIMER))
        running.wait_for_python(tab)
        printed = tab.evaluate(
            f"""async code => {{
                const request = {running.PANEL}.sessionContext.session.kernel.requestExecute({{code}});
                let text = "";
                request.onIOPub = message => text += message.content.text ?? message.content.evalue ?? "";
                await request.done;
                return text;
            }}""",
            TRY_EXERCISES,
        )
    assert printed.splitlines() == VERDICTS


def test_a_taken_key_is_refused_by_name_before_anything_is_made(copy, tmp_path):
    answers = copy / "notebooks/teacher_answers.toml"
    good = text_of(answers)
    answers.write_text(good.replace("0.T2", "0.2"))
    try:
        for words in (["book"], ["handout", tmp_path / "handout"]):
            said = command(copy, *words, passes=False)
            assert 'exercise "0.2": this key is taken' in said and "Running the notebooks" not in said
    finally:
        answers.write_text(good)
    assert not list(tmp_path.iterdir())


def test_the_site_has_the_teachers_title_department_and_logo(site):
    title, department = "Spare parts: AE 412", "Department of Aircraft Maintenance"
    assert re.search(f"<h1>{title}<.*?<strong>{department}</strong>", text_of(site / "book/index.html"), re.S)
    for page in [*site.glob("book/*.html"), *site.glob("notebooks/*.html")]:
        assert re.search(f"<title>[^<]*{title}</title>", text_of(page)) and f"{department}. " in text_of(page)
        assert re.search(f'<img src="../_static/logo.png"[^>]* alt="{department}"', text_of(page))
    assert (site / "_static/logo.png").is_file() and title in text_of(site / "run/jupyter-lite.json")


def test_no_solution_is_in_the_pages_the_search_or_any_notebook(copy, site, readers_folders):
    signs = ["<summary>Solution", "# Solution ", "What the solution to", "The chance of no failure is exp"]
    assert all(sign in text_of(copy / "notebooks" / PRIMER) for sign in signs)
    files = [*site.glob("notebooks/*.html"), *site.rglob("*.ipynb"), *site.glob("search*")]
    files += [path for folder in readers_folders for path in folder.glob("*.ipynb")]
    assert [(file, sign) for file in files if file.is_file() for sign in signs if sign in text_of(file)] == []
    assert "The number of failures in a month is a Poisson count" in text_of(site / "run/files" / PRIMER)


def test_nothing_private_leaves(said, site, handout, packages, readers_folders):
    assert re.search("Not published.*our list.csv, parts.csv", said)
    for folder in (site, handout, packages / "wheel", packages / "source"):
        files = [path for path in folder.rglob("*") if path.is_file()]
        assert [path for path in files if PRIVATE.lower().encode() in path.read_bytes().lower()] == []
    for folder in readers_folders:
        assert {"our_fleet.csv", "genfan.csv", "README.md"} <= {path.name for path in folder.glob("data/*")}
        assert (folder / "teacher_answers.toml").is_file()


def test_the_wheel_does_not_call_the_failure_records_mit(packages):
    (info,) = packages.glob("wheel/*.dist-info")
    assert "License-Expression: MIT AND LicenseRef-Failure-Records" in text_of(info / "METADATA")
    assert "does not cover these four files" in text_of(info / "licenses/notebooks/data/README.md")
    assert (packages / "wheel/helpers/_answers/further_cases.json").is_file()


def test_a_class_is_set_and_marked(copy, monkeypatch, capsys):
    monkeypatch.chdir(copy / "notebooks/private")
    exec(examples("Setting the project", "python")[0], names := {})
    Path("handed_in").mkdir()
    for student in ("0400", "0413"):
        shutil.copy(save_stock([1] * 40, f"class/{student}"), "handed_in")
    shutil.copy("handed_in/stock_0400.csv", "handed_in/stock_0400 (1).csv")
    pd.read_csv("handed_in/stock_0413.csv").to_excel("handed_in/0413.xlsx", index=False)
    Path("handed_in/stock_0413.csv").rename("handed_in/stock_0418.csv")
    Path("handed_in/=1+1.csv").write_text("part,stock")
    exec(examples("Marking the project", "python")[0], names)

    summary = ["Missing: 0417", "Several files: 0400", "Refused: 0418", "Unclaimed: =1+1.csv"]
    assert capsys.readouterr().out.splitlines() == ["Scored 1 of 4 students.", *summary]
    sheet = openpyxl.load_workbook("marks.xlsx").active
    assert [row[:3] for row in sheet.values][1:] == [
        ("0400", "several files", None),
        ("0413", "scored", "D"),
        ("0417", "missing", None),
        ("0418", "refused", None),
        (None, "unclaimed", None),
    ]
    assert [cell.data_type for row in sheet for cell in row if cell.value == "=1+1.csv"] == ["s"]
