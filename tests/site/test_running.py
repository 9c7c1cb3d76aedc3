"""The chapters running in JupyterLite, in a real browser and from a sub-path."""

import json
import re
import shutil
from urllib.parse import urljoin

import nbformat
import numpy as np
import odfdo
import pandas as pd
import pytest
import xlwt
from playwright.sync_api import expect
from sliders import assert_works_by_keyboard, assert_works_by_pointer

import course
from book.tools import browser, lite, run_button, running, runtime
from helpers import project, read_parts, write_plan
from helpers.exercises import _exercises
from helpers.own_list import read_own_list

CHAPTERS = [path.name for path in course.chapters()]
PRIMER = CHAPTERS[0]
DISTRIBUTION = runtime.PINS["distribution"]
SLIDER = "application/vnd.plotly.v1+json"

# Python is slow to start, so the tests of the self-hosted site share one, and so must share a process.
self_hosted = pytest.mark.xdist_group("self-hosted")
default = pytest.mark.xdist_group("default")


def copy_of_site(folder, self_hosted):
    shutil.copytree(browser.SITE, folder / "course", ignore=shutil.ignore_patterns("run"))
    lite.build(folder / "course/run", self_hosted)
    return folder / "course"


class Reader:
    """A browser that has never seen the site. What it asks of another goes only to `outside`."""

    def __init__(self, context, site):
        self.site, self.asked, self.outside = site, [], lambda route: route.abort()
        context.route(lambda url: url.startswith("http") and not url.startswith(site), self._catch)
        context.set_default_timeout(120_000)
        self.tab = context.new_page()

    def _catch(self, route):
        if route.request.url == urljoin(self.site, "/favicon.ico"):  # the browser's own habit
            return route.abort()
        self.asked.append(route.request.url)
        self.outside(route)

    def press_run(self, name):
        self.tab.goto(f"{self.site}notebooks/{name.removesuffix('.ipynb')}.html")
        self.tab.get_by_role("link", name="Run this chapter").click()
        self.wait_for(name)

    def wait_for(self, name):
        context = f"{running.PANEL}?.context"
        self.tab.wait_for_function(f"{context}?.path == {json.dumps(name)} && {context}.isReady")

    def cell(self, index):
        self.tab.evaluate(f"{running.PANEL}.content.scrollToItem({index}, 'center')")
        return self.tab.locator(f".jp-NotebookPanel:visible .jp-Cell[data-windowed-list-index='{index}']")

    def type_in(self, index, text):
        self.cell(index).locator(".cm-content").click()
        self.tab.keyboard.press("ControlOrMeta+a")
        self.tab.keyboard.insert_text(text)

    def sources(self):
        return [cell["source"] for cell in running.cells(self.tab)]

    def advice(self):
        return self.tab.locator("#course-advice")

    def file(self, name):
        return self.tab.locator(".jp-DirListing-item").get_by_text(name, exact=True)


def stored(name):
    cells = json.loads((course.ROOT / "notebooks" / name).read_bytes())["cells"]
    return [cell | {"source": "".join(cell["source"])} for cell in cells]


def first(name, tag):
    return next(index for index, cell in enumerate(stored(name)) if tag in cell["metadata"].get("tags", []))


def texts(cell):
    """Return all that a cell shows but the pixels of its figures. A slider is compared by its data."""
    shown = []
    for output in cell.get("outputs", []):
        data = output.get("data", {})
        if output["output_type"] == "stream":
            shown += [(output["name"], line) for line in "".join(output["text"]).splitlines()]
        elif "course-download" in "".join(data.get("text/html", "")):
            continue  # only a browser shows this link
        elif SLIDER in data:
            figure = data[SLIDER]
            shown.append([[step["args"] for step in figure["layout"]["sliders"][0]["steps"]], figure["data"]])
        else:
            shown.append(output.get("evalue") or {k: k == "image/png" or "".join(v) for k, v in data.items()})
    return shown


def assert_as_stored(cells, name):
    differing = [
        (ours["source"], texts(theirs), texts(ours))
        for theirs, ours in zip(cells, stored(name), strict=True)
        if texts(theirs) != texts(ours)
    ]
    assert not differing, "\n\n".join(
        "{}\nin the browser: {}\nstored: {}".format(*cell) for cell in differing
    )


@pytest.fixture(scope="module")
def started(built, chromium, tmp_path_factory):
    """A reader of the self-hosted site who has pressed Run, and the bytes that it took to start Python."""
    sent = []
    with (
        browser.served(copy_of_site(tmp_path_factory.mktemp("self-hosted"), True), sent) as site,
        chromium.new_context(viewport={"width": 1300, "height": 900}) as context,
    ):
        reader = Reader(context, site)
        context.add_init_script("localStorage.setItem('course-knows-of-storage', 'yes')")
        reader.tab.goto(site + run_button.address(PRIMER))
        running.wait_for_python(reader.tab)
        reader.first_download = sum(sent)
        reader.tab.evaluate(f"void (window.kernel = {running.PANEL}.sessionContext.session.kernel)")
        yield reader


@pytest.fixture
def reader(started):
    yield started
    assert started.asked == []


def execute(reader, code):
    """Run code in the shared Python, outside any notebook, and return what it printed."""
    reply, printed = reader.tab.evaluate(
        """async code => {
            const future = kernel.requestExecute({code}), printed = [];
            future.onIOPub = message => printed.push(message.content.text ?? "");
            return [(await future.done).content, printed.join("")];
        }""",
        code,
    )
    assert reply["status"] == "ok", "\n".join(reply["traceback"])
    return printed


def open_chapter(reader, name):
    """Open a chapter in the shared Python, which forgets the names and settings of the last one."""
    execute(reader, "import numpy; numpy.set_printoptions(8)")
    execute(reader, "import pandas; pandas.reset_option('^display.(?!max_columns)')")  # python.mjs sets that
    execute(reader, "get_ipython().reset()")
    script = "path => void jupyterapp.commands.execute('docmanager:open', {path, kernel: {id: kernel.id}})"
    reader.tab.evaluate(script, name)
    reader.wait_for(name)


@self_hosted
def test_the_button_tells_the_size_of_the_first_download(reader):
    assert reader.first_download < 65e6
    assert abs(reader.first_download / 1e6 - run_button.FIRST_DOWNLOAD_MB) < 1.5
    expect(reader.tab.locator("#course-status")).to_have_text("Python is ready")


@self_hosted
@pytest.mark.parametrize("name", CHAPTERS)
def test_a_chapter_gives_its_stored_outputs(name, reader, tmp_path):
    open_chapter(reader, name)
    cells = running.run_all(reader.tab)
    assert_as_stored(cells, name)
    for saved in re.findall(r"Saved as ([^']+)", str([texts(cell) for cell in cells])):
        assert offered(reader, saved.split("/")[-1], tmp_path).read_bytes() == stored_bytes(reader, saved)


def write_notebook(reader, name, *sources):
    """Write a notebook of these cells, and open it in the shared Python."""
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(source) for source in sources])
    notebook.metadata.kernelspec = {"name": "python", "display_name": "Python", "language": "python"}
    file = {"type": "notebook", "format": "json", "content": json.loads(json.dumps(notebook))}
    reader.tab.evaluate("([path, file]) => jupyterapp.serviceManager.contents.save(path, file)", [name, file])
    open_chapter(reader, name)


def run_notebook(reader, name, *sources):
    write_notebook(reader, name, *sources)
    return running.run_all(reader.tab)


A_SLIDER = """
from helpers.plots import slider
frames = {f"{n} parts": {"cost": [0, n], "risk": [n, 1]} for n in range(40)}
slider([0, 1], frames, title="T", x_label="x", y_label="y", slider_label="Stock", alt="Two lines", start=2)
"""


@self_hosted
def test_a_slider_that_has_just_been_drawn_moves(reader):
    run_notebook(reader, "slider.ipynb", A_SLIDER, "1")
    plot = reader.cell(0).locator(".js-plotly-plot")
    expect(plot.get_by_role("slider")).to_be_attached()
    assert_works_by_keyboard(plot)
    assert_works_by_pointer(plot)


@self_hosted
def test_a_number_and_a_function_are_checked(reader):
    exercises = sorted(_exercises().items())
    number, answer = next((key, row["answer"]) for key, row in exercises if key[-1].isdigit())
    key, row = next((key, row) for key, row in exercises if "cases" in row and "runs" not in row)
    function = f"def mine({', '.join(row['arguments'])}):\n    return ({{}})\ncheck_answer({key!r}, mine)"
    attempts = {
        f"check_answer({number!r}, -1)": f"Exercise {number}: not yet.",
        f"check_answer({number!r}, {answer!r})": f"Exercise {number}: right.",
        function.format(row["answer"][0]): f"Exercise {key}: not yet.",
        function.format("1 / 0"): f"Exercise {key}: not yet.",
        function.format(row["route"].strip()): f"Exercise {key}: right.",
    }
    imports = "import math, helpers, numpy as np; from scipy import stats; from helpers import *; "
    imports += "from helpers.exercises import check_answer"
    _, *cells = run_notebook(reader, "exercises.ipynb", imports, *attempts)
    for cell, verdict in zip(cells, attempts.values(), strict=True):
        assert "".join(cell["outputs"][0].get("text", "")).startswith(verdict), cell


LARGE_COUNTS = """
import numpy as np
from scipy import stats
from helpers import *
from helpers.simulate_fleet import simulate_cannibalization
from helpers.simulate_lives import simulate_renewals

big, life = 2**32 + 3, stats.uniform(900, 200)  # in 32 bits this would wrap to 3
for call in (
    lambda: expected_backorders(5, big),
    lambda: stock_from_record(3, 10, 2e10, 0.9),
    lambda: best_kit([1, 3], [big, 2 * big], 7 * big).cost,
    lambda: fleet_availability([4, 5], [big, 1], quantity=[1, big], aircraft=10),
    lambda: available_units([3], [[1], [big]], [big, 0], [2.0, 1.0]).mean(),
    lambda: available_units([big], [[1]], [0], [2.0]).mean(),
    lambda: simulate_cannibalization([3], [[big]], [big], [2.0], runs=3, seed=1),
    lambda: renewal_counts(life, 2500, positions=big).mean(),
    lambda: simulate_renewals(life, 2500, positions=big, runs=1, seed=1),
):
    try:
        print(np.round(call(), 6).tolist())
    except ValueError:
        print("refused")
"""


@self_hosted
def test_a_count_beyond_32_bits_is_right_or_refused(reader, capsys):
    assert execute(reader, "import numpy; print(numpy.intp(0).nbytes, end='')") == "4"
    exec(LARGE_COUNTS, {})
    here = capsys.readouterr().out
    assert execute(reader, LARGE_COUNTS) == here and "refused" in here and re.search(r"\d{10}", here)


def upload(reader, *paths):
    with reader.tab.expect_file_chooser() as chooser:
        reader.tab.get_by_title("Upload Files").first.click()
    chooser.value.set_files(paths)
    for path in paths:
        expect(reader.file(path.name)).to_be_visible()


def download(reader, name, folder):
    reader.file(name).click(button="right")
    with reader.tab.expect_download() as fetched:
        reader.tab.locator(".lm-Menu").get_by_text("Download", exact=True).click()
    fetched.value.save_as(folder / name)
    return folder / name


def offered(reader, suffix, folder):
    """Press the first link by which the chapter in front offers such a file, and return the file."""
    link = re.compile(rf"Download [^<]*{suffix}")
    index = next(
        at for at, cell in enumerate(running.cells(reader.tab)) if link.search(str(cell.get("outputs")))
    )
    with reader.tab.expect_download() as started:
        reader.cell(index).get_by_role("link", name=link).first.click()
    started.value.save_as(folder / started.value.suggested_filename)
    return folder / started.value.suggested_filename


@self_hosted
def test_three_files_go_up_and_their_plan_comes_down(reader, tmp_path):
    rows = [["НАСОС-1", 2, 4000, 12500, 42], ["00417", 1, 18000, 830, 60], ["V-3", 4, 9000, 75.5, 30]]
    headings = ["P/N", "QPA", "MTBUR", "Unit Price", "Lead Time (days)"]
    files = {
        "parts": tmp_path / "my list.xlsx",
        "stock": tmp_path / "store.csv",
        "usage": tmp_path / "log.csv",
    }
    pd.DataFrame(rows, columns=headings).to_excel(files["parts"], index=False)
    files["stock"].write_text("P/N,On Hand\nV-3,2\nV-3,1\n00417,1\n", encoding="utf-8")
    issues = [f"2025-{month:02}-15,{row[0]},1" for month in range(1, 13) for row in rows]
    files["usage"].write_text("\n".join(["Date,P/N,Qty", *issues]), encoding="utf-8")
    upload(reader, *files.values())
    open_chapter(reader, CHAPTERS[7])
    index = first(CHAPTERS[7], "parameters")
    names = "".join(f"\n{kind}_file = {path.name!r}" for kind, path in files.items())
    reader.type_in(index, reader.sources()[index] + names)
    outputs = [output for cell in running.run_all(reader.tab) for output in cell.get("outputs", [])]
    assert [output["evalue"] for output in outputs if "evalue" in output] == []

    plan = read_parts(offered(reader, ".xlsx", tmp_path))
    inputs = {}
    exec(reader.sources()[index], inputs)
    same = {name: inputs[name] for name in ("aircraft", "hours_per_year")}
    own = read_own_list(files["parts"], stock=files["stock"], usage=files["usage"], owned="On Hand", **same)
    here = own.plan(target_availability=inputs["target_availability"]).table
    assert plan["part"].tolist() == [row[0] for row in rows]
    assert (plan["stock"] - plan["to_buy"]).tolist() == [0, 1, 3]
    assert plan["stock"].astype(int).tolist() == here["stock"].tolist()


def fetched(reader, action):
    """Return the bytes of the download that an action starts."""
    with reader.tab.expect_download() as started:
        action()
    return started.value.path().read_bytes()


def stored_bytes(reader, path):
    return bytes.fromhex(execute(reader, f"print(open({path!r}, 'rb').read().hex())"))


@self_hosted
def test_opening_a_workbook_downloads_it_and_ruins_nothing(reader, tmp_path):
    workbook = tmp_path / "opened.xlsx"
    pd.DataFrame({"part": ["Насос"]}).to_excel(workbook)
    upload(reader, workbook)
    expect(reader.advice()).to_contain_text('"opened.xlsx" is uploaded')
    assert fetched(reader, reader.file("opened.xlsx").dblclick) == workbook.read_bytes()
    expect(reader.advice()).to_contain_text("has been downloaded")
    expect(reader.tab.get_by_role("tab", name="opened.xlsx")).to_have_count(0)
    assert stored_bytes(reader, "opened.xlsx") == workbook.read_bytes()


@self_hosted
@pytest.mark.parametrize("encoding", ["cp1251", "utf-16", "utf-8-sig"])
def test_a_table_that_is_opened_and_downloaded_keeps_its_bytes(encoding, reader, tmp_path):
    table = tmp_path / f"opened {encoding}.csv"
    table.write_bytes("часть;n\r\nНасос;1\r\n".encode(encoding))
    upload(reader, table)
    reader.file(table.name).dblclick()
    reader.wait_for(table.name)
    assert fetched(reader, lambda: running.command(reader.tab, "docmanager:download")) == table.read_bytes()
    assert stored_bytes(reader, table.name) == table.read_bytes()


@self_hosted
def test_an_upload_into_another_folder_does_not_leave_the_old_file_in_use(reader, tmp_path):
    table = tmp_path / "twice.csv"
    table.write_bytes(b"old")
    upload(reader, table)
    reader.file("data").dblclick()
    try:
        expect(reader.file("genfan.csv")).to_be_visible()
        table.write_bytes("новый".encode("cp1251"))
        upload(reader, table)
        expect(reader.advice()).to_contain_text('An older "twice.csv" lies beside the notebooks')
        assert stored_bytes(reader, "twice.csv") == b"old"
        reader.tab.get_by_role("button", name="Replace the older file").click()
        expect(reader.advice()).to_contain_text("is now the file")
        assert stored_bytes(reader, "twice.csv") == table.read_bytes()
    finally:
        running.command(reader.tab, "filebrowser:go-up")


@self_hosted
def test_a_returning_student_is_told_to_run_the_cells_above_but_not_after_a_typo(reader):
    write_notebook(reader, "return.ipynb", "mean = 2", "double = 2 * mean", "print(double)", "print(duoble)")
    running.wait_for_python(reader.tab)
    reader.cell(2).locator(".cm-content").press("Shift+Enter")
    expect(reader.advice()).to_contain_text("have not been run since Python started")
    reader.tab.get_by_role("button", name="Run the cells above").click()
    expect(reader.cell(2).locator(".jp-OutputArea-output")).to_have_text("4")
    reader.cell(3).locator(".cm-content").press("Shift+Enter")
    expect(reader.cell(3).locator(".jp-OutputArea-output")).to_contain_text("'duoble' is not defined")
    expect(reader.advice()).to_be_hidden()


@self_hosted
@pytest.mark.parametrize(
    ("call", "message"),
    [
        ("poisson_stock(-1, 0.9)", "ValueError: mean must be"),
        ("read_parts('typo.xlsx')", "FileNotFoundError"),
    ],
)
def test_a_refused_input_comes_into_view_with_no_traceback(call, message, reader):
    start = "from helpers import *; from helpers.inputs import check_inputs; check_inputs(globals())"
    screens = ["pass\n" * 40] * 2
    run_notebook(reader, f"{call[:4]}.ipynb", start, *screens, call, *screens)
    error = reader.tab.locator(".jp-NotebookPanel:visible .jp-OutputArea-output")
    expect(error).to_be_in_viewport(ratio=0.9)
    assert error.inner_text().startswith(message) and not re.search("Traceback|/drive", error.inner_text())


@self_hosted
def test_a_changed_input_is_named_beside_the_answer(reader):
    open_chapter(reader, CHAPTERS[2])
    index = first(CHAPTERS[2], "parameters")
    reader.type_in(index, re.sub(r"(?m)^aircraft = \d+", "aircraft = 12", reader.sources()[index]))
    printed = [str(texts(cell)) for cell in running.run_all(reader.tab)]
    answer = next(text for text in printed if "Answer:" in text)
    assert re.search(r"you changed aircraft from \d+ to 12.*still describes the original", answer)


def in_every_kind(rows, folder, name):
    """Save a table as each kind of file that is read, and return the files."""
    text = "\r\n".join(";".join(map(str, row)) for row in rows)
    for encoding in ("utf-8-sig", "cp1251", "utf-16"):
        (folder / f"{name} {encoding}.csv").write_bytes(text.encode(encoding))
    old, document = xlwt.Workbook(), odfdo.Document("spreadsheet")
    sheet = old.add_sheet("List")
    for (row, column), value in np.ndenumerate(np.array(rows, dtype=object)):
        sheet.write(row, column, value)
    old.save(folder / f"{name}.xls")
    document.body.tables[0].set_values(rows)
    document.save(folder / f"{name}.ods")
    pd.DataFrame(rows).to_excel(folder / f"{name}.xlsx", header=False, index=False)
    return sorted(folder.glob(f"{name}*"))


def assert_read_as_here(reader, files, code, capsys):
    """Upload the files. The code, given the name of each, must print in the browser what it prints here."""
    upload(reader, *files)
    for path in files:
        exec(code.format(path.as_posix()), {})
        assert execute(reader, code.format(path.name)) == capsys.readouterr().out != "", path.name


@self_hosted
def test_a_usage_history_is_read_from_every_kind_of_file(reader, tmp_path, capsys):
    rows = [
        ["Обозначение", "cost", "lead_months", "2024-11", "2024-12", "2025-01"],
        ["Насос", 125, 3, 0, 5, 1],
    ]
    code = "from helpers.usage import read_usage; print(read_usage({!r}).to_json())"
    assert_read_as_here(reader, in_every_kind(rows, tmp_path, "usage"), code, capsys)


@self_hosted
def test_a_project_is_the_same_and_is_scored_from_every_kind_of_file(reader, tmp_path, capsys):
    project.write_fleet(tmp_path / "fleet", "Иван 17")
    code = "from helpers import project; project.write_fleet('fleet', 'Иван 17')"
    execute(reader, code)
    for name in ("parts.csv", "removals.csv"):
        there = execute(reader, f"print(open('fleet/{name}', 'rb').read(), end='')")
        assert there == str((tmp_path / "fleet" / name).read_bytes())
    parts = pd.read_csv(tmp_path / "fleet/parts.csv", dtype=str).iloc[:, 0]
    rows = [["part", "stock"], *([part, int(place < 3)] for place, part in enumerate(parts))]
    code = "from helpers import project; score = project.score_stock({!r}, 'Иван 17'); "
    code += "print(format(score.availability, '.9g'), score.plans.round(9).to_csv(), score.stocks.to_csv())"
    assert_read_as_here(reader, in_every_kind(rows, tmp_path, "stock"), code, capsys)


@self_hosted
def test_a_parts_list_is_read_from_every_kind_of_file_and_written(reader, tmp_path, capsys):
    rows = [["Обозначение", "QPA", "MTBUR", "Unit Price", "Lead Time (days)"], ["Насос", 2, 4000, 125, 42]]
    lists = in_every_kind(rows, tmp_path, "list")
    code = "from helpers import read_parts, write_plan; parts = read_parts({!r}); print(parts.to_json())"
    assert_read_as_here(reader, lists, code, capsys)

    execute(reader, "for _ in range(2): write_plan(parts, 'back.csv')")  # the second replaces the first
    running.command(reader.tab, "filebrowser:refresh")
    write_plan(read_parts(lists[-1]), tmp_path / "here.csv")
    assert download(reader, "back.csv", tmp_path).read_bytes() == (tmp_path / "here.csv").read_bytes()


@pytest.fixture(scope="module")
def folder(built, tmp_path_factory):
    return copy_of_site(tmp_path_factory.mktemp("default"), False)


@pytest.fixture
def visitor(folder, chromium):
    """A reader of the default site, for whom only a test can stand in for Pyodide's distribution."""
    with (
        browser.served(folder) as site,
        chromium.new_context(viewport={"width": 1300, "height": 900}) as context,
    ):
        reader = Reader(context, site)
        yield reader
    assert [url for url in reader.asked if not url.startswith(DISTRIBUTION)] == []


def answer_from(files):
    def answer(route):
        body = files[route.request.url.removeprefix(DISTRIBUTION)]
        route.fulfill(body=body, headers={"Access-Control-Allow-Origin": "*"})

    return answer


@default
def test_the_default_site_runs_on_the_distributions_files(visitor, folder):
    files = runtime.official()
    assert not {path.name for path in folder.rglob("*")} & set(files)
    visitor.outside = answer_from(files)
    visitor.press_run(PRIMER)
    assert_as_stored(running.run_all(visitor.tab), PRIMER)
    assert sorted(visitor.asked) == sorted(DISTRIBUTION + name for name in files)


@default
def test_stop_says_how_to_end_an_endless_loop(visitor):
    visitor.outside = answer_from(runtime.official())
    visitor.press_run(PRIMER)
    running.wait_for_python(visitor.tab)
    index = first(PRIMER, "parameters")
    visitor.type_in(index, "while True: pass")
    visitor.tab.keyboard.press("Shift+Enter")
    kernel = f"{running.PANEL}.sessionContext.session?.kernel"
    running.wait_for(visitor.tab, f"{kernel}?.status == 'busy'")
    visitor.tab.locator("[data-command='notebook:interrupt-kernel']:visible").click()
    expect(visitor.advice()).to_contain_text("Stop cannot end a running cell")
    visitor.tab.get_by_role("button", name="Restart Python").click()
    expect(visitor.advice()).to_contain_text("has been restarted")
    assert visitor.sources()[index] == "while True: pass"
    visitor.type_in(index, "6 * 7")
    visitor.tab.keyboard.press("Shift+Enter")
    running.wait_for(visitor.tab, f"{running.PANEL}.content.widgets[{index}].model.outputs.length")
    expect(visitor.cell(index).locator(".jp-OutputArea-output")).to_have_text("42")


@default
@pytest.mark.parametrize("name", ["pyodide.mjs", "kiwisolver"])
def test_the_browser_refuses_a_changed_file(name, visitor):
    files = {file: data + b"\n" * file.startswith(name) for file, data in runtime.official().items()}
    visitor.outside = answer_from(files)
    visitor.press_run(PRIMER)
    expect(visitor.tab.get_by_role("alert").first).to_contain_text(re.compile(f"{name}.* was refused"))


@default
def test_without_the_runtime_a_phone_shows_the_cause_and_the_stored_outputs(visitor):
    visitor.tab.set_viewport_size({"width": 380, "height": 740})
    visitor.press_run(PRIMER)
    expect(visitor.tab.locator("#course-fault")).to_contain_text("cdn.jsdelivr.net could not be reached")
    assert_as_stored(running.cells(visitor.tab), PRIMER)
    expect(visitor.tab.locator(".jp-DirListing")).to_be_hidden()
    bar, page = (visitor.tab.locator(part).bounding_box() for part in ("#course-bar", "#main"))
    assert page["y"] >= bar["height"] - 1 and visitor.cell(0).bounding_box()["width"] > 250
    visitor.tab.get_by_role("link", name="The book").click()
    visitor.tab.wait_for_url("**/notebooks/00_*.html")


@default
def test_a_stored_slider_moves_before_python_has_started(visitor):
    name, index = next(
        (name, index) for name in CHAPTERS for index, cell in enumerate(stored(name)) if SLIDER in str(cell)
    )
    visitor.press_run(name)
    plot = visitor.cell(index).locator(".js-plotly-plot")
    expect(plot.get_by_role("slider")).to_be_attached()
    assert_works_by_keyboard(plot)


@default
def test_a_page_opened_as_a_file_says_what_to_do(visitor, folder):
    visitor.tab.goto((folder / "notebooks" / PRIMER).with_suffix(".html").as_uri())
    visitor.tab.get_by_role("link", name="Run this chapter").click()
    expect(visitor.tab.locator("#course-fault")).to_be_visible()
    expect(visitor.tab.locator("#course-fault")).to_contain_text("python course.py serve")


@default
def test_links_lead_to_the_glossary_and_to_other_chapters(visitor):
    visitor.press_run(PRIMER)
    with visitor.tab.context.expect_page() as opened:
        visitor.tab.locator(".jp-RenderedMarkdown a[href*='glossary.md#']").first.click()
    expect(opened.value.locator(":target")).to_have_count(1)
    assert opened.value.url.startswith(visitor.site + "notebooks/glossary.html#")
    index = next(i for i, cell in enumerate(stored(PRIMER)) if f"]({CHAPTERS[1]})" in cell["source"])
    visitor.cell(index).locator(f"a[href$='{CHAPTERS[1]}']").first.click()
    visitor.wait_for(CHAPTERS[1])


@default
def test_every_link_in_a_notebook_has_its_target(folder):
    for name in CHAPTERS:
        prose = " ".join(cell["source"] for cell in stored(name) if cell["cell_type"] == "markdown")
        for path, anchor in re.findall(r"\]\((?!http)([\w./]+\.\w+)(?:#([^)]+))?\)", prose):
            if path.endswith(".md"):  # bar.js sends these to the site
                page = (folder / "notebooks" / path).with_suffix(".html").read_text(encoding="utf-8")
                assert not anchor or f'id="{anchor}"' in page, (name, path, anchor)
            else:
                assert (folder / "run/files" / path).is_file(), (name, path)


@default
def test_work_survives_a_reload_and_a_new_edition_and_a_clean_copy(visitor, folder, tmp_path, monkeypatch):
    tab, index = visitor.tab, first(PRIMER, "exercise")
    notice = tab.locator("#course-notice")
    tab.add_init_script("navigator.storage.persist = async () => !(window.wasAsked = true)")  # it refuses
    visitor.press_run(PRIMER)
    visitor.type_in(index, "my_answer = 42")
    tab.keyboard.press("ControlOrMeta+s")
    tab.wait_for_function(f"!{running.PANEL}.context.model.dirty")
    expect(visitor.advice()).to_contain_text("Safari may delete it after a week")
    assert tab.evaluate("window.wasAsked")
    tab.reload()
    visitor.wait_for(PRIMER)
    expect(tab.get_by_role("button", name="Clean copy")).to_be_visible()
    assert visitor.sources()[index] == "my_answer = 42" and notice.is_hidden()

    shutil.copytree(course.ROOT / "notebooks", tmp_path / "notebooks")
    shutil.copytree(browser.BOOK, tmp_path / "book", ignore=shutil.ignore_patterns("_build"))
    edition = json.loads((tmp_path / "notebooks" / PRIMER).read_bytes())
    edition["cells"][0]["source"] = ["# The second edition"]
    (tmp_path / "notebooks" / PRIMER).write_text(json.dumps(edition))
    monkeypatch.setattr(lite, "ROOT", tmp_path)
    (folder / "run").rename(tmp_path / "first")
    try:
        lite.build(folder / "run")
        visitor.press_run(PRIMER)
        expect(notice).to_contain_text("has a new edition")
        assert visitor.sources()[index] == "my_answer = 42"
        for number in (1, 2):  # the second press must not write over the first copy
            tab.get_by_role("button", name="Clean copy").click()
            expect(notice).to_contain_text(f"(my copy {number})")
        tab.reload()
        visitor.wait_for(PRIMER)
        assert visitor.sources() == ["".join(cell["source"]) for cell in edition["cells"]]
        assert notice.is_hidden()
        mine = PRIMER.replace(".ipynb", " (my copy 1).ipynb")
        visitor.file(mine).dblclick()
        visitor.wait_for(mine)
        assert visitor.sources()[index] == "my_answer = 42"
    finally:
        shutil.rmtree(folder / "run", ignore_errors=True)
        (tmp_path / "first").rename(folder / "run")
