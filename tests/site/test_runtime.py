"""What the build puts into the browser: no file but the pinned ones, and none of the reader's own."""

import io
import shutil
import zipfile

import pytest

import course
from book.tools import browser, lite, runtime

WHEEL = "sample-1.0-py3-none-any.whl"


def wheel(**files):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as archive:
        archive.writestr(
            "sample-1.0.dist-info/METADATA", "Metadata-Version: 2.1\nName: sample\nVersion: 1.0\n"
        )
        archive.writestr("sample-1.0.dist-info/WHEEL", "Wheel-Version: 1.0\nTag: py3-none-any\n")
        for name, content in files.items():
            archive.writestr(name, content)
    return data.getvalue()


@pytest.fixture
def distribution(tmp_path, monkeypatch):
    """A folder that is served on the loopback address, in place of Pyodide's distribution."""
    (tmp_path / "distribution").mkdir()
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with browser.served(tmp_path / "distribution") as address:
        monkeypatch.setitem(runtime.PINS, "distribution", address)
        yield tmp_path / "distribution"


@pytest.fixture
def index(distribution, tmp_path, monkeypatch):
    """A folder that is pip's only package index, beside an empty cache."""
    (tmp_path / "index").mkdir()
    monkeypatch.setenv("PIP_NO_INDEX", "1")
    monkeypatch.setenv("PIP_FIND_LINKS", (tmp_path / "index").as_uri())
    monkeypatch.setattr(runtime, "CACHE", tmp_path / "cache")
    return tmp_path / "index"


def test_a_wheel_with_another_hash_is_refused_and_a_damaged_cache_is_mended(index):
    right = wheel(code="right")
    pins = {WHEEL: runtime.sha256(right)}
    with pytest.raises(course.Failure, match="pip could not fetch a wheel"):
        runtime.from_pypi(pins)
    (index / WHEEL).write_bytes(wheel(code="changed"))
    with pytest.raises(course.Failure, match=f"{WHEEL} is refused"):
        runtime.from_pypi(pins)
    assert not list(runtime.CACHE.iterdir())

    (index / WHEEL).write_bytes(right)
    (runtime.CACHE / WHEEL).write_bytes(right[:100])
    assert runtime.from_pypi(pins) == {WHEEL: right}
    (index / WHEEL).unlink()
    assert runtime.from_pypi(pins) == {WHEEL: right}  # a second build needs no network


def test_a_file_in_the_carrier_must_have_the_official_hash(index, monkeypatch):
    carrier = wheel(python="theirs")
    (index / WHEEL).write_bytes(carrier)
    pinned = {"folder": "", "file": WHEEL, "sha256": runtime.sha256(carrier)}
    monkeypatch.setitem(runtime.PINS, "carrier", pinned)
    monkeypatch.setitem(runtime.PINS, "official", {"python": [6, runtime.sha256(b"theirs")]})
    assert runtime.official() == {"python": b"theirs"}
    monkeypatch.setitem(runtime.PINS, "official", {"python": [8, runtime.sha256(b"official")]})
    with pytest.raises(course.Failure, match="python is refused"):
        runtime.official()


def test_the_default_build_never_asks_for_the_carrier(index, tmp_path, monkeypatch, capsys):
    monkeypatch.setitem(runtime.PINS, "pure", {})
    assert {"numpy", "spares-course", "pyodide-kernel"} <= set(runtime.write(tmp_path / "python", False))
    assert capsys.readouterr().err == ""
    with pytest.raises(course.Failure, match="Neither the carrier nor .*pyodide.mjs could be fetched .*404"):
        runtime.write(tmp_path / "python", True)
    assert "open-webui" in capsys.readouterr().err


def test_without_the_carrier_the_same_files_come_from_the_distribution(
    index, distribution, tmp_path, monkeypatch
):
    monkeypatch.setitem(runtime.PINS, "pure", {})
    monkeypatch.setitem(runtime.PINS, "official", {"pyodide.mjs": [8, runtime.sha256(b"official")]})
    (distribution / "pyodide.mjs").write_bytes(b"changed")
    with pytest.raises(course.Failure, match="pyodide.mjs is refused"):
        runtime.write(tmp_path / "python", True)
    assert not list(runtime.CACHE.iterdir())

    (distribution / "pyodide.mjs").write_bytes(b"official")
    (runtime.CACHE / "pyodide.mjs").write_bytes(b"offi")  # as an interrupted build leaves it
    runtime.write(tmp_path / "python", True)
    assert (tmp_path / "python/pyodide.mjs").read_bytes() == b"official"
    (distribution / "pyodide.mjs").unlink()
    assert runtime.official() == {"pyodide.mjs": b"official"}  # a second build needs no network


def test_the_courses_data_are_published_and_a_readers_own_list_is_not(tmp_path, monkeypatch):
    shutil.copytree(course.ROOT / "notebooks", tmp_path / "notebooks")
    shutil.copytree(course.ROOT / "book", tmp_path / "book", ignore=shutil.ignore_patterns("_build"))
    for private in ("our prices.csv", "data/our prices.csv"):
        (tmp_path / "notebooks" / private).touch()
    monkeypatch.setattr(lite, "ROOT", tmp_path)
    lite.gather(tmp_path / "contents")
    published = {path.name for path in (tmp_path / "contents").rglob("*")}
    assert {
        "glossary.md",
        "genfan.csv",
        "example_parts.csv",
    } <= published and "our prices.csv" not in published
