"""Reading KML and KMZ.

GDAL would sort the placemarks by folder, take an overlay for a polygon and skip a link in silence. So the
placemarks are gathered here, and it is handed only those.
"""

import posixpath
import re
from collections import Counter, defaultdict
from dataclasses import dataclass, field, replace
from urllib.parse import unquote
from xml.etree.ElementTree import Element, SubElement

import numpy as np

from distbb.files.dataset import Dataset
from distbb.files.gis import markup
from distbb.files.gis.gdal import Layer, layers_in
from distbb.files.gis.layers import index_called, merged, with_column, without_blank_columns
from distbb.files.gis.places import dataset_of
from distbb.files.gis.recognition import archived
from distbb.files.remarks import counted, listed, shown
from distbb.files.source import Source
from distbb.files.table.arrow_buffers import of_numbers, of_texts
from distbb.files.unpacking import archived_file, archived_names, as_utf8
from distbb.geometries.geodata import DEGREES
from distbb.model.errors import InputError

_DRAWING = ("altitudeMode", "tessellate", "extrude", "visibility", "drawOrder", "icon")
_is_position = re.compile(f"{markup.NUMBER},{markup.NUMBER}(,{markup.NUMBER})?").fullmatch


@dataclass
class _Contents:
    """Of a document and those that it links to within its archive, in the order in which they stand."""

    source: Source
    placemarks: list[tuple[Element, str]] = field(default_factory=list)  # each with its folder
    folders: list[str] = field(default_factory=list)
    schemas: list[Element] = field(default_factory=list)
    opened: list[str] = field(default_factory=list)
    outside: list[str] = field(default_factory=list)  # the links that were not followed
    overlays: int = 0
    _uses: Counter[str] = field(default_factory=Counter)

    def add_member(self, path: str) -> None:
        data = archived_file(self.source.data, path)
        self.add_document(as_utf8(data, self.source.options.encoding, self.source.remarks), path)

    def add_document(self, xml: bytes, path: str) -> None:
        root, prefix = markup.parsed(xml), f"d{len(self.opened)}-"  # two documents may use one schema's id
        self.opened.append(path)
        for schema in root.iter("Schema"):
            schema.set("id", prefix + schema.get("id", ""))
            self.schemas.append(schema)
        for data in root.iter("SchemaData"):
            data.set("schemaUrl", f"#{prefix}{data.get('schemaUrl', '').rpartition('#')[2]}")
        is_wrapper = root.find("Placemark") is None and len(root) == 1 and root[0].tag != "NetworkLink"
        self._add_folder(root[0] if is_wrapper else root, path, is_top=True)

    def _add_folder(self, folder: Element, path: str, is_top: bool = False) -> None:
        name = (folder.findtext("name") or "").strip() or "places"
        if not is_top or folder.find("Placemark") is not None:
            self._uses[name] += 1
            name += f" (#{self._uses[name]})" * (self._uses[name] > 1)
            self.folders.append(name)
        for element in folder:
            if element.tag == "Placemark":
                self.placemarks.append((element, name))
            elif element.tag in ("Folder", "Document"):
                self._add_folder(element, path)
            elif element.tag == "NetworkLink":
                self._follow((element.findtext("*/href") or "").strip(), path)
            self.overlays += element.tag.endswith("Overlay")

    def _follow(self, link: str, path: str) -> None:
        members = {name.lower(): name for name in archived(self.source, ".kml")}
        for spelling in (link, unquote(link.partition("#")[0]).replace("\\", "/")):
            for start in (posixpath.dirname(path), ""):
                if member := members.get(posixpath.normpath(posixpath.join(start, spelling)).lower()):
                    if member not in self.opened:
                        self.add_member(member)
                    return
        self.outside.append(link)


def read_kml(source: Source) -> Dataset:
    """Its folders are one set of places, unless one of them is asked for. The source may be an archive."""
    contents = _contents_of(source)
    for number, (placemark, _) in enumerate(contents.placemarks, 1):
        _tidy_coordinates(placemark, number)
    chosen = contents.placemarks
    if (asked := source.options.sheet) is not None:
        name = contents.folders[index_called(asked, contents.folders)]
        chosen = [pair for pair in chosen if pair[1] == name]
    if contents.outside:
        told = (
            f"no link to another file is followed ({listed(contents.outside, 4)}); "
            "to cover its places, give distbb that file"
        )
        if not chosen:
            raise InputError(f"there are no placemarks, and {told}")
        source.remarks.warn(told)
    if not chosen:
        raise InputError("there are no features")
    if contents.overlays:
        source.remarks.note(f"skipping {counted(contents.overlays, 'overlay')}: a picture is no place")
    layer = without_blank_columns(_layer_of([mark for mark, _ in chosen], contents.schemas), _DRAWING)
    if len(set(folders := [folder for _, folder in chosen])) > 1:
        layer = with_column(layer, "folder", of_texts(folders))
    return dataset_of(layer, source)


def _contents_of(source: Source) -> _Contents:
    contents = _Contents(source)
    members = sorted(archived(source, ".kml"), key=lambda name: (name.lower() != "doc.kml", "/" in name))
    try:
        if archived_names(source.data):
            contents.add_member(members[0])
        else:
            contents.add_document(source.data, "")
    except RecursionError:
        raise InputError("its folders are nested too deeply") from None
    if unread := [name for name in members if name not in contents.opened]:
        source.remarks.warn(f"nothing links to {listed(unread, 4)} in the archive; unpack it to read that")
    return contents


def _tidy_coordinates(placemark: Element, number: int) -> None:
    """Spaces part the positions, so one beside a comma must go."""
    for shape in placemark.iter():
        for coordinates in shape.findall("coordinates"):
            text = coordinates.text or ""
            positions = ",".join(map(str.strip, text.split(","))).split()
            if not all(map(_is_position, positions)) or (shape.tag == "Point" and len(positions) != 1):
                raise InputError(f"placemark {number}: '{shown(text)}' is not longitude,latitude")
            coordinates.text = " ".join(positions)


def _layer_of(placemarks: list[Element], schemas: list[Element]) -> Layer:
    """GDAL takes one schema for a folder, so the placemarks of each schema get their own."""
    groups: dict[str | None, list[int]] = defaultdict(list)
    for row, placemark in enumerate(placemarks):
        data = placemark.find("ExtendedData/SchemaData")
        groups[None if data is None else data.get("schemaUrl")].append(row)
    root = Element("kml", xmlns="http://www.opengis.net/kml/2.2")
    document = SubElement(root, "Document")
    document.extend(schemas)
    for number, rows in enumerate(groups.values()):
        folder = SubElement(document, "Folder")
        SubElement(folder, "name").text = str(number)
        folder.extend([placemarks[row] for row in rows])
    layer = merged(layers_in(markup.written(root), ".kml", ["LIBKML"]))
    if layer.count != len(placemarks):
        raise InputError(f"GDAL reads {layer.count} of its {len(placemarks)} placemarks")
    order = np.argsort(np.concatenate(list(groups.values())))
    return replace(layer, crs=DEGREES, table=layer.features.take(of_numbers(order)))
