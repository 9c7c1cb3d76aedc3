"""Reading and refusing large files, beside `pandas.read_excel` and beside smaller files."""

import tempfile
import zipfile
from functools import partial
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
from timing import peak_memory, report, timed

from helpers import read_parts
from helpers.usage import read_usage

SAMPLE = Path(__file__).parents[1] / "data/parts_v2.ods"


def save(table, path):
    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet()
    for row in (list(table), *table.itertuples(index=False)):
        sheet.append(row)
    book.save(path)
    return path


def save_ods(table, path):
    """Put the rows into a workbook that LibreOffice saved, spelled as it spells them."""

    def cell(value):
        kind = "string" if isinstance(value, str) else "float"
        number, value = (
            ("", value) if kind == "string" else (f' office:value="{value:.15g}"', f"{value:.15g}")
        )
        types = f'office:value-type="{kind}"{number} calcext:value-type="{kind}"'
        return f"<table:table-cell {types}><text:p>{value}</text:p></table:table-cell>"

    rows = ("".join(map(cell, row)) for row in (list(table), *table.itertuples(index=False)))
    xml = "".join(f'<table:table-row table:style-name="ro1">{row}</table:table-row>' for row in rows)
    with zipfile.ZipFile(SAMPLE) as sample, zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name in sample.namelist():
            data = sample.read(name)
            if name == "content.xml":
                data = (
                    data[: data.index(b"<table:table-row")]
                    + xml.encode()
                    + data[data.rindex(b"</table:table>") :]
                )
            archive.writestr(name, data)
    return path


def parts_list(size):
    rng = np.random.default_rng(0)
    return pd.DataFrame(
        {
            "Part Number": [f"{number // 100:04}-{number % 100:02}" for number in range(size)],
            "Description": rng.choice(["Fuel pump", "Check valve", "Seal", "Landing lamp"], size),
            "QPA": rng.integers(1, 9, size),
            "MTBUR (FH)": rng.lognormal(11, 1.3, size).round(),
            "Unit Price (USD)": (rng.lognormal(5, 2, size) + 1).round(2),
            "Lead Time (weeks)": rng.integers(1, 40, size),
            "Class": rng.choice(["Rotable", "Expendable"], size),
            "On Hand": rng.integers(0, 9, size),
        }
    )


def usage_history(size):
    """88 columns. Three of the headings are a parts list's, so that the reader cannot stop at the top."""
    rng = np.random.default_rng(0)
    known = parts_list(size)[["Part Number", "Description", "Unit Price (USD)", "Lead Time (weeks)"]]
    months = pd.period_range("2019-01", periods=84, freq="M").strftime("%b %Y")
    return known.join(pd.DataFrame(rng.poisson(3, (size, 84)), columns=months))


def refusal(path):
    try:
        read_parts(path)
    except ValueError as error:
        return str(error)
    return ""


def log(size):
    """Five years of issues, in no order, with one part for every hundred rows."""
    rng = np.random.default_rng(0)
    days = pd.Timestamp("2020-01-01") + pd.to_timedelta(rng.integers(0, 1826, size), "D")
    parts = [f"P-{number}" for number in rng.integers(0, size // 100, size)]
    return pd.DataFrame({"date": days, "part": parts, "quantity": rng.integers(1, 9, size)})


def long_lists(folder):
    read = {}
    for kind, write in (("XLSX", save), ("ODS", save_ods)):
        usual, long = (write(parts_list(size), Path(folder, f"{size}.{kind}")) for size in (50_000, 150_000))
        read[kind] = *timed(partial(read_parts, usual)), peak_memory(partial(read_parts, usual))
        message, seconds = timed(partial(refusal, long))
        assert "100,000 rows" in message
        ratio, peak = seconds / read[kind][1], peak_memory(partial(refusal, long)) / 1e6
        work, result = (
            f"refusing 150,000 parts of {kind}, beside reading 50,000",
            f"{ratio:.2f}× the time; {peak:.0f} MB",
        )
        report(work, result, "under 0.25×, within 500 MB", ratio < 0.25 and peak <= 500)
    assert read["ODS"][0].equals(read["XLSX"][0])
    time, memory = (read["ODS"][at] / read["XLSX"][at] for at in (1, 2))
    result = f"{time:.2f}× the time; {memory:.2f}× the memory"
    report("50,000 parts of ODS, beside XLSX", result, "no more of either", max(time, memory) <= 1)


def long_log(folder):
    measured = []
    for size in (50_000, 500_000):
        rows, path = log(size), Path(folder, "log.csv")
        rows.to_csv(path, index=False)
        table, seconds = timed(partial(read_usage, path), within=60)  # one run alone can be 50 % slower
        assert table.iloc[:, 2:].to_numpy().sum() == rows["quantity"].sum()
        measured.append([seconds, peak_memory(partial(read_usage, path))])
    time, memory = np.divide(measured[1], measured[0])
    result = f"{time:.1f}× the time; {memory:.1f}× the memory, which is {measured[1][1] / 1e6:.0f} MB"
    report("a log of 500,000 rows, beside 50,000", result, "at most 12× of each", max(time, memory) <= 12)


def main():
    with tempfile.TemporaryDirectory() as folder:
        long_lists(folder)
        long_log(folder)
        path = save(parts_list(50_000), Path(folder, "list.xlsx"))
        theirs, peer = timed(lambda: pd.read_excel(path, engine="openpyxl"))
        ours, seconds = timed(lambda: read_parts(path))
        assert ours["part"].tolist() == theirs["Part Number"].tolist()
        assert np.array_equal(ours["cost"], theirs["Unit Price (USD)"])
        assert np.array_equal(ours["lead_days"], 7 * theirs["Lead Time (weeks)"])
        work, ratio = "read_parts, 50,000 rows of XLSX, beside pandas.read_excel", seconds / peer
        report(work, f"{ratio:.2f}× the time, {seconds:.1f} s", "at most 1.5×", ratio <= 1.5)

        path = save(usage_history(12_000), Path(folder, "usage.xlsx"))
        theirs, peer = timed(lambda: pd.read_excel(path, engine="openpyxl"))
        message, seconds = timed(lambda: refusal(path))
        assert theirs.shape == (12_000, 88) and "no column for quantity" in message
        work = f"refusing a workbook of 88 columns and {path.stat().st_size / 1e6:.1f} MB, beside reading it"
        report(work, f"{seconds / peer:.2f}× the time, {seconds:.1f} s", "at most 2×", seconds <= 2 * peer)
