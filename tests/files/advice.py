"""Finding the advice in a message of the reader, as a user who copies it word for word would."""

import contextlib
import re
from dataclasses import fields

from helpers._files.tables.options import Options

_ARGUMENT = re.compile(rf"\b({'|'.join(field.name for field in fields(Options))})=")


def pieces_of(message, blanks=()):
    """Yield each argument that a message spells out, and the words after it. `blanks` fill in a <blank>."""
    for blank, text in dict(blanks).items():
        message = message.replace(f"<{blank}>", text)
    for found in _ARGUMENT.finditer(message):
        rest = message[found.end() :].partition("\n")[0]
        for end in re.finditer(r"(?<=[]}'\w])(?=[ ,;]|\.?$)", rest):
            with contextlib.suppress(SyntaxError, NameError):
                value = eval(rest[: end.start()], {"__builtins__": {"range": range}})
                if "<heading>" not in rest[: end.start()]:
                    yield {found[1]: value}, rest[end.start() :]
                break
