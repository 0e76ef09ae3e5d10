"""Points in one cell, rows in brackets, and degrees with minutes and seconds."""

import struct

import numpy as np
import pytest

from distbb.model.errors import InputError
from tests.files.test_formats import as_parquet, workbook

POINTS = [[-0.5, 0], [6, 0.25], [3, 1.5]]


def table(cell, header="name,population,place\n", row="Mill {at},{people},{cell}\n"):
    rows = zip((1200, 3400, 900), POINTS, strict=True)
    return header + "".join(
        row.format(at="ABC"[at], people=people, cell=cell.format(*point))
        for at, (people, point) in enumerate(rows)
    )


def wkb(point):
    return struct.pack("<BIIdd", 1, 0x20000001, 4326, *point)


NAMED = "name,population,location\n"
FORMS = {
    "WKT": table("POINT ({} {})"),
    "WKT without a header": table("POINT({} {})", ""),
    "WKT alone": table("POINT ({} {})", "", "{cell}\n"),
    "WKT alone under a name": table("Point ({} {})", "WKT\n", "{cell}\n"),
    "WKT with a reference system": table("SRID=3857;POINT({} {})"),
    "WKT with a measure": table("POINT M ({} {} 7)"),
    "WKT after semicolons": table("POINT ({} {})").replace(",", ";"),
    "WKB in hexadecimal": "id,geom\n" + "".join(f"7,{wkb(point).hex().upper()}\n" for point in POINTS),
    "a pair": table('"{}, {}"', NAMED),
    "a pair without a space": table('"{:.2f},{:.2f}"', NAMED),
    "a pair with a space": table("{} {}", NAMED),
    "a pair between semicolons": table("{}, {}", "name;population;location\n", "M;{people};{cell}\n"),
    "a pair with decimal commas": table("{} {}", "n;Einwohner;Koordinaten\n", "M;{people};{cell}\n").replace(
        ".", ","
    ),
    "a pair with a semicolon": table("{};{}", NAMED),
    "calls": table("Vector2({},{})", "", "{cell}\n"),
    "a list of arrays": str(list(np.array(POINTS))),
    "tuples with a label": table("('Mill', {}, {})", "", "{cell}\n"),
    "a pair alone": table('"{}, {}"', "where\n", "{cell}\n"),
    "a pair in brackets": table('"({}, {})"', NAMED),
    "a pair in brackets without quotes": table("[{}, {}]", NAMED),
    "a pair after a label": table("({}, {})", "", "{at}: {cell}\n"),
    "a pair after an address": table('"1 Mill Lane\n({:.2f}, {:.2f})"', NAMED),
    "keys": table("\"{{'y': {1}, 'x': {0}}}\""),
    "a workbook": workbook(a=[["n", "geometry"], *([9, f"POINT ({x} {y})"] for x, y in POINTS)]),
    "WKB in Parquet": as_parquet(n=[1.5, 2, 3], geometry=list(map(wkb, POINTS))),
    "a structure in Parquet": as_parquet(n=[1.5, 2, 3], at=[{"x": 1.0 * x, "y": 1.0 * y} for x, y in POINTS]),
    "tuples": table("({}, {})", "", "{cell}\n"),
    "tuples with commas and a comment": "# points\n" + table("({},{})", "", "{cell},\n"),
    "tuples under a name": table("({}, {})", "points\n", "{cell}\n"),
    "tuples under two names": table("({}, {})", "(x, y)\n", "{cell}\n"),
    "braces": table("{{{}, {}}}", "", "{cell}\n"),
    "nested braces": str(POINTS).replace("[", "{").replace("]", "}"),
    "a list": f"points = {POINTS}\n",
    "a list of tuples of numpy's scalars": str([tuple(row) for row in np.array(POINTS)]),
    "JSON with a number a line": "[\n" + ",\n".join(f" [\n  {x},\n  {y}\n ]" for x, y in POINTS) + "\n]",
    "numpy's print": str(np.array(POINTS)),
    "numpy's repr": repr(np.array(POINTS, np.float32)),
    "MATLAB": "P = [-0.5 0; 6 0.25; 3 1.5];",
    "MATLAB by lines": "[-0.5 0\n 6 0.25\n 3 1.5]",
    "decimal commas in brackets": "(-0,5; 0)\n(6; 0,25)\n(3; 1,5)\n",
}


@pytest.mark.parametrize("form", FORMS)
def test_each_notation_gives_the_points(read, form):
    dataset = read(FORMS[form])
    assert (dataset.points.tolist(), dataset.warnings) == (POINTS, ())


def test_rows_that_numpy_wraps(read):
    points = np.arange(120).reshape(3, 40) / 8
    assert read(str(points)).points.tolist() == points.tolist()


def test_a_flat_list_is_points_on_a_line(read):
    dataset = read("[1, 2, 4]")
    assert dataset.points.tolist() == [[1], [2], [4]] and "[[ ]]" in dataset.warnings[0]
    assert read("[[1, 2, 4]]").points.tolist() == read("(1, 2, 4)").points.tolist() == [[1, 2, 4]]


def test_a_location_is_chosen_like_any_column(read):
    dataset = read(FORMS["WKT"], columns="population,place")
    assert dataset.names == ("population", "place x", "place y")
    assert dataset.points[0].tolist() == [1200, -0.5, 0]


@pytest.mark.parametrize(
    "text",
    [
        "x,y,geometry\n1,2,POINT (7 7)\n3,4,POINT (8 8)\n",
        "a,b,time\n1,2,10:30:15\n3,4,11:45:00\n",
        "a,b,day\n1,2,2020-01-05\n3,4,05/01/2020\n",
        "a,b,location\n1,2,Route 66\n3,4,Oslo\n",
        "a,b,phone\n1,2,555 1234\n3,4,556 1235\n",
        "2020-01-11,site 48,1,2\n2020-04-11,site 46,3,4\n",
        "E60,N27,1,2\nE1,S65,3,4\n",
        "label,a,b\n[1],1,2\n[2],3,4\n",
        "[1],1,2\n[2],3,4\n",
        "[1,]    1    2\n[2,]    3    4\n",
    ],
)
def test_other_text_leaves_the_numbers_alone(read, text):
    dataset = read(text)
    assert (dataset.points.tolist(), dataset.warnings) == ([[1, 2], [3, 4]], ())


PLACE = [48 + 10 / 60 + 30 / 3600, -(0 + 30 / 60 + 45 / 3600)]


@pytest.mark.parametrize(
    "cells",
    [
        "48°10'30\"N,0°30'45.0\"W",
        '"48° 10\' 30"" N","0° 30\' 45"" W"',
        "N 48° 10.5',W 000° 30.75'",
        "48º10\u203230\u2033,-0º30\u203245\u2033",
        "48°10\u201930\u2019\u2019n,0°30\u201945\u2019\u2019w",
        "48 10 30 N,0 30 45 W",
        "48-10-30N,000-30-45W",
        "48:10:30,-0:30:45",
        "48d10m30s,-0d30m45s",
        "48.175° N,0.5125° W",
        "48.175N,0.5125W",
        "48.175°,-0.5125°",
        '"48°10,5\'N","0°30,75\'W"',
    ],
)
def test_degrees(read, cells):
    dataset = read("id,people,lat,lon\n" + f"1,900,{cells}\n2,70,{cells}\n")
    assert dataset.points == pytest.approx(np.array([PLACE] * 2))
    (warning,) = dataset.warnings
    assert "--metric great-circle" in warning


@pytest.mark.parametrize(
    "row",
    [
        "48°10'30\"N 0°30'45\"W",
        "Mill;0°30'45\"W, 48°10'30\"N",
        "48° 10' 30\" N,0° 30' 45\" W",
        "48.175N,0.5125W",
    ],
)
def test_degrees_without_a_header(read, row):
    assert read(f"{row}\n" * 3).points == pytest.approx(np.array([PLACE] * 3))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("lat,NS,lon,EW\n48.5,N,11.5,E\n33.5,S,8.5,E\n", "column 2 (NS) holds hemispheres"),
        ("n,a,b\n5,48° 10' N,11° 30' O\n", "column 3 (b) holds places written as"),
        ("n,location\n5,0/0\n7,6/0\n", "column 2 (location) holds places written as '0/0'"),
    ],
)
def test_a_part_of_a_place_that_is_not_read_gets_a_warning(read, text, words):
    assert any(words in warning for warning in read(text).warnings)


def test_thousands_under_the_name_of_a_location_stay_thousands(read):
    assert read('position\n"1,200"\n"3,400"\n', decimal="point").points.tolist() == [[1200], [3400]]


FAULTS = {
    "holds lines or areas": 'n,geom\na,"LINESTRING (0 0, 1 1)"\nb,"LINESTRING (0 0, 2 1)"\n',
    "line 3, column 2 (geom): the cell is empty": "n,geom\n1,POINT (1 2)\n2,\n3,POINT (3 4)\n",
    "'POINT EMPTY' is not a point": "n,geom\n1,POINT (1 2)\n2,POINT EMPTY\n",
    "'POINT Z (1 2 3)' is not a point with 2": "n,geom\n1,POINT (1 2)\n2,POINT Z (1 2 3)\n",
    "'3, inf' is not a point": 'n,coords\na,"1, 2"\nb,"3, inf"\n',
    "line 3, column 1 (lat): '48°61'N' is not a latitude": "lat,lon\n48°10'N,1°E\n48°61'N,1°E\n",
    "line 3, column 1 (lat): '1°E' is not a latitude": "lat,lon\n48°10'N,1°E\n1°E,48°10'N\n",
    "line 4: '...' stands for numbers that were not printed": str(np.ones((2000, 2))),
    "line 2 has 3 cells, but the table has 2": "(1, 2)\n(3, 4, 5)\n",
    "line 2, column 2: 'nan' is not a number": "[[1. 2.]\n [3. nan]]",
    "line 1: '[' is not closed": "[[1, 2],\n [3, 4],\n",
    "line 4 has something outside the brackets": "(1, 2)\n(3, 4)\n(5, 6)\n7, 8\n",
}


@pytest.mark.parametrize("cause", FAULTS)
def test_a_fault_names_its_cell(read, cause):
    with pytest.raises(InputError) as caught:
        read(FAULTS[cause])
    assert cause in str(caught.value)


@pytest.mark.parametrize(
    ("text", "columns"),
    [
        ("n,LON,note,LAT\n,120,5,40\n7,-3,6,-8\n", None),
        ("n,LON,note,LAT\n,120,5,40\n7,-3,6,-8\n", "LON,LAT"),
        ("40,120\n-8,-3\n", None),
        ("x,y\n120,40\n-3,-8\n", None),
        ("x,y\n40,120\n-8,-3\n", "x,y"),
        ("n,geom\n5,POINT Z (120 40 1)\n7,POINT Z (-3 -8 1)\n", None),
        ('n,lat_lon\n5,"40, 120"\n7,"-8, -3"\n', None),
        ("a,b\n120°E,40°N\n3°W,8°S\n", None),
    ],
)
def test_great_circles_get_latitude_then_longitude(read, text, columns):
    dataset = read(text, metric="great-circle", columns=columns)
    assert (dataset.points.tolist(), dataset.warnings) == ([[40, 120], [-8, -3]], ())
    assert dataset.metric == "great-circle"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (
            "lat,lon\n1,2\n120,40\n",
            "line 3: the latitude 120 .lat. is past 90; are latitude and longitude swapped",
        ),
        ("a,b,c\n1,2,3\n", "not 3 coordinates"),
        ("x,y\n500000,5400000\n", "are not degrees"),
    ],
)
def test_what_is_no_place_on_the_globe(read, text, cause):
    with pytest.raises(InputError, match=cause):
        read(text, metric="great-circle")
