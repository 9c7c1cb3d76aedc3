"""Edit the list of chapters in a copy of the course, as the page for teachers says."""

import re


def keep_only(root, *numbers):
    toc = root / "book/_toc.yml"
    text = toc.read_text(encoding="utf-8")
    text = re.sub(rf" *- file: notebooks/(?!{'|'.join(numbers)})\d.*\n *title:.*\n", "", text)
    text = re.sub(r" *- caption:.*\n *chapters:\n(?! *- file)", "", text)
    toc.write_text(text, encoding="utf-8")
