"""A file's bytes: fetched, unpacked and decoded."""

import codecs
import importlib
import io
import re
import sys
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from distbb.files.remarks import Remarks
from distbb.model.errors import InputError
from distbb.model.options import PathLike

if TYPE_CHECKING:
    from zipfile import ZipFile

_COMPRESSIONS = {rb"\x1f\x8b": "gzip", rb"BZh[1-9]1AY&SY": "bz2", rb"\xfd7zXZ\x00": "lzma"}
_WORKBOOK_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
# UTF-32 comes first, because its little-endian mark begins with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}


def load(source: PathLike) -> bytes:
    """The content of a file or of standard input ("-"), out of its compression or an archive of one file."""
    if source == "-" and sys.stdin is None:
        raise InputError("it is closed")
    try:
        data = sys.stdin.buffer.read() if source == "-" else Path(source).read_bytes()
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}") from None
    names = archived_names(data)
    if len(names) != 1 or is_workbook(data):
        return _decompressed(data)
    return archived_file(data, names[0])


def archived_file(data: bytes, name: str) -> bytes:
    with _archive(data) as archive:
        return archive.read(name)


def archived_names(data: bytes) -> list[str]:
    """The files in a zip archive, or none if it is something else."""
    if not data.startswith(b"PK\x03\x04"):
        return []
    with _archive(data) as archive:
        return [name for name in archive.namelist() if not re.search("/$|^__MACOSX/", name)]


def is_workbook(data: bytes) -> bool:
    return data.startswith(b"\xd0\xcf\x11\xe0") or not _WORKBOOK_PARTS.isdisjoint(archived_names(data))


def as_utf8(data: bytes, encoding: str | None, remarks: Remarks) -> bytes:
    """The text in UTF-8, without a byte-order mark, and with every line ending in a line feed."""
    encoding = next((name for mark, name in _MARKS.items() if data.startswith(mark)), encoding)
    encoding = encoding or _unmarked_utf16(data) or _declared_in_xml(data)
    if encoding:
        data = _recoded(data, encoding)
    if (at := data.find(b"\0")) >= 0:
        line = data.count(b"\n", 0, at) + 1
        raise InputError(
            f"line {line} has a NUL byte: this is not text, nor a binary format that distbb reads"
        )
    if not encoding and not data.isascii() and not _is_utf8(data):
        remarks.warn("the text is not UTF-8 and was read as Windows-1252; --encoding names another code page")
        data = data.decode("cp1252", errors="replace").encode()
    if b"\r" in data:
        data = data.replace(b"\r\n", b"\n")
    if b"\r" in data:  # old Macs end a line with it, and Windows can double it
        data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return data.removesuffix(b"\x1a")  # the end-of-file mark of DOS


def _decompressed(data: bytes) -> bytes:
    for magic, name in _COMPRESSIONS.items():
        if re.match(magic, data):
            module = importlib.import_module(name)
            try:
                return bytes(module.decompress(data))
            except (OSError, EOFError, ValueError, getattr(module, "LZMAError", zlib.error)) as error:
                raise InputError(f"the compressed data is damaged: {error}") from None
    return data


@contextmanager
def _archive(data: bytes) -> Iterator["ZipFile"]:
    import zipfile

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            yield archive
    except (zipfile.BadZipFile, zlib.error, OSError, EOFError, ValueError, RuntimeError) as error:
        raise InputError(f"the archive or workbook cannot be opened: {error}") from None


def _unmarked_utf16(data: bytes) -> str | None:
    """Digits and separators have a zero for every other byte."""
    even, odd = data[:2000:2].count(0), data[1:2000:2].count(0)
    if max(even, odd) * 4 > len(data[:2000]) and min(even, odd) * 10 < max(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _declared_in_xml(data: bytes) -> str | None:
    """An editor that saves the text as UTF-8 leaves the declaration as it was, so that is tried first."""
    declared = re.match(rb"""\s*<\?xml\s[^>]*encoding\s*=\s*["']([\w.-]+)""", data)
    if not declared or declared[1].lower().startswith(b"utf") or _is_utf8(data):
        return None
    try:
        data.decode(name := declared[1].decode())
    except (LookupError, UnicodeError):
        return None
    return name


def _recoded(data: bytes, encoding: str) -> bytes:
    try:
        return data.decode(encoding).replace("\ufeff", "").encode()
    except UnicodeError as error:
        raise InputError(f"the text is not {encoding} ({error}); --encoding names its code page") from None


def _is_utf8(data: bytes) -> bool:
    try:
        data.decode()
    except UnicodeDecodeError:
        return False
    return True
