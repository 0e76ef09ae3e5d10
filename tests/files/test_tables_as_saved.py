"""Tables as other programs save them: vectors, dumps without quoting, run-on names, TSPLIB's minutes."""

import numpy as np
import pandas as pd
import pytest

import distbb
from distbb.model.errors import InputError
from tests.files.test_advice import advice_in
from tests.files.test_formats import as_parquet

GLOBE = {"metric": "great-circle"}
PLACES = [[48.1372, 11.5756], [52.5201, 13.4049], [50.9375, 6.9603], [53.5511, 9.9937], [51.0504, 13.7373]]
VECTORS = np.random.default_rng(3).normal(size=(5, 30)).round(6)
COUNTS = [120, 7, 3300, 45, 610]


def tsplib(kind, *nodes):
    rows = "".join(f"{number} {node}\n" for number, node in enumerate(nodes, 1))
    return f"DIMENSION: {len(nodes)}\nEDGE_WEIGHT_TYPE: {kind}\nNODE_COORD_SECTION\n{rows}EOF\n"


def test_geo_is_latitude_first_in_degrees_and_minutes(read):
    text = tsplib("GEO", "60.30 24.45", "-33.15 -0.06")
    dataset = read(text, **advice_in(read(text).warnings[0]))
    assert (dataset.points.tolist(), dataset.warnings) == ([[60.5, 24.75], [-33.25, -0.1]], ())


def test_geo_with_too_many_minutes_may_be_geom(read):
    assert "75 minutes" in read(tsplib("GEO", "60.75 24.45"), **GLOBE).warnings[0]
    assert read(tsplib("GEOM", "60.75 24.45"), **GLOBE).points.tolist() == [[60.75, 24.45]]


def test_planar_tsplib_on_the_globe_is_doubted(read):
    text = tsplib("EUC_2D", "60 24")
    settled = read(text, **GLOBE, **advice_in(read(text, **GLOBE).warnings[0]))
    assert (settled.points.tolist(), settled.warnings) == ([[60, 24]], ())


def printed(spell, **options):
    frame = pd.DataFrame({"text": list("abcde"), "words": COUNTS, "embedding": [*map(spell, VECTORS)]})
    return frame.to_csv(index=False, **options)


WITH_VECTORS = {
    "Parquet": as_parquet(words=COUNTS, embedding=VECTORS.tolist()),
    "Parquet with tokens": as_parquet(ids=[[at, 2] for at in COUNTS], embedding=VECTORS.tolist(), n=COUNTS),
    "as numpy prints": printed(str),
    "with tabs": printed(str, sep="\t"),
    "with semicolons": printed(str, sep=";"),
    "as numpy's repr": printed(repr),
    "as lists on several lines": printed(lambda row: np.array2string(row, separator=", ")),
}


@pytest.mark.parametrize("columns", [None, "embedding"])
@pytest.mark.parametrize("form", WITH_VECTORS)
def test_a_vector_is_the_point_and_a_count_beside_it_is_not(read, form, columns):
    dataset = read(WITH_VECTORS[form], columns=columns)
    assert (dataset.points.tolist(), dataset.warnings) == (VECTORS.tolist(), ())


def test_two_vectors_are_a_choice(read):
    content = as_parquet(title=VECTORS.tolist(), body=(2 * VECTORS).tolist())
    settled = read(content, **advice_in(read(content).warnings[0].partition("or else")[2]))
    assert (settled.points.tolist(), settled.warnings) == ((2 * VECTORS).tolist(), ())


def test_a_vector_that_was_printed_in_part_is_told_of(read):
    text = printed(lambda row: np.array2string(row, threshold=10))
    assert "not printed" in read(text).warnings[0]


def dump(names, delimiter="\t", places=PLACES):
    rows = [
        [2867714 + 311 * at, name, *place, "PPL", COUNTS[at], at or "", "Europe/Berlin"]
        for at, (name, place) in enumerate(zip(names, places, strict=True))
    ]
    return "".join(delimiter.join(map(str, row)) + "\n" for row in rows)


@pytest.mark.parametrize("delimiter", "\t,|")
@pytest.mark.parametrize(
    "quoted", [{0: '"a'}, {1: '"b'}, {4: '"e'}, {1: '"b', 3: 'd"'}, {1: '"b', 2: 'c"'}, {0: '"a', 2: '"c'}]
)
def test_a_stray_quote_swallows_no_row(read, quoted, delimiter):
    text = dump([quoted.get(at, "town") for at in range(5)], delimiter)
    assert read(text, columns="3,4").points.tolist() == PLACES


def test_two_stray_quotes_in_a_row_swallow_no_cell(read):
    text = dump(["a", '"b', "c", "d", "e"]).replace("PPL\t7", 'PPL"\t7')
    assert read(text, columns="3,4").points.tolist() == PLACES


@pytest.mark.parametrize(
    "address", ["Mill Lane\nAsh, Kent, UK", "Mill Lane\n\n12, Ash", "Lane\n1,2", "Flat\n12,Mill Lane,Ash"]
)
def test_a_cell_of_several_lines_is_still_one(read, address):
    assert read(f'x,y,address\n1,2,"{address}"\n3,4,Farm\n').points.tolist() == [[1, 2], [3, 4]]


@pytest.mark.parametrize(
    "names", [("INTPTLAT", "INTPTLONG"), ("INTPTLAT20", "INTPTLON20"), ("ylat", "xlong"), ("latdd", "londd")]
)
@pytest.mark.parametrize("step", [1, -1])
def test_a_latitude_is_known_by_the_name_of_its_longitude(read, names, step):
    frame = pd.DataFrame(PLACES, columns=names).iloc[:, ::step].assign(ALAND=COUNTS)
    assert read(frame.to_csv(index=False), **GLOBE).points.tolist() == PLACES
    assert any("great-circle" in warning for warning in read(frame.to_csv(index=False)).warnings)
    assert distbb.solve(frame[:1], 1, **GLOBE).centers.tolist() == [pytest.approx(PLACES[0])]


def test_a_word_that_ends_in_lat_is_no_latitude(read):
    assert read("flat,salon\n1.5,2\n3,4\n").warnings == ()


@pytest.mark.parametrize("is_complete", [False, True])
def test_the_advice_for_a_dump_on_the_globe_gives_its_places(read, is_complete):
    text = dump("abcde").replace("\t\t", "\t9\t" if is_complete else "\t\t")
    with pytest.raises(InputError) as caught:
        read(text, **GLOBE)
    assert read(text, **GLOBE, **advice_in(str(caught.value))).points.tolist() == PLACES


@pytest.mark.parametrize(
    ("text", "options"),
    [("lat,lon\n1,2\n,4\n5,6\n", {}), ("1,2\n,4\n5,6\n", GLOBE), ("a,b,c\n1,2,3\n,4,5\n", GLOBE)],
)
def test_no_advice_leaves_out_the_latitude(read, text, options):
    with pytest.raises(InputError, match="the cell is empty") as caught:
        read(text, **options)
    assert "out with" not in str(caught.value)


@pytest.mark.parametrize(
    "text",
    [
        "x;y;people\n1,5;2;14.250\n3;4,25;930\n",
        "x\ty\tpeople\n1,5\t2\t14.250\n3\t4,25\t930\n",
        'x,y,people\n1.5,2,"14,250"\n3,4.25,930\n',
    ],
)
def test_weights_have_the_decimal_mark_of_the_table(read, text):
    dataset = read(text, weights="people")
    assert (dataset.weights.tolist(), dataset.warnings) == ([14250, 930], ())


def test_a_column_that_is_not_used_may_show_the_decimal_mark(read):
    dataset = read("x;y;area\n1.250;2.500;0,5\n", columns="x,y")
    assert (dataset.points.tolist(), dataset.warnings) == ([[1250, 2500]], ())


CORNERS = [[0, 0, 0], [1, 0, 2], [0, 4, 0]]
MESHES = {
    "OFF with tabs": "OFF\n3\t0\t0\n0\t0\t0\n1\t0\t2\n0\t4\t0\n",
    "OFF of ModelNet": "OFF3 1 0\n0 0 0\n1 0 2\n0 4 0\n3 0 1 2\n",
    "4OFF": "4OFF\n3 1 0\n0 0 0 1\n2 0 4 2\n0 2 0 .5\n3 0 1 2\n",
    "nOFF": "nOFF\n3 # dimensions\n3 1 0\n0 0 0\n1 0 2\n0 4 0\n3 0 1 2\n",
    "OBJ with continued lines": "# C:\\\nv 0 0 0\nv 1 \\\n 0\\\n2\nv \\\n0 4 0\nf 1 2 \\\n 3\n",
    "ARFF with commas and spaces": "@relation r\n"
    + "".join(f"@attribute {axis} real\n" for axis in "xyz")
    + "@data\n0,0,0\n1 0,2\n0,\t4 0\n",
}


@pytest.mark.parametrize("form", MESHES)
def test_each_form_gives_the_corners(read, form):
    dataset = read(MESHES[form])
    assert (dataset.points.tolist(), dataset.warnings) == (CORNERS, ())


@pytest.mark.parametrize("header", ["nOFF 4\n1 0 0", "4OFF\n1 0 0 0"])
def test_off_in_four_dimensions(read, header):
    assert read(f"{header}\n1 2 3 4\n").points.tolist() == [[1, 2, 3, 4]]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("4OFF\n1 0 0\n1 2 3 0\n", "line 3: the homogeneous coordinate is 0"),
        ("nOFF 4\n1 0 0\n1 2 3\n", "line 3 must have 4 numbers"),
        ("v 1 \\\n2 3\nv 1 2 3\nv 1 2 x\n", "line 4, column 3"),
    ],
)
def test_a_fault_in_a_mesh_is_named(read, text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)
