"""Results as JSON, and the input rows with their clusters."""

import csv
import errno
import json
import math
import os
from dataclasses import asdict, replace

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from pyarrow import parquet

import distbb
from distbb.files import (
    check_output,
    read_points,
    read_result,
    result_to_json,
    spreadsheet_text,
    write_points,
    write_result,
)
from distbb.model.errors import InputError
from distbb.model.result import Progress, Result, Stats
from tests.files.test_formats import as_arrow, written
from tests.stored import STORED

VERSION_1 = STORED / "result-v1.json"
TABLE = "id;name;x;y\n007;Köln, Süd;0;0\n8;=1+1;6;8,0\n9;-x;20,5;1e2\n"
RESULT = Result(
    status="time_limit",
    objective=5.0,
    lower_bound=0.1 + 0.2,
    centers=np.array([[20.5, 100], [3, 4]]),
    radii=np.array([0, 5.0]),
    labels=np.array([1, 1, 0]),
    k=2,
    minimized="max",
    fixed=1,
    history=(Progress(seconds=0.5, nodes=1, open_nodes=2, lower_bound=0.0, objective=math.inf),),
    stats=Stats(
        initial_upper_bound=10.0,
        nodes=7,
        leaves=2,
        prunes=3,
        max_open_nodes=4,
        spilled_nodes=0,
        peak_frontier_bytes=96,
        cluster_sizes=[1, 2],
        peak_rss_bytes=10**8,
        peak_virtual_bytes=10**10,
        seconds=1.25,
        workers=1,
        method="tree",
    ),
)


def cells(path):
    with path.open(newline="", encoding="utf-8") as file:
        return list(csv.reader(file))


def test_the_stored_result_of_version_1_opens():
    np.testing.assert_equal(asdict(read_result(VERSION_1)), asdict(RESULT))


def test_a_result_reads_back_exactly(tmp_path):
    write_result(tmp_path / "result.JSON", RESULT, extra={"radius": 5.0})
    np.testing.assert_equal(asdict(read_result(tmp_path / "result.JSON")), asdict(RESULT))


def test_the_json_is_strict_and_keeps_every_stored_field():
    content = json.loads(result_to_json(RESULT), parse_constant=pytest.fail)
    assert content["gap"] == RESULT.gap
    assert content.keys() >= json.loads(VERSION_1.read_text()).keys()


def test_labels_of_several_digits():
    labels = [0, 10, 9, 123, 1]
    assert json.loads(result_to_json(replace(RESULT, labels=np.array(labels))))["labels"] == labels


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"format_version": 99}, "needs a newer distbb"),
        ({"status": "done"}, "status must be one of"),
        ({"centers": [[1, 2], [3]]}, "centers must be"),
        ({"radii": [1]}, "radii must have"),
        ({"labels": [0, 2]}, "labels must lie between 0 and 1"),
        ({"labels": [0.5]}, "labels must be"),
        ({"stats": {}}, "initial_upper_bound is missing"),
    ],
)
def test_a_bad_result_is_refused(saved, change, cause):
    with pytest.raises(InputError, match=cause):
        read_result(saved(json.dumps(json.loads(VERSION_1.read_text()) | change)))


@pytest.mark.parametrize("text", ["", "x,y\n1,2\n", "[1]", '{"format_version": 1'])
def test_another_file_is_no_result(saved, text):
    with pytest.raises(InputError, match="is not a"):
        read_result(saved(text))


def test_a_result_redirected_by_powershell_opens(saved):
    assert read_result(saved(VERSION_1.read_text().encode("utf-16"))).objective == 5


def test_csv_has_the_input_rows_and_their_text_stays_text(read, tmp_path):
    write_result(tmp_path / "out.csv", RESULT, read(TABLE))
    assert cells(tmp_path / "out.csv") == [
        ["id", "name", "x", "y", "cluster", "distance"],
        ["007", "Köln, Süd", "0", "0", "1", "5"],
        ["8", "'=1+1", "6", "8", "1", "5"],
        ["9", "'-x", "20.5", "100", "0", "0"],
    ]


def test_parquet_has_numbers_as_numbers_and_text_unchanged(read, tmp_path):
    write_result(tmp_path / "out.parquet", RESULT, read(TABLE))
    assert parquet.read_table(tmp_path / "out.parquet").to_pydict() == {
        "id": ["007", "8", "9"],
        "name": ["Köln, Süd", "=1+1", "-x"],
        "x": [0, 6, 20.5],
        "y": [0, 8, 100],
        "cluster": [1, 1, 0],
        "distance": [5, 5, 0],
    }


def test_parquet_types_the_columns_left_out_but_keeps_codes(read, tmp_path):
    dataset = read("x,y,n,w,code\n0,0,1,0.5,12E3\n6,8,2,3,1\n20.5,100,3,1e3,2\n", columns="x,y")
    write_result(tmp_path / "out.parquet", RESULT, dataset)
    table = parquet.read_table(tmp_path / "out.parquet", columns=["n", "w", "code"])
    assert table.to_pydict() == {"n": [1, 2, 3], "w": [0.5, 3, 1000], "code": ["12E3", "1", "2"]}


def test_no_input_column_is_overwritten_and_a_header_is_text_too(read, tmp_path):
    dataset = read("@x,distance,cluster\n0,0,a\n6,8,b\n20.5,100,c\n")
    write_result(tmp_path / "out.csv", RESULT, dataset)
    assert cells(tmp_path / "out.csv")[0] == ["'@x", "distance", "cluster", "cluster_2", "distance_2"]


def test_a_row_of_totals_is_not_written_back(read, tmp_path):
    write_result(tmp_path / "out.csv", RESULT, read("n,x,y\na,0,0\nb,6,8\nc,20.5,100\nSum,26.5,108\n"))
    assert [row[0] for row in cells(tmp_path / "out.csv")] == ["n", "a", "b", "c"]


@pytest.mark.parametrize("form", [".npy", ".parquet"])
def test_rows_of_a_binary_input(tmp_path, form):
    write_points(tmp_path / f"in{form}", np.array([[0, 0], [6, 8], [20.5, 100]]))
    write_result(tmp_path / "out.csv", RESULT, read_points(tmp_path / f"in{form}"))
    assert cells(tmp_path / "out.csv")[:2] == [["x1", "x2", "cluster", "distance"], ["0", "0", "1", "5"]]


def test_a_telephone_number_is_text_and_a_coordinate_is_not(read, tmp_path):
    write_result(
        tmp_path / "out.csv", RESULT, read("n,x,y\n+49 170,0,0\n+4917,+6,8\nMill,20.5,100\n", columns="x,y")
    )
    assert [row[:2] for row in cells(tmp_path / "out.csv")[1:3]] == [["'+49 170", "0"], ["'+4917", "6"]]


def test_a_location_is_written_back_as_it_was(read, tmp_path):
    dataset = read("n,geom\n1,POINT (0 0)\n2,POINT (6 8)\n3,POINT (20.5 100)\n")
    write_result(tmp_path / "out.parquet", RESULT, dataset)
    first = parquet.read_table(tmp_path / "out.parquet").to_pylist()[0]
    assert first == {"n": 1, "geom": "POINT (0 0)", "cluster": 1, "distance": 5}


@pytest.mark.parametrize(
    "labels",
    [None, [0.5, 1.5], pd.MultiIndex.from_tuples([("a", 1), ("a", 2)]), pd.to_datetime(["2020", "2021"])],
)
def test_pandas_reads_back_a_frame_whatever_its_column_labels(read, tmp_path, labels):
    frame = pd.DataFrame([[0, 0], [6, 8], [20.5, 100]], columns=labels, index=list("abc"))
    write_result(tmp_path / "out.parquet", RESULT, read(written(frame.to_parquet)))
    assert pd.read_parquet(tmp_path / "out.parquet")["cluster"].to_dict() == {"a": 1, "b": 1, "c": 0}


VIEWS = pa.array(["a", "b"], pa.string_view())
UNUSUAL = {
    "Polars' categories": pa.DictionaryArray.from_arrays(pa.array([0, 1, 0], pa.uint32()), VIEWS),
    "runs": pa.RunEndEncodedArray.from_arrays([1, 2, 3], ["a", "b", "a"]),
    "a union": pa.UnionArray.from_sparse(pa.array([0, 0, 0], pa.int8()), [pa.array(["a", "b", "a"])]),
}


@pytest.mark.parametrize("kind", UNUSUAL)
def test_any_arrow_column_is_written(read, tmp_path, kind):
    dataset = read(as_arrow(pa.ipc.new_file, kind=UNUSUAL[kind], x=[0, 6, 20.5], y=[0, 8, 100]))
    write_result(tmp_path / "out.parquet", RESULT, dataset)
    write_result(tmp_path / "out.csv", RESULT, dataset)
    assert list(pd.read_parquet(tmp_path / "out.parquet")["kind"]) == ["a", "b", "a"]
    assert [row[0] for row in cells(tmp_path / "out.csv")[1:]] == ["a", "b", "a"]


@pytest.mark.parametrize(
    "text", ["=A1", "+x", "-2+3", "@SUM(1)", " =1", "\tx", "\rx", "+49 170", "+49170", "-1 2", "+1.2.3"]
)
def test_a_formula_gets_an_apostrophe(text):
    assert spreadsheet_text(text) == "'" + text


@pytest.mark.parametrize("text", ["", "a=b", "-1.5", "+2e-3", "-7", "-1.234,5"])
def test_other_text_and_numbers_stay(text):
    assert spreadsheet_text(text) == text


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("out.xls", "must end in .json, .csv, .parquet, .xlsx or .geojson"),
        ("absent/out.csv", "No such"),
        ("d.csv", "regular"),
    ],
)
def test_an_unwritable_path_is_reported_beforehand(tmp_path, name, cause):
    (tmp_path / "d.csv").mkdir()
    with pytest.raises(InputError, match=cause):
        check_output(tmp_path / name)


@pytest.mark.parametrize("name", ["out.json", "out.csv", "out.parquet", "out.xlsx"])
def test_a_failed_write_leaves_the_old_file_and_nothing_else(saved, monkeypatch, name):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    source, target = saved(TABLE), saved("old", name)
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match="No space left"):
        write_result(target, RESULT, read_points(source))
    assert target.read_text() == "old"
    assert set(target.parent.iterdir()) == {source, target}


def test_the_library_takes_and_gives_arrays(saved, tmp_path):
    with pytest.warns(UserWarning, match="Euclidean"):
        points = distbb.read_points(saved("lat:lon\n0:0\n6:8\n20.5:100\n"), delimiter=":")
    distbb.write_result(tmp_path / "out.csv", RESULT, points.tolist())
    assert [row[2:] for row in cells(tmp_path / "out.csv")[1:]] == [["1", "5"], ["1", "5"], ["0", "0"]]
    with pytest.raises(InputError, match="labels 3 points, but there are 2"):
        distbb.write_result(tmp_path / "out.csv", RESULT, points[:2])
    with pytest.raises(InputError, match="needs the points"):
        distbb.write_result(tmp_path / "out.csv", RESULT)
