"""The cells of a sheet that hold an error, or a formula whose value was never saved.

calamine gives both as empty cells, so they are looked for in the sheet's XML.
"""

import io
import re
import zipfile
from collections.abc import Iterator
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from distbb.files.remarks import shown

Faults = dict[tuple[int, int], str]  # by line from 1 and column from 0, what is wrong with the cell

_UNSAVED = "its formula has no saved value, so recalculate and save the workbook in a spreadsheet program"
_XLSX_SUSPECT = rb"""t=["']e["']|(?:</(?:\w+:)?f>|<(?:\w+:)?f\b[^>]*/>)(?!\s*<(?:\w+:)?v>[^<])"""
_MOST_REPEATS = 100  # one fault refuses the table, and a row may be repeated a million times


def faulty_cells(data: bytes, sheet: str) -> Faults | None:
    """None for .xls and .xlsb, which are not XML."""
    if not data.startswith(b"PK"):
        return None
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if "content.xml" in archive.namelist():
            return dict(_ods_faults(archive.read("content.xml"), sheet))
        return _xlsx_faults(archive, sheet) if "xl/workbook.xml" in archive.namelist() else None


def _error(text: str | None) -> str:
    return f"it holds the error {shown(text or '')}".strip()


def _attribute(element: Element, name: str) -> str | None:
    """In any namespace."""
    return next((value for key, value in element.items() if key.rpartition("}")[2] == name), None)


def _rows(xml: bytes, tag: str) -> Iterator[Element]:
    for _, element in ElementTree.iterparse(io.BytesIO(xml)):
        if element.tag.rpartition("}")[2] == tag:
            yield element
            element.clear()


def _xlsx_faults(archive: zipfile.ZipFile, sheet: str) -> Faults:
    book = ElementTree.fromstring(archive.read("xl/workbook.xml"))
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    link = {each.get("name"): _attribute(each, "id") for each in book.iterfind(".//{*}sheet")}[sheet]
    target = {each.get("Id"): each.get("Target", "") for each in links}[link]
    xml = archive.read("xl/" + target.removeprefix("/").removeprefix("xl/"))
    # XlsxWriter saves 0 for every formula, and asks the spreadsheet program to calculate them on opening.
    asks = any(each.get("fullCalcOnLoad") in ("1", "true") for each in book.iterfind("{*}calcPr"))
    zeros_are_unsaved = asks and b"</f><v>0</v>" in xml and not re.search(rb"</f><v>(?!0<|<)", xml)
    if not zeros_are_unsaved and not re.search(_XLSX_SUSPECT, xml):
        return {}
    faults, line = {}, 0
    for row in _rows(xml, "row"):
        line, index = int(row.get("r", line + 1)), -1
        for cell in row.iterfind("{*}c"):
            index = _column_index(cell.get("r", "")) if cell.get("r") else index + 1
            value, kind = cell.findtext("{*}v"), cell.get("t")
            is_empty_text = kind == "inlineStr" or (kind == "str" and value == "")
            is_saved = value != "0" or not zeros_are_unsaved if value else is_empty_text
            if kind == "e":
                faults[line, index] = _error(value)
            elif not is_saved and cell.find("{*}f") is not None:
                faults[line, index] = _UNSAVED
    return faults


def _column_index(cell_name: str) -> int:
    letters = cell_name.rstrip("0123456789").upper()
    return sum((ord(letter) - ord("@")) * 26**place for place, letter in enumerate(reversed(letters))) - 1


def _ods_faults(xml: bytes, sheet: str) -> Iterator[tuple[tuple[int, int], str]]:
    if b":formula=" not in xml and b'"error"' not in xml:
        return
    tables = ElementTree.fromstring(xml).iterfind(".//{*}table")
    line = 1
    for row in {_attribute(table, "name"): table for table in tables}[sheet].iterfind(".//{*}table-row"):
        height, index = int(_attribute(row, "number-rows-repeated") or 1), 0
        for cell in row:
            width = int(_attribute(cell, "number-columns-repeated") or 1)
            if fault := _ods_fault(cell):
                for down in range(min(height, _MOST_REPEATS)):
                    yield from (((line + down, index + at), fault) for at in range(min(width, _MOST_REPEATS)))
            index += width
        line += height


def _ods_fault(cell: Element) -> str | None:
    kinds = [value for key, value in cell.items() if key.endswith("}value-type")]
    text, has_formula = "".join(cell.itertext()).strip(), _attribute(cell, "formula") is not None
    if "error" in kinds or (has_formula and text.startswith(("#", "Err:"))):
        return _error(text)
    return _UNSAVED if has_formula and not kinds and not len(cell) else None
