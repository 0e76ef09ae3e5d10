"""Reading points."""

from collections.abc import Collection

from distbb.files.dataset import Dataset
from distbb.files.options import PRECOMPUTED, ReadOptions
from distbb.files.table.table import Table
from distbb.model.options import PathLike

_DEFAULTS = ReadOptions()


def read_points(source: PathLike, options: ReadOptions = _DEFAULTS) -> Dataset:
    """Reads a file, or standard input for "-". docs/files.md has the formats and their rules."""
    from distbb.files.columns.coordinates import array_to_dataset, to_dataset
    from distbb.files.columns.weights import set_aside, table_of_array, with_weights
    from distbb.files.formats.known import read_table
    from distbb.files.gis.recognition import wkt_column
    from distbb.files.source import opened

    with opened(source, options) as file:
        if options.metric == PRECOMPUTED:
            from distbb.files.distances.reading import read_distances

            return read_distances(file)
        table = read_table(file)
        wants_shapes = (options.takes_area or options.as_points) and options.columns is None
        if wants_shapes and isinstance(table, Table) and (index := wkt_column(table)) is not None:
            from distbb.files.gis.wkt import read_wkt_column

            table = read_wkt_column(table, index, file)
        if isinstance(table, Dataset):
            return with_weights(table, options)
        if options.as_points and options.takes_area:  # a file of sites may well have points
            file.remarks.warn("--as-points does not apply, as the coordinates are points already")
        if not isinstance(table, Table) and options.weights is not None:
            table = table_of_array(table)
        if isinstance(table, Table):
            return with_weights(to_dataset(set_aside(table, options), options, file.remarks), options)
        return array_to_dataset(table, options, file.remarks)


def read_names(source: PathLike, known: Collection[str] = ()) -> tuple[str, ...]:
    """A list of names, on lines or between commas. One that is `known` is never a header or a comment."""
    from distbb.files.columns.row_names import listed_names

    return listed_names(source, frozenset(known))
