"""The ZIP archives of XML that XLSX and ODS workbooks are, read piece by piece."""

import io
import re
import zipfile
from collections.abc import Iterator

from helpers._files.sheets import limits

CHUNK = 2**16


class Archive(zipfile.ZipFile):
    """Finds a member whatever its case or its slashes, as Excel does. 1C writes `xl/SharedStrings.xml`.

    An archive that would unpack beyond the limits is refused.
    """

    def __init__(self, data: bytes) -> None:
        super().__init__(io.BytesIO(data))
        limits.check(size=len(data), unpacked=sum(member.file_size for member in self.infolist()))
        self._members = {self._key(member.filename): member for member in self.infolist()}

    @staticmethod
    def _key(name: str) -> str:
        return name.lower().replace("\\", "/")

    def getinfo(self, name: str) -> zipfile.ZipInfo:
        return self._members[self._key(name)]

    def __contains__(self, name: str) -> bool:
        return self._key(name) in self._members

    def pieces(self, name: str, end: bytes) -> Iterator[bytes]:
        """Yield a member in pieces, cut only after an `end`, so that a search of each misses nothing."""
        piece = bytearray()
        with self.open(name) as file:
            while chunk := file.read(CHUNK):
                head, found, tail = chunk.rpartition(end)
                if found:
                    yield bytes(piece) + head + found
                    piece.clear()
                piece += tail
        yield bytes(piece)


def filled_rows(xml: bytes, end: bytes, value: re.Pattern[bytes]) -> int:
    """Count the rows in which a `value` is found. This is many times quicker than parsing them."""
    return len(list(filter(value.search, xml.split(end))))
