"""A doubt about a column is told, and the flag that a message names does what it says."""

import re
import shlex

import numpy as np
import pytest

import distbb
from distbb.cli.instance import read_instance
from distbb.files import ReadOptions
from distbb.model.errors import InputError
from tests.files.test_formats import as_parquet

RANDOM = np.random.default_rng(0)
POINTS = RANDOM.normal(size=(40, 3)).round(3)
CLASSES = RANDOM.integers(1, 4, 40)
SHUFFLED = RANDOM.permutation(40)


def with_column(values, name=None, at=0, points=POINTS):
    rows = [[*row[:at], value, *row[at:]] for row, value in zip(points.tolist(), values, strict=True)]
    header = [[*"abc"[:at], name, *"abc"[at:]]] if name else []
    return "".join(",".join(map(str, row)) + "\n" for row in header + rows)


def advice_in(message):
    """The options that the first flag in a message stands for."""
    flag, *rest = shlex.split(
        re.search(r"--[a-z-]+( '.'| [0-9][0-9,-]*(?<!,)| point| comma| great-circle)?", message)[0]
    )
    name = flag.removeprefix("--").replace("-", "_")
    if not rest:
        return {"header": name == "header"}
    return {name: int(rest[0]) if name == "skip_lines" else rest[0]}


DOUBTS = {
    **{
        name: with_column(SHUFFLED * 7, name, 1)
        for name in ("GEOID10", "userid", "zip", "Postal Code", "store_no")
    },
    **{
        name: with_column(SHUFFLED % 9 * 11, name, 3)
        for name in ("Class", "class_label", "StoreType", "year")
    },
    "a class first": with_column(CLASSES),
    "a class last": with_column(CLASSES, at=3),
    "a class under any name": with_column(CLASSES - 1, "Sorte", 2),
    "a class called y": with_column(CLASSES, "y", 3),
    "a long key": with_column(99001000100 + 100 * SHUFFLED, at=1),
    "a key of five digits": with_column(80331 + 17 * SHUFFLED, "Ort"),
    "a code with zeros": with_column([f"{code:04}" for code in 13 * SHUFFLED], at=3),
    "a count from 101": with_column(range(101, 141), at=3),
    "a rising key": with_column(np.cumsum(CLASSES)),
    "a measure beside x, y and z": with_column(SHUFFLED / 7, "population").replace("a,b,c", "x,y,z"),
    "colours": with_column([f"{at},{at * 5},9" for at in SHUFFLED], at=3),
    "areas": with_column(['"POLYGON ((0 0, 1 0, 1 1, 0 0))"'] * 40, "shape"),
    "a geohash": with_column(["u281z7j5"] * 40, "geohash"),
    "Parquet": as_parquet(fips=SHUFFLED, **dict(zip("abc", POINTS.T, strict=True))),
    "pandas' header": "0,1,2\n" + "".join(f"{x},{y},{z}\n" for x, y, z in POINTS[:3]),
}


@pytest.mark.parametrize("doubt", DOUBTS)
def test_following_a_warning_gives_the_points_and_ends_it(read, doubt):
    (warning,) = read(DOUBTS[doubt]).warnings
    settled = read(DOUBTS[doubt], **advice_in(warning))
    assert (settled.points.tolist(), settled.warnings) == (POINTS[: len(settled.points)].tolist(), ())


@pytest.mark.parametrize(
    ("text", "points"),
    [
        ("0,1\n500,700\n506,700\n", [[500, 700], [506, 700]]),
        ("0,1\n0,0\n6,0\n", [[0, 0], [6, 0]]),
        ("0\n500\n506\n503\n", [[500], [506], [503]]),
        ("1,2\n.5,.5\n1.5,.5\n2.5,.5\n", [[0.5, 0.5], [1.5, 0.5], [2.5, 0.5]]),
        ('n,w\n1.5,"0.5, 2"\n7,"3, 4"\n', [[0.5, 2], [3, 4]]),
        ('a,b,cell\n1.5,1,"0, 2"\n7,2,"3, 4"\n', [[0, 2], [3, 4]]),
        ('n,coords\n15,"0,2"\n7,"3,4"\n', [[0, 2], [3, 4]]),
        ("lon,lat\n1,2\n", [[2, 1]]),
    ],
)
def test_following_a_warning_about_a_header_or_a_location(read, text, points):
    (warning,) = read(text).warnings
    settled = read(text, **advice_in(warning))
    assert (settled.points.tolist(), settled.warnings) == (points, ())


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("x,n,y,m\n1,,2,5\n3,7,4,?\n", {}),
        ("x,7\n1,2\n3,4\n", {}),
        ("1:2\n3:4\n", {}),
        ("2024\nx,y\n1,2\n3,4\n", {}),
        ("x,y,z\n1,2\n3,4\n", {}),
        ("@relation r\n@attribute a {1,3}\n@attribute b {2,4}\n@data\n1,2\n3,4\n", {}),
        ("lat a,lon a,lat b,lon b\n1,2,0,0\n3,4,0,0\n", {"metric": "great-circle"}),
    ],
)
def test_following_a_refusal(read, text, options):
    with pytest.raises(InputError) as caught:
        read(text, **options)
    assert read(text, **options, **advice_in(str(caught.value))).points.tolist() == [[1, 2], [3, 4]]


def test_following_the_advice_to_swap(read):
    with pytest.raises(InputError, match="swapped") as caught:
        read("120,40\n", metric="great-circle")
    assert read("120,40\n", metric="great-circle", **advice_in(str(caught.value))).points.tolist() == [
        [40, 120]
    ]


GRID = np.array([(x, y, z) for x in range(2) for y in range(4) for z in range(5)])
CLEAN = {
    "a lattice": "".join(f"{x} {y} {z}\n" for x, y, z in GRID),
    "heights on a lattice": "".join(f"{at // 8} {at % 8} {z}\n" for at, z in enumerate(POINTS[:, 0])),
    "whole metres on a map": "".join(
        f"{500000 + at * 13} {5400000 + at * at} {at % 7}.5\n" for at in SHUFFLED
    ),
    "a feature of 0 and 1 beside a class in words": with_column(CLASSES % 2).replace("\n", ",good\n"),
    **{name: with_column(SHUFFLED, name) for name in ("citric acid", "humid", "age", "number of rooms")},
    "a fraction called target": with_column(SHUFFLED / 7, "target_speed"),
    "a code such as 0E0 beside x and y": "iata,x,y\nABC,1,2\n0E0,3,5\nXYZ,4,1\nQQQ,2,2\n",
    "a fourth axis": with_column(SHUFFLED, "w", 3).replace("a,b,c", "x,y,z"),
}


@pytest.mark.parametrize("name", CLEAN)
def test_a_clean_table_gets_no_warning(read, name):
    assert read(CLEAN[name]).warnings == ()


def test_a_header_of_numbers_over_words_is_a_header(read):
    assert read("0,1,2\nMill,500,700\nFarm,506,700\n").points.tolist() == [[500, 700], [506, 700]]


def test_a_flag_that_does_not_apply_is_told(read):
    assert read(as_parquet(x=[1.0]), header=False).warnings == ("--no-header does not apply to Parquet",)


def test_the_library_warns_with_the_name_of_the_file(saved):
    with pytest.warns(UserWarning, match="wine.csv: column 1 may hold a class.*--columns 2-4"):
        distbb.read_points(saved(DOUBTS["a class first"], "wine.csv"))


def test_a_second_file_gets_no_advice_that_is_for_the_first(saved, capsys):
    points = str(saved("x,y\n1,2\n"))
    instance = read_instance(points, ReadOptions(), None, str(saved("zip,y,x\n80331,4,3\n", "by-name.csv")))
    assert instance.fixed_centers.tolist() == [[3, 4]] and "warning" not in capsys.readouterr().err
    read_instance(points, ReadOptions(), None, str(saved("0,1\n5,6\n", "by-place.csv")))
    told = capsys.readouterr().err
    assert "line 1 was read as a point" in told and "--header" not in told
