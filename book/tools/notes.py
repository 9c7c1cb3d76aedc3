"""A Sphinx extension that lets a teacher reword a heading: a link to it is then a note, and not a fault.

Any other warning stops the build. The site's tests still refuse a dead link.
"""

import logging
import sys

from sphinx.application import Sphinx
from sphinx.util.logging import WarningLogRecordTranslator


def setup(app: Sphinx) -> None:
    def is_a_fault(record: logging.LogRecord) -> bool:
        # A link to a page that is left out of the site becomes plain text, which no later test would see.
        if getattr(record, "subtype", None) != "xref_missing" or "Unknown source" in record.getMessage():
            return True
        WarningLogRecordTranslator(app).filter(record)  # type: ignore[arg-type]  # finds the file and line
        note = record.getMessage().replace("WARNING: ", "")
        print(f"Note: a link leads nowhere. {note}", file=sys.stderr)
        return False

    for handler in logging.getLogger("sphinx").handlers:
        if handler.level == logging.WARNING:
            handler.filters.insert(0, is_a_fault)  # before the filter that counts it
