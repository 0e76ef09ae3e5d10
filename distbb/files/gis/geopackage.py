"""Reading a GeoPackage."""

from distbb.files.dataset import Dataset
from distbb.files.gis.gdal import part_beside, read_layers
from distbb.files.gis.layers import chosen_layer
from distbb.files.gis.places import dataset_of
from distbb.files.options import PRECOMPUTED
from distbb.files.source import Source


def read_geopackage(source: Source) -> Dataset:
    files = {"places.gpkg": source.data}
    if source.path and (log := part_beside(source.path.with_name(source.path.name + "-wal"))):
        files["places.gpkg-wal"] = log  # the latest edits, while another program has the file open
    [layers] = read_layers(files, ["places.gpkg"], ["GPKG"], source.options.metric == PRECOMPUTED)
    return dataset_of(chosen_layer(layers, source), source)
