"""Reading GPX."""

import re

from distbb.files.dataset import Dataset
from distbb.files.gis import markup
from distbb.files.gis.gdal import layers_in
from distbb.files.gis.layers import chosen_layer, without_blank_columns
from distbb.files.gis.places import dataset_of
from distbb.files.remarks import shown
from distbb.files.source import Source
from distbb.model.errors import InputError

_LAYERS = {"wpt": "waypoints", "trkpt": "track_points", "rtept": "route_points"}


def read_gpx(source: Source) -> Dataset:
    """The waypoints, or else the points of the tracks, or else those of the routes."""
    root = markup.parsed(source.data)
    for tag in _LAYERS:
        for number, point in enumerate(root.iter(tag), 1):
            for name in ("lon", "lat"):
                if not re.fullmatch(markup.NUMBER, text := point.get(name, "").strip()):
                    raise InputError(f"<{tag}> {number}: {name}='{shown(text)}' is not a number")
            if abs(float(text)) > 90:
                raise InputError(f"<{tag}> {number}: lat is past 90; are latitude and longitude swapped?")
    layers = {layer.name: layer for layer in layers_in(markup.written(root), ".gpx", ["GPX"])}
    layer = chosen_layer([layers[name] for name in _LAYERS.values()], source, prefers_first=True)
    return dataset_of(without_blank_columns(layer), source)
