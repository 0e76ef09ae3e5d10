"""Distances as a matrix, a table of pairs, a TSPLIB file or a graph."""

import numpy as np
import pandas as pd
import pytest

from distbb.files import read_names
from distbb.model.errors import InputError
from tests.files.test_advice import advice_in
from tests.files.test_formats import as_parquet, npy, workbook, written

INF = np.inf
MATRIX = [[1.5, 20], [INF, 4], [0, 7]]
POINTS, SITES = ("007", "08.10", "9"), ("01", "2")
FRAME = pd.DataFrame(MATRIX, index=POINTS, columns=SITES)
PAIRS = "007,01,1.5\n007,2,20\n08.10,2,4\n9,01,0\n9,2,7\n"


@pytest.fixture
def distances(read):
    return lambda content, **options: read(content, metric="precomputed", **options)


NAMED = {
    "pandas": FRAME.to_csv(),
    "a corner": FRAME.to_csv(index_label="tract"),
    "no corner, as R writes": FRAME.to_csv(sep=" ", index_label=False, quoting=2).replace("inf", "Inf"),
    "decimal commas": "Road distances;;\n\n" + FRAME.to_csv(sep=";", decimal=",").replace("inf", "∞"),
    "a delimiter at the end": FRAME.to_csv().replace("\n", ",\n"),
    "notes": FRAME.assign(notes="checked").to_csv(),
    "names last": FRAME.assign(name=["007", "08.10", "9"]).to_csv(index=False),
    "Parquet": written(FRAME.to_parquet),
    "a workbook": workbook(a=[[None, *SITES], ["007", 1.5, 20], ["08.10", "inf", 4], [9, 0, 7]]),
    "pairs": "origin,destination,distance\n" + PAIRS,
    "pairs after an empty column": "".join(f",{row}\n" for row in ("from,to,km", *PAIRS.split())),
    "pairs of QGIS": "InputID,TargetID,Distance\n" + PAIRS + "08.10,01,inf\n9,2,7\n",
    "pairs by their role": "customer,facility,km\n" + PAIRS,
    "pairs with the sites first": "OID,n,site,tract,Total_Length\n"
    + "".join(
        f"{at},5,{site},{point},{far}\n"
        for at, (point, site, far) in enumerate(row.split(",") for row in PAIRS.split())
    ),
    "pairs without a header": PAIRS + "08.10,01,inf\n",
    "pairs in Parquet": as_parquet(to=[*SITES] * 3, **{"from": np.repeat(POINTS, 2)}, cost=np.ravel(MATRIX)),
}


@pytest.mark.parametrize("form", NAMED)
def test_each_form_gives_the_matrix_and_its_names(distances, form):
    dataset = distances(NAMED[form])
    assert (dataset.points.tolist(), dataset.warnings) == (MATRIX, ())
    assert (dataset.row_names, dataset.names, dataset.metric) == (POINTS, SITES, "precomputed")


@pytest.mark.parametrize(
    "content", ["1.5,20\ninf,4\n0,7\n", "3\n1.5 20\nInf 4\n0 7\n", npy(MATRIX), str(np.array(MATRIX))]
)
def test_without_names_points_and_sites_count_from_1(distances, content):
    dataset = distances(content)
    assert (dataset.points.tolist(), dataset.row_names, dataset.names) == (
        MATRIX,
        ("1", "2", "3"),
        ("1", "2"),
    )


SQUARE = [[0, 1, 2, 3], [1, 0, 4, 5], [2, 4, 0, 6], [3, 5, 6, 0]]
BY_ROWS = [",".join(map(str, row)) for row in SQUARE]


def explicit(layout, numbers):
    return (
        f"NAME: four\nDIMENSION: 4\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: {layout} \n"
        f"EDGE_WEIGHT_SECTION\n{numbers}\nDISPLAY_DATA_SECTION\n1 0 0\nEOF\n"
    )


SQUARES = {
    "plain": "\n".join(BY_ROWS),
    "names above": "\n".join(["A,B,C,D", *BY_ROWS]),
    "names beside": "\n".join(map("{},{}".format, "ABCD", BY_ROWS)),
    "numbers beside": "\n".join(map("{},{}".format, (11, 12, 15, 19), BY_ROWS)),
    "pandas without names": pd.DataFrame(SQUARE).to_csv(),
    "the lower half": ",A,B,C,D\nA,-,,,\nB,1,-,,\nC,2,4,-,\nD,3,5,6,-\n",
    "the upper half": "0,1,2,3\n,0,4,5\n,,0,6\n,,,0\n",
    "pairs of different places": "from,to,km\n"
    + "".join(f"{'ABCD'[i]},{'ABCD'[j]},{SQUARE[i][j]}\n" for i in range(4) for j in range(4) if i != j),
    "FULL_MATRIX": explicit("FULL_MATRIX", "\n".join(BY_ROWS).replace(",", " ").replace("0", "9999")),
    **{name: explicit(name, "1 2 3 4\n5 6") for name in ("UPPER_ROW", "LOWER_COL")},
    **{name: explicit(name, "1 2 4 3 5 6") for name in ("LOWER_ROW", "UPPER_COL")},
    **{name: explicit(name, "0 1 2 3 0 4 5 0 6 0") for name in ("UPPER_DIAG_ROW", "LOWER_DIAG_COL")},
    **{name: explicit(name, "0 1 0 2 4 0 3 5 6 0") for name in ("LOWER_DIAG_ROW", "UPPER_DIAG_COL")},
}


@pytest.mark.parametrize("form", SQUARES)
def test_each_form_gives_the_square_matrix(distances, form):
    dataset = distances(SQUARES[form])
    assert (dataset.points.tolist(), dataset.warnings) == (SQUARE, ())


def test_a_graph_gives_its_shortest_paths_and_the_last_cost_of_an_edge_holds(distances):
    dataset = distances(" 4 4 2 \n 1 2 1 \n 2 3 5 \n 1 3 9 \n 2 1 2 \n")
    assert dataset.points.tolist() == [[0, 2, 7, INF], [2, 0, 5, INF], [7, 5, 0, INF], [INF, INF, INF, 0]]


@pytest.mark.parametrize("cost", [3, 0.1, 10_000, 10**9])
def test_a_path_adds_costs_of_any_size(distances, cost):
    assert distances(f"3 2 1\n1 2 {cost}\n2 3 {cost}\n").points[0].tolist() == [0, cost, 2 * cost]


def test_sites_are_chosen_with_columns(distances):
    dataset = distances(",A,B,C,D\n" + SQUARES["names beside"], columns="D,A,B")
    assert (dataset.names, dataset.points[-1].tolist(), dataset.row_names) == (
        tuple("DAB"),
        [0, 3, 5],
        tuple("ABCD"),
    )


RING = "30 40 5\n" + "".join(f"{at} {at + 1} 7\n" for at in range(1, 30))
FAULTS = {
    "line 2, column 3 (B): -1 is no distance; if that means no route": ",A,B\nP,1,-1\nQ,2,3\n",
    "line 3, column 2 (A): the cell is empty; if that means no route": ",A,B\nP,1,1\nQ,,3\nR,1,1\n",
    "line 1, column 2: 'nan' is not a number": "1,nan\n2,3\n",
    "line 1, column 1: '1O' is not a number": "1O,5,6\n2,3,4\n7,9,1\n",
    "line 1 has 2 cells, but the table has 3": "4,9\n2,3,4\n7,9,1\n",
    "row 2, site 1: nan is no distance": npy([[1], [np.nan]]),
    "line 2 and line 7 give two distances from '007' to '01'": NAMED["pairs"] + "007,01,2\n",
    "line 7, column 2 (destination): the cell is empty": NAMED["pairs"] + "007,,2\n",
    "UPPER_ROW of DIMENSION 4 has 6 numbers, but 5 follow": explicit("UPPER_ROW", "1 2 3 4 5"),
    "line 7: 'x' is not a number": explicit("UPPER_ROW", "1 2 3\n4 x 6"),
    "--sites points": "DIMENSION: 1\nNODE_COORD_SECTION\n1 0 0\n",
    "announces 40 edges, but 29 follow": RING,
    "may have 3,000 vertices": "9000 2 1\n1 2 3\n2 3 4\n",
}


@pytest.mark.parametrize("cause", FAULTS)
def test_a_fault_is_named(distances, cause):
    with pytest.raises(InputError) as caught:
        distances(FAULTS[cause])
    assert cause in str(caught.value)


@pytest.mark.parametrize(
    ("text", "matrix"),
    [
        ("from,to,km\nS,P,1\nS,Q,2\n", [[1], [2]]),
        ("from,to,km,minutes\nP,S,1,8\nQ,S,2,9\n", [[1], [2]]),
        (PAIRS, MATRIX),
        ("0,1,2\n5,6,9\n", [[5, 6, 9]]),
        ("1,5,6\n2,7,9\n3,4,4\n4,8,1\n", [[5, 6], [7, 9], [4, 4], [8, 1]]),
    ],
)
def test_following_a_warning(distances, text, matrix):
    (warning,) = distances(text).warnings
    settled = distances(text, **advice_in(warning))
    assert (settled.points.tolist(), settled.warnings) == (matrix, ())


def test_the_totals_of_a_pivot_table_are_left_out(distances):
    assert distances(",A,B,Grand Total\nP,1,2,3\nQ,3,5,8\nGrand Total,4,7,11\n").points.tolist() == [
        [1, 2],
        [3, 5],
    ]


def test_a_name_in_two_spellings(distances):
    text = "from,to,km\nP,Köln,1\nQ,{},2\nP,Ulm,3\nQ,Ulm,4\nR,Ulm,5\n"
    assert distances(text.format("Ko\u0308ln")).names == ("Köln", "Ulm")
    assert "'Köln' and 'KÖLN' are two places" in distances(text.format("KÖLN")).warnings[0]


def test_pairs_in_one_direction_get_a_warning(distances):
    assert (
        "no way leads back" in distances("from,to,km\nA,B,1\nA,C,2\nA,D,3\nB,C,4\nB,D,5\nC,D,6\n").warnings[0]
    )


@pytest.mark.parametrize("text", [SQUARES["names beside"], RING.replace("40", "29")])
def test_distances_that_are_read_as_points_get_a_warning(read, text):
    assert any("--metric precomputed" in warning for warning in read(text).warnings)


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("id,kind,name,x,y\n1,shop,Mill,0,5\n2,farm,Lane,3,1\n", ("Mill", "Lane")),
        ("kind,store_id,x,y\nshop,007,0,5\nshop,08,3,1\n", ("007", "08")),
        ("x,y\n1,5\n3,1\n", None),
    ],
)
def test_the_names_of_ordinary_rows(read, text, names):
    assert read(text).row_names == names


@pytest.mark.parametrize(
    "text", ["007\nMill, upper\n", 'site\r\n007\r\n\r\n"Mill, upper"', "# open\n007;Mill, upper"]
)
def test_a_list_of_names(saved, text):
    assert read_names(saved(text), ["007", "Mill, upper"]) == ("007", "Mill, upper")
