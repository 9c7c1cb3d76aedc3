"""Writing a file so that a failure leaves the old one as it was."""

import os
import shutil
import uuid
from pathlib import Path


def replace(file: Path, data: bytes) -> None:
    """Write beside the file and then rename, so that the file is either the old one or the new one."""
    draft = file.with_name(f".{uuid.uuid4().hex}.tmp")
    try:
        if file.exists() and not os.access(file, os.W_OK):  # renaming would get round the protection
            raise PermissionError("Permission denied")
        with draft.open("xb") as out:
            out.write(data)
            out.flush()
            os.fsync(out.fileno())
        if file.exists():
            shutil.copymode(file, draft)
        os.replace(draft, file)
    except OSError as error:
        hint = " (is it open in another program, or read-only?)" if isinstance(error, PermissionError) else ""
        raise type(error)(f"{file} was not written: {error.strerror or error}{hint}") from error
    finally:
        draft.unlink(missing_ok=True)
