"""Reading points."""

from distbb.files.dataset import Dataset
from distbb.files.options import ReadOptions
from distbb.files.table.table import Table
from distbb.model.options import PathLike

_DEFAULTS = ReadOptions()


def read_points(source: PathLike, options: ReadOptions = _DEFAULTS) -> Dataset:
    """Reads a file, or standard input for "-". docs/files.md has the formats and their rules."""
    from distbb.files.columns.coordinates import array_to_dataset, to_dataset
    from distbb.files.formats.known import read_table
    from distbb.files.source import opened

    with opened(source, options) as file:
        table = read_table(file)
        if isinstance(table, Dataset):
            return table
        if isinstance(table, Table):
            return to_dataset(table, options, file.remarks)
        return array_to_dataset(table, options, file.remarks)
