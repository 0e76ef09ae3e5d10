"""TSPLIB, ARFF, .npy, Parquet, Arrow and workbooks."""

import io
from decimal import Decimal

import numpy as np
import openpyxl
import pandas as pd
import pyarrow as pa
import pytest
from pyarrow import parquet

from distbb.model.errors import InputError

POINTS = [[1.5, -2], [3000, 0.1]]
NODES = "NODE_COORD_SECTION\n  1   1.5 -2\n2 3.0e+03 0.1\n"
ATTRIBUTES = (
    "% notes\n@RELATION r\n@attribute class {1,2}\n@ATTRIBUTE 'x 1'\tREAL\n@attribute y numeric\n@data\n"
)


def tsplib(kind="EUC_2D", dimension=2, rest=NODES + "EOF\n"):
    return f"NAME: two\nCOMMENT : 2 towns\nDIMENSION : {dimension}\nEDGE_WEIGHT_TYPE: {kind}\n{rest}"


def written(write):
    buffer = io.BytesIO()
    write(buffer)
    return buffer.getvalue()


def npy(array):
    return written(lambda file: np.save(file, array))


def as_parquet(**columns):
    return written(lambda file: parquet.write_table(pa.table(columns), file))


def as_arrow(new, **columns):
    def write(file):
        table = pa.table(columns)
        with new(file, table.schema) as writer:
            writer.write(table)

    return written(write)


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return written(book.save)


COLUMNS = {"name": ["a", None], "x": [1.5, 3000], "y": [-2, 0.1]}
FORMS = {
    "TSPLIB": tsplib(),
    "TSPLIB without EOF": tsplib(rest=NODES + "\n"),
    "TSPLIB with demands": tsplib(rest=NODES + "DEMAND_SECTION\n1 0\n2 7\nEOF\n"),
    "ARFF": ATTRIBUTES + "1,1.5,-2\n\n2, 3000, .1",
    "ARFF with quotes and comments": ATTRIBUTES + "'1',1.5,-2 % first\r\n% none\r\n?,3000,.1\r\n",
    "ARFF with spaces": ATTRIBUTES + "1 1.5 -2\n2 3000 .1\n",
    "sparse ARFF": ATTRIBUTES + "{1 1.5, 2 -2}\n{0 2,1 3000,2 0.1}\n",
    "ARFF with weights": ATTRIBUTES + "1,1.5,-2,{5}\n2,3000,.1, {0.5} % heavy\n",
    "sparse ARFF with a weight and comments": ATTRIBUTES
    + "{1 1.5, 2 -2}, {3} % it's {1}\n{1 3000,2 0.1} % b\n",
    "ARFF with a percent sign in quotes": ATTRIBUTES + "'5%',1.5,-2\n'it\\'s, 1%',3000,.1\n",
    "ARFF under a long comment": "% a line of the licence\n" * 4000 + ATTRIBUTES + "1,1.5,-2\n2,3000,.1",
    "TSPLIB under a long comment": "COMMENT : a line of the licence\n" * 3000 + tsplib(),
    "npy": npy(POINTS),
    "npy by columns, big-endian": npy(np.asfortranarray(POINTS, ">f8")),
    "Parquet": as_parquet(**COLUMNS),
    "Parquet of vectors": as_parquet(point=POINTS, tags=[[1], [2, 3]]),
    "Parquet of decimals and text": as_parquet(x=["1.5", "3000"], y=[Decimal(-2), Decimal("0.1")]),
    "Parquet with an index": written(pd.DataFrame(COLUMNS, index=[0.5, 7]).to_parquet),
    "Parquet with other types": as_parquet(
        **COLUMNS,
        day=pa.array([1, 2], pa.date32()),
        ok=[True, False],
        kind=pa.array([1, 2]).cast("string").dictionary_encode(),
    ),
    "Arrow": as_arrow(pa.ipc.new_file, **COLUMNS),
    "Arrow stream": as_arrow(pa.ipc.new_stream, **COLUMNS),
    "workbook": workbook(data=POINTS),
    "workbook with a title and notes": workbook(
        about=[["Read me"]],
        data=[["Towns"], [], [None, "id", "x", "y"], [None, 4, 1.5, -2], [None, 9, "3000", 0.1]],
    ),
}


@pytest.mark.parametrize("form", FORMS)
def test_each_format_gives_the_same_points(read, form):
    dataset = read(FORMS[form])
    assert (dataset.points.tolist(), dataset.warnings) == (POINTS, ())


FAULTS = {
    "has no coordinates": tsplib("EXPLICIT", rest="EDGE_WEIGHT_SECTION\n0 5 0\nEOF\n"),
    "DIMENSION is 3, but 2 nodes": tsplib(dimension=3),
    "line 7, column 3 (y): 'O.1' is not a number": tsplib().replace("0.1", "O.1"),
    "line 8, column 3 (y): '?' is not a number": ATTRIBUTES + "1,1.5,-2\n2,3,?\n",
    "line 8 has 2 cells": ATTRIBUTES + "1,1.5,-2\n2,3\n",
    "line 7: a sparse row": ATTRIBUTES + "{3 1}\n",
    "needs @attribute lines and then @data": "@relation r\n@attribute x real\n",
    "there are no rows": ATTRIBUTES,
    "row 2, column 1: nan is not a finite number": npy([[1, 2], [np.nan, 3]]),
    "not float64 of shape (2, 2, 2)": npy(np.zeros((2, 2, 2))),
    "not complex128": npy([1j]),
    "holds objects": npy(np.array([{}])),
    ".npy file is damaged": npy(POINTS)[:-3],
    "row 2, column 2 (y): the cell is empty": as_parquet(x=[1, 2], y=[1, None]),
    "row 2: the vector in 'v' has 1 numbers, not 2": as_parquet(v=[[1.0, 2.0], [3.0]]),
    "Parquet file is damaged": as_parquet(**COLUMNS)[:-9],
    "line 3, column 2 (y): 'x' is not a number": workbook(a=[["x", "y"], [1, 2], [3, "x"]]),
    "line 3, column 2 (y): the cell is empty": workbook(a=[["x", "y"], [1, 2], [3, None]]),
    "choose one with --sheet": workbook(a=POINTS, b=POINTS),
    "cannot be opened": workbook(a=POINTS)[:-30],
}


@pytest.mark.parametrize("cause", FAULTS)
def test_a_refusal_gives_the_true_cause(read, cause):
    with pytest.raises(InputError) as caught:
        read(FAULTS[cause])
    assert cause in str(caught.value)


@pytest.mark.parametrize(
    ("kind", "words"), [("GEO", "latitude and longitude"), ("ATT", "not this file's ATT")]
)
def test_other_tsplib_distances_get_a_warning(read, kind, words):
    (warning,) = read(tsplib(kind)).warnings
    assert words in warning and "Euclidean" in warning


def test_a_nominal_attribute_is_skipped_with_a_note_unless_it_is_chosen(read):
    assert "skipped column 1 (class): nominal" in read(FORMS["ARFF"]).notes
    assert read(FORMS["ARFF"], columns="class,x 1").points.tolist() == [[1, 1.5], [2, 3000]]


def test_a_flat_array_is_points_on_a_line(read):
    assert read(npy(np.arange(3, dtype=np.int8))).points.tolist() == [[0], [1], [2]]


@pytest.mark.parametrize("sheet", ["second", "2"])
def test_a_sheet_is_chosen_by_name_or_place(read, sheet):
    assert read(workbook(first=[[7, 7]], second=POINTS), sheet=sheet).points.tolist() == POINTS
