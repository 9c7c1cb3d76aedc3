"""A file is named where it was saved, and in a browser it comes with a link that holds its bytes."""

import base64
import sys
from html.parser import HTMLParser
from pathlib import Path

import IPython.display
import pytest

from helpers.downloads import offer_download


@pytest.fixture
def shown(tmp_path, monkeypatch):
    """The HTML that is displayed."""
    pages = []
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(IPython.display, "display", lambda data, raw: pages.append(data["text/html"]))
    return pages


def test_on_a_computer_only_the_place_is_printed(shown, capsys):
    Path("output").mkdir()
    Path("output/plan.csv").write_text("part,stock")
    offer_download(Path("output", "plan.csv"))
    assert capsys.readouterr().out == "Saved as output/plan.csv\n" and shown == []


@pytest.mark.parametrize("name", ["plan.xlsx", "Иван's R&D.csv"])
def test_in_a_browser_the_link_holds_every_byte(name, shown, monkeypatch):
    Path(name).write_bytes(bytes(range(256)))
    with monkeypatch.context() as browser:
        browser.setattr(sys, "platform", "emscripten")
        offer_download(name)
    links, parser = [], HTMLParser()
    parser.handle_starttag = lambda tag, attributes: links.append(dict(attributes))
    parser.feed(*shown)
    (link,) = links
    assert link["download"] == name and base64.b64decode(link["href"].partition(",")[2]) == bytes(range(256))


@pytest.mark.parametrize("path", ["missing.csv", "."])
def test_what_is_no_file_is_refused(path, shown):
    with pytest.raises(ValueError, match=f"path must name a file that exists, got '{path}'"):
        offer_download(path)
