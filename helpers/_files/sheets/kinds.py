"""What kind of file some bytes are. One that is not read is refused by its name."""

import io
import re
import zipfile
import zlib
from typing import NoReturn

TEXT, XLSX, XLS, ODS = "text", "XLSX", "XLS", "ODS"
DAMAGED = "the workbook is damaged; open it in a spreadsheet and save a copy as XLSX or CSV"
_SAVE = "open it in a spreadsheet and save it as XLSX or CSV"
_COPY = "copy its table into a spreadsheet and save that as XLSX or CSV"
_UNPACK = "unpack it, and read the list inside"
LOCKED = "a workbook with a password", "open it in a spreadsheet and save a copy without the password"
_BEGINNINGS = {
    rb"\s*%PDF": ("a PDF document", _COPY),
    rb"\{\\rtf": ("an RTF document", _COPY),
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\x00|MM\x00\*": ("a picture", "type its table into a spreadsheet"),
    rb"\x1f\x8b|BZh[1-9]1AY|\xfd7zXZ|7z\xbc\xaf|Rar!\x1a": (
        "a compressed archive (gzip, 7z or the like)",
        _UNPACK,
    ),
    rb"PAR1\x15": ("a Parquet file", "read it with pandas and save it as CSV"),
    rb"SQLite format 3\x00": ("an SQLite database", "export the table as CSV"),
    rb"\x00\x01\x00\x00Standard (Jet|ACE)": ("an Access database", "export the table as XLSX or CSV"),
    rb"[\x03\x30\x83\x8b\xf5].[\x01-\x0c][\x01-\x1f]...\x00": ("a dBASE (DBF) table", _SAVE),
    rb"\x09[\x00\x02\x04][\x04\x06]\x00": ("a worksheet of Excel 4 or earlier", _SAVE),
}
_MEMBERS = {
    "xl/workbook.bin": ("a binary Excel workbook (XLSB)", _SAVE),
    "word/document.xml": ("a Word document", _COPY),
    "ppt/presentation.xml": ("a PowerPoint presentation", _COPY),
    "index/document.iwa": ("an Apple Numbers or Pages document", "export it as XLSX or CSV"),
}
_TEXTS = {
    r"(from:.*\n|subject:.*\n|date:.*\n)*mime-version:": ("a web archive (MHTML)", _SAVE),
    r"<\?xml(?s:.*)schemas-microsoft-com:office:spreadsheet": ("an Excel 2003 XML spreadsheet", _SAVE),
    r"<\?xml(?s:.*)<office:document\b": ("a flat OpenDocument file (FODS)", _SAVE),
    r"(<\?xml.*\s*|<!--.*\s*)?<(!doctype|html|table|head|body|meta|style|div)\b": (
        "a web page (HTML)",
        _SAVE,
    ),
    r"<\?xml": ("an XML file", _SAVE),
    r'(\[\s*)?\{\s*"[^"\n]*"\s*:': ("a JSON file", "read it with pandas and save it as CSV"),
    r"id;p\w*(;[ne])*\r?\n[a-z];": ("a SYLK file", _SAVE),
    r"table\r?\n0,1\r?\n": ("a DIF file", _SAVE),
}


def refuse(name: str, advice: str) -> NoReturn:
    raise ValueError(f"this is {name}, which is not read; {advice}")


def _of_archive(data: bytes) -> str:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            names = {name.lower().replace("\\", "/"): name for name in archive.namelist()}

            def start(name: str) -> bytes:
                return archive.open(names[name]).read(10_000) if name in names else b""

            declared, manifest, book = map(start, ("mimetype", "meta-inf/manifest.xml", "xl/workbook.xml"))
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError) as error:
        raise ValueError(DAMAGED) from error
    if b"encryption-data" in manifest:
        refuse(*LOCKED)
    if b"opendocument.spreadsheet" in declared:
        return ODS
    if b"opendocument" in declared:
        refuse("an OpenDocument text, drawing or presentation", _COPY)
    for member in names.keys() & _MEMBERS.keys():
        refuse(*_MEMBERS[member])
    if b"purl.oclc.org/ooxml/spreadsheetml" in book:
        refuse("a Strict Open XML workbook", "open it in a spreadsheet and save it as an ordinary XLSX")
    if not book and not names.keys() & {"[content_types].xml", "content.xml"}:
        refuse("a ZIP archive", _UNPACK)
    return XLSX


def of(data: bytes) -> str:
    """Return the kind of a file that can be read, and refuse any other."""
    if data.startswith(b"PK\x03\x04"):
        return _of_archive(data)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        streams = [
            name
            for name in ("Workbook", "EncryptedPackage", "WordDocument")
            if name.encode("utf-16-le") in data
        ]
        if "EncryptedPackage" in streams:
            refuse(*LOCKED)
        if streams == ["WordDocument"]:
            refuse("a Word document", _COPY)
        return XLS
    for pattern, kind in _BEGINNINGS.items():
        if re.match(pattern, data[:100], re.DOTALL):
            refuse(*kind)
    return TEXT


def check_text(text: str) -> None:
    """Refuse a text that is not a table of delimited cells, such as a web page saved as XLS."""
    start = text[:5000].lstrip().lower()
    for pattern, kind in _TEXTS.items():
        if re.match(pattern, start):
            refuse(*kind)
