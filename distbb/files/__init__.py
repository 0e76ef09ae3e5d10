"""Reading points and results from files, and writing them. Arrow is imported only when a table needs it."""

from distbb.files.dataset import Dataset, narrowed, point_names
from distbb.files.options import ReadOptions
from distbb.files.reading import read_names, read_points
from distbb.files.results.result_json import read_result, result_to_json
from distbb.files.results.spreadsheet import spreadsheet_text
from distbb.files.results.writing import check_fit, check_output, write_points, write_result

__all__ = [
    "Dataset",
    "ReadOptions",
    "check_fit",
    "check_output",
    "narrowed",
    "point_names",
    "read_names",
    "read_points",
    "read_result",
    "result_to_json",
    "spreadsheet_text",
    "write_points",
    "write_result",
]
