"""The text of a layer. GDAL knows few names of code pages, and passes on bytes that it cannot convert."""

import codecs
import re
from contextlib import suppress

import pyarrow as pa

from distbb.files.remarks import Remarks, shown
from distbb.files.source import Source
from distbb.files.table.arrow_buffers import characters, is_text
from distbb.model.errors import InputError

BYTES_AS_THEY_ARE = b"ISO-8859-1"  # as a .cpg: each byte becomes the character of that number

# By byte 29 of a .dbf. 87, the commonest, only means the code page of whoever wrote it.
_LANGUAGE_DRIVERS = {
    "cp437": (1, 11, 13, 15, 17, 21, 24, 25, 27),
    "cp737": (106, 134),
    "cp850": (2, 10, 14, 16, 18, 20, 22, 26, 29, 37, 55),
    "cp852": (31, 34, 35, 64, 100, 135),
    "cp857": (107, 136),
    "cp860": (36,),
    "cp861": (103,),
    "cp863": (28, 108),
    "cp865": (8, 23, 102),
    "cp866": (38, 101),
    "cp874": (80, 124),
    "cp932": (19, 123),
    "cp936": (77, 122),
    "cp949": (78, 121),
    "cp950": (79, 120),
    "cp1250": (200,),
    "cp1251": (201,),
    "cp1252": (3, 88, 89),
    "cp1253": (203,),
    "cp1254": (202,),
    "cp1257": (204,),
    "mac-roman": (4,),
    "mac-cyrillic": (150,),
    "mac-latin2": (151,),
}


def named_code_page(cpg: bytes, dbf: bytes) -> tuple[str | None, bool]:
    """What a shapefile says of itself, and whether its .cpg does: a .dbf often says it wrongly of UTF-8."""
    name = cpg.decode("ascii", "ignore").strip().lower()
    name = re.sub(r"^(?:ansi|oem)\s*", "", re.sub(r"^8859-?", "iso8859-", name))
    with suppress(LookupError, ValueError):
        name = "utf-8" if name == "65001" else f"cp{name}" if name.isdigit() else name
        "a".encode(name)
        return name, True
    driver = dbf[29] if len(dbf) > 29 else 0
    return next((name for name, drivers in _LANGUAGE_DRIVERS.items() if driver in drivers), None), False


def decoded(table: pa.Table, named: str | None, is_sure: bool, source: Source) -> pa.Table:
    """The names and cells of a table that was read with `BYTES_AS_THEY_ARE`."""
    cells = {
        index: column.to_pylist()
        for index, column in enumerate(table.columns)
        if is_text(column) and not all(characters(chunk).isascii() for chunk in column.chunks)
    }
    texts = {text for each in (table.column_names, *cells.values()) for text in each if text}
    spelled = _spellings({text for text in texts if not text.isascii()}, named, is_sure, source)
    columns = [
        pa.array([spelled.get(cell, cell) for cell in cells[index]], pa.string())
        if index in cells
        else column
        for index, column in enumerate(table.columns)
    ]
    return pa.table(columns, [spelled.get(name, name) for name in table.column_names])


def _spellings(texts: set[str], named: str | None, is_sure: bool, source: Source) -> dict[str, str]:
    if given := source.options.encoding:
        if (spelled := _in_code_page(texts, given)) is None:
            raise InputError(f"the text is not {given}; --encoding names its code page")
        return spelled
    for name in filter(None, [named, "utf-8"] if is_sure else ["utf-8", named]):
        spelled = _in_code_page(texts, name)
        # If only half letters lay past ASCII, they are whole ones of another code page, as in "café".
        if spelled is not None and not (texts and all(map(str.isascii, spelled.values()))):
            return spelled
    told = f"its text is not {shown(named)}, as it claims," if named else "it names no code page,"
    source.remarks.warn(f"{told} and was read as Windows-1252; --encoding names another")
    return {text: text.encode("latin-1").decode("cp1252", "replace") for text in texts}


def _in_code_page(texts: set[str], name: str) -> dict[str, str] | None:
    """A field's width counts bytes, so it may cut the last letter in two. That half is dropped."""
    decoder = codecs.getincrementaldecoder(name)
    try:
        return {text: decoder().decode(text.encode("latin-1")) for text in texts}
    except UnicodeError:
        return None


def with_valid_text(table: pa.Table, remarks: Remarks) -> pa.Table:
    """A format that prescribes UTF-8 may still hold other bytes, which no output could take."""
    for index, (name, column) in enumerate(zip(table.column_names, table.columns, strict=True)):
        try:
            if is_text(column):
                column.validate(full=True)
        except pa.ArrowInvalid:
            cells = [cell and cell.decode(errors="replace") for cell in column.cast(pa.binary()).to_pylist()]
            texts = pa.array(["" if cell == b"" else cell for cell in cells], pa.string())
            table = table.set_column(index, name, texts)
            remarks.warn(f"some text under {shown(name)} is not UTF-8, and has \ufffd for those bytes")
    return table
