"""Reading shapefiles, whose parts lie side by side or in an archive."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import PurePosixPath

import numpy as np

from distbb.files.dataset import Dataset
from distbb.files.gis.code_pages import BYTES_AS_THEY_ARE, decoded, named_code_page
from distbb.files.gis.gdal import part_beside, read_layers
from distbb.files.gis.layers import chosen_layer
from distbb.files.gis.places import dataset_of
from distbb.files.gis.recognition import archived
from distbb.files.options import PRECOMPUTED
from distbb.files.source import Source
from distbb.files.unpacking import archived_file, archived_names
from distbb.model.errors import InputError

_HEADER = 100  # bytes, in the .shp and the .shx. Offsets and lengths there count pairs of bytes


def read_shapefile(source: Source) -> Dataset:
    path = source.path

    def part(_: str, suffix: str) -> bytes:
        if suffix == ".shp" and not (path and path.suffix.lower() == ".shx"):
            return source.data
        spellings = [path.with_suffix(suffix), path.with_suffix(suffix.upper())] if path else []
        return next(filter(None, map(part_beside, spellings)), b"")

    return _read([path.stem if path else "places"], part, source)


def read_zipped_shapefile(source: Source) -> Dataset:
    names = {name.lower(): name for name in archived_names(source.data)}

    def part(stem: str, suffix: str) -> bytes:
        name = names.get(stem.lower() + suffix)
        return archived_file(source.data, name) if name else b""

    return _read([name[:-4] for name in archived(source, ".shp")], part, source)


def _read(stems: Sequence[str], part: Callable[[str, str], bytes], source: Source) -> Dataset:
    files: dict[str, bytes] = {}
    code_pages, faults = [], []
    for number, stem in enumerate(stems):
        parts = {suffix: part(stem, suffix) for suffix in (".shp", ".shx", ".dbf", ".prj")}
        parts[".shx"], fault = _index(parts[".shp"], parts[".shx"], parts[".dbf"])
        parts[".cpg"] = BYTES_AS_THEY_ARE
        files |= {f"places{number}{suffix}": content for suffix, content in parts.items() if content}
        code_pages.append(named_code_page(part(stem, ".cpg"), parts[".dbf"]))
        faults.append(fault)
    opened = [f"places{number}.shp" for number in range(len(stems))]
    found = read_layers(files, opened, ["ESRI Shapefile"], source.options.metric == PRECOMPUTED)
    layers = {
        number: replace(each[0], name=PurePosixPath(stems[number]).name)
        for number, each in enumerate(found)
        if each
    }
    layer = chosen_layer(list(layers.values()), source)
    number = next(number for number in layers if layers[number] is layer)
    if faults[number]:
        raise InputError(faults[number])
    return dataset_of(replace(layer, table=decoded(layer.features, *code_pages[number], source)), source)


def _index(shapes: bytes, index: bytes, table: bytes) -> tuple[bytes, str | None]:
    """The .shx, and why the parts cannot be trusted.

    An editor appends a changed shape and leaves the old one in the file, so only the index tells which count.
    One is made anew only if it is missing or points at no shapes, and then there must be none to spare.
    """
    rows = int.from_bytes(table[4:8], "little") if table else None
    if _fits(index, shapes):
        count = (len(index) - _HEADER) // 8
        fault = f"it has {count} shapes, but its .dbf has {rows} rows; the parts are not of one shapefile"
        return index, None if rows in (None, count) else fault
    entries, numbers, at = [], set(), _HEADER
    while at + 8 <= len(shapes) and (length := int.from_bytes(shapes[at + 4 : at + 8])):
        entries.append((at // 2, length))
        numbers.add(shapes[at : at + 4])
        at += 8 + 2 * length
    header = shapes[:24] + (_HEADER // 2 + 4 * len(entries)).to_bytes(4) + shapes[28:_HEADER]
    index = header + np.array(entries, ">u4").tobytes()
    if at > len(shapes) or len(entries) < (rows or 0):
        return index, "its .shp is cut short or damaged"
    if len(entries) > (len(numbers) if rows is None else rows):
        return index, "it was edited, and only its own .shx tells which shapes count; put that beside it"
    return index, None


def _fits(index: bytes, shapes: bytes) -> bool:
    """Whether the index is whole, and each entry has the length of the shape that it points at."""
    if (
        len(index) < _HEADER
        or len(index) % 8 != _HEADER % 8
        or 2 * int.from_bytes(index[24:28]) != len(index)
    ):
        return False
    offsets, lengths = np.frombuffer(index, ">u4", offset=_HEADER).astype(np.int64).reshape(-1, 2).T
    words = np.frombuffer(shapes, ">u2", len(shapes) // 2)
    if (offsets + 4 + lengths > len(words)).any():
        return False
    return bool(((words[offsets + 2].astype(np.int64) << 16) + words[offsets + 3] == lengths).all())
