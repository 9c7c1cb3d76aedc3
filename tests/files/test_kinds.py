"""OpenDocument spreadsheets, and the formats that are refused by their name."""

import io
import zipfile
from pathlib import Path

import pytest
from pandas.testing import assert_frame_equal

from helpers import read_parts

DATA = Path(__file__).parents[1] / "data"
ODS = DATA / "parts_v2.ods"  # parts_v1.xlsx, as LibreOffice 7.4 saves it
END = b"</table:table>"


def zipped(members):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return data.getvalue()


def edited(folder, old, new):
    with zipfile.ZipFile(ODS) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    assert old in members["content.xml"]
    members["content.xml"] = members["content.xml"].replace(old, new)
    (folder / "list.ods").write_bytes(zipped(members))
    return folder / "list.ods"


def row(times, across, text=""):
    value = f' office:value-type="string"><text:p>{text}</text:p>' if text else ">"
    cell = f'<table:table-cell table:number-columns-repeated="{across}"{value}</table:table-cell>'
    return f'<table:table-row table:number-rows-repeated="{times}">{cell}</table:table-row>'.encode()


def test_an_ods_gives_the_same_table_as_the_workbook_it_was_saved_from():
    assert_frame_equal(read_parts(ODS), read_parts(DATA / "parts_v1.xlsx"), check_exact=True)


def test_empty_cells_to_the_edge_of_an_ods_are_not_written_out(tmp_path):
    assert len(read_parts(edited(tmp_path, END, row(1_048_000, 16_384) + END))) == 4


@pytest.mark.parametrize(
    "rows", [row(10**12, 1, "x"), row(1, 10**12, "x"), row(10**12, 1) + row(1, 1, "x")], ids=range(3)
)
def test_endless_repeats_in_an_ods_are_refused(tmp_path, rows):
    with pytest.raises(ValueError, match="too large"):
        read_parts(edited(tmp_path, END, rows + END))


def test_entities_in_an_ods_are_not_expanded(tmp_path):
    with pytest.raises(ValueError, match="damaged"):
        read_parts(
            edited(tmp_path, b"<office:document-c", b'<!DOCTYPE d [<!ENTITY a "B">]><office:document-c')
        )


FORMATS = {
    "web archive": b"MIME-Version: 1.0\r\nContent-Type: multipart/related\r\n\r\n<html>",
    "web page": b"\xef\xbb\xbf<!DOCTYPE html>\n<table>",
    "Excel 2003 XML": b'<?xml?>\n<Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet">',
    "FODS": b'<?xml version="1.0"?>\n<office:document xmlns:office="x">',
    "PDF": b"%PDF-1.7\n\xe2\xe3",
    "JSON": b'[{"part": "A"}]',
    "picture": b"\x89PNG\r\n\x1a\n",
    "compressed archive": b"\x1f\x8b\x08\x00",
    "XLSB": zipped({"[Content_Types].xml": "", "xl/workbook.bin": ""}),
    "Word document": zipped({"[Content_Types].xml": "", "word/document.xml": ""}),
    "Apple Numbers": zipped({"Index/Document.iwa": ""}),
    "OpenDocument text": zipped({"mimetype": "application/vnd.oasis.opendocument.text"}),
    "ZIP archive": zipped({"list.csv": "part"}),
    "with a password": b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"),
}


@pytest.mark.parametrize("name", FORMATS)
def test_a_format_that_is_not_read_is_named(tmp_path, name):
    (tmp_path / "list.xls").write_bytes(FORMATS[name])
    with pytest.raises(ValueError, match=f"this is .*{name}.*, which is not read; "):
        read_parts(tmp_path / "list.xls")
