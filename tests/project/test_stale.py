"""`refresh` lists the sentences that quote a number which has left the outputs, and no others."""

import shutil
import subprocess

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output

from book.tools import stale


def cells(output, sentence):
    printing = [("far", "months: 1 2 3 4 5 6"), ("between", "seed 77"), ("near", output)]
    code = [new_code_cell(id=name, outputs=[new_output("stream", text=text)]) for name, text in printing]
    return [*code, new_markdown_cell(f"This is fine. {sentence}")]


@pytest.mark.parametrize(
    ("old", "new", "sentence", "gone"),
    [
        ("pool: 4", "pool: 8", "So **four are enough**.", ["four"]),
        ("risk 0.0527", "risk 0.0311", "The risk is 0.05, or 5.3 %.", ["0.05", "5.3 %"]),
        ("saves 18%", "saves 11%", "It saves 18 %, which is 0.18.", ["18 %", "0.18"]),
        ("cost 1234567.0", "cost 99.0", "It costs $1{,}234{,}567$.", ["1,234,567"]),
        ("risk 3.7e-05", "risk 4.1e-05", "The risk is 3.7e-05.", ["3.7e-05"]),
        ("fleet 15", "Note: you changed aircraft from 15 to 12.", "There are 15 aircraft.", ["15"]),
        ("risk 0.0527", "risk 0.0531", "The risk is 0.05.", []),
        ("pool: 4", "pool: 8", "So eight are enough.", []),
        ("pool: 4", "pool: 8", "See [chapter 4](04_life.ipynb), eq. 4 and $x_4$.", []),
        ("pool: 4", "pool: 8", "The article was printed in 2019.", []),
    ],
)
def test_a_sentence_is_listed_only_if_its_number_has_left(old, new, sentence, gone):
    found = stale.stale(cells(old, sentence), cells(new, sentence))
    assert found == ({sentence: gone} if gone else {})


@pytest.mark.skipif(not shutil.which("git"), reason="git is not installed")
def test_a_notebook_that_was_run_and_saved_is_compared_with_its_last_commit(tmp_path, capsys):
    path = tmp_path / "02_pool.ipynb"
    nbformat.write(new_notebook(cells=cells("pool: 41", "It takes 41.")), path)
    git = ["git", "-c", "user.name=Test", "-c", "user.email=test@example.org"]
    for step in (["init"], ["add", "."], ["commit", "--no-gpg-sign", "-m", "The chapter"]):
        subprocess.run([*git, *step], cwd=tmp_path, check=True, capture_output=True)
    nbformat.write(
        new_notebook(cells=cells("Note: you changed n from 1 to 2.\npool: 80", "It takes 41.")), path
    )
    stale.report(path, stale.versions(path))
    said = capsys.readouterr().out
    assert "- [41] It takes 41." in said and "text_describes" in said


@pytest.mark.parametrize("saved_cost", [3000, 4500], ids=["as committed", "as saved before the run"])
def test_a_sentence_that_quotes_an_old_input_is_listed_though_no_output_showed_it(saved_cost):
    def chapter(cost):
        return [
            new_code_cell(f"cost = {cost}  # dollars\ndays = 100", metadata={"tags": ["parameters"]}),
            new_code_cell("text_describes(globals(), cost=3000, days=100)"),
            new_code_cell("%time 1"),
            new_markdown_cell("The season has 100 days. A spare costs 3,000, so it pays."),
        ]

    assert stale.stale(chapter(saved_cost), chapter(4500)) == {"A spare costs 3,000, so it pays.": ["3,000"]}
    assert stale.stale(chapter(saved_cost), chapter(3000)) == {}
