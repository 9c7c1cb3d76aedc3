"""Hand the reader a file that a notebook has made."""

import base64
import html
import os
import sys
from pathlib import Path


def offer_download(path: str | os.PathLike[str]) -> None:
    """Say where a file was saved. In a browser, also show a link that downloads the file.

    Parameters
    ----------
    path
        A file that exists.

    Examples
    --------
    >>> import contextlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
    ...     _ = Path("stocks.csv").write_text("part,stock")
    ...     offer_download("stocks.csv")
    Saved as stocks.csv
    """
    file = Path(path).expanduser()
    if not file.is_file():
        raise ValueError(f"path must name a file that exists, got {os.fspath(path)!r}")
    print(f"Saved as {Path(path).as_posix()}")
    if sys.platform == "emscripten":
        from IPython.display import display

        name, content = html.escape(file.name), base64.b64encode(file.read_bytes()).decode()
        address = f"data:application/octet-stream;base64,{content}"  # the link holds the file itself
        link = f'<a class="course-download" download="{name}" href="{address}">Download {name}</a>'
        display({"text/html": link}, raw=True)
