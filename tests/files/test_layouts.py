"""Distances in each layout, stated or worked out, and the advice where they may be in another."""

import json
import re
import shlex
import tomllib
import warnings

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

import distbb
from distbb.campaigns.reading import read_file
from distbb.campaigns.spec import ReadTable
from distbb.files import ReadOptions
from distbb.model.errors import InputError
from tests.files.test_formats import npy, workbook, written

RANDOM = np.random.default_rng(5)
TOWNS, DEPOTS = ["Ash", "Birch", "Cedar", "Elm", "Fir", "Oak"], ["North", "East", "South", "West"]
TIMES = RANDOM.integers(100, 999, (6, 4)) / 10
UPPER = np.triu(RANDOM.integers(100, 999, (6, 6)) / 10, 1)
SQUARE = UPPER + UPPER.T
CONDENSED = SQUARE[np.triu_indices(6, 1)]
NAMED = pd.DataFrame(SQUARE, TOWNS, TOWNS)
LOWER = np.tri(6, dtype=bool)
POINT, SITE = np.indices(TIMES.shape).reshape(2, -1)
PAIRS = pd.DataFrame({"from_id": POINT, "to_id": SITE, "minutes": TIMES.ravel()})
ONCE = NAMED.where(~LOWER).stack().dropna().rename_axis(["a", "b"]).rename("km").reset_index()
CLOSED = np.where((POINT + SITE).reshape(6, 4) % 5 == 1, np.inf, TIMES)


def csv(data, **options):
    return pd.DataFrame(data).to_csv(**{"index": False, "header": hasattr(data, "columns")} | options)


def ragged(is_upper, diagonal, labels=False, mark=" "):
    rows = [row[at + 1 - diagonal :] if is_upper else row[: at + diagonal] for at, row in enumerate(SQUARE)]
    cells = [[town] * labels + [*map(str, row)] for town, row in zip(TOWNS, rows, strict=True)]
    return "".join(mark.join(row) + "\n" for row in cells)


def flags_in(message, alternative=0):
    """The options that a message advises, or those that it advises otherwise."""
    words = shlex.split(
        re.findall(r"(?:add|or else) ((?:--[a-z-]+(?: (?!if|--)[^ ]*[^ ,])? ?)+)", message)[alternative]
    )
    options = {}
    for flag, value in zip(words, [*words[1:], "--"], strict=True):
        if flag.startswith("--"):
            name = {"--no-header": "header", "--one-way": "both_ways"}.get(flag)
            options[name or flag[2:].replace("-", "_")] = not name if value.startswith("--") else value
    return options


@pytest.fixture
def distances(read):
    return lambda content, **options: read(content, metric="precomputed", **options)


def told(distances, content, **options):
    try:
        (warning,) = distances(content, **options).warnings
    except InputError as error:
        return str(error)
    return warning


OSRM = {"code": "Ok", "sources": [{"location": [1.5, 2]}], "durations": TIMES.tolist()}
PLAIN = {
    "pairs with a note": (
        csv(
            PAIRS.set_axis(["pupil", "school", "time"], axis=1).assign(note=[f"bus {at}" for at in range(24)])
        ),
        TIMES,
        "pairs",
    ),
    "pairs with a mode": (
        csv(
            {
                "who": POINT,
                "where": np.take(DEPOTS, SITE),
                "t": TIMES.ravel(),
                "by": np.take(["bus", "car"], POINT % 2),
            },
            header=True,
        ),
        TIMES,
        "pairs",
    ),
    "pairs that R melted": (
        csv(PAIRS.set_axis(["Var1", "Var2", "value"], axis=1), index=True),
        TIMES,
        "pairs",
    ),
    "pairs with any names": (csv(PAIRS.set_axis(["i", "j", "x"], axis=1), index=True), TIMES, "pairs"),
    "pairs with a rank": (
        csv(PAIRS.set_axis(["i", "j", "km"], axis=1).assign(rank=3 - SITE)),
        TIMES,
        "pairs",
    ),
    **{
        f"a half of {mark!r}": (NAMED.where(LOWER).to_csv(na_rep=mark), SQUARE, "triangle")
        for mark in ("NA", "nan", "-", "")
    },
    "a half of NA without names": (csv(np.where(LOWER.T, SQUARE, np.nan), na_rep="NA"), SQUARE, "triangle"),
    "a half with no diagonal": (NAMED.where(~LOWER).to_csv(), SQUARE, "triangle"),
    "a half that lacks a row and a column": (
        NAMED.where(~LOWER.T).iloc[1:, :-1].to_csv(),
        SQUARE,
        "triangle",
    ),
    "a half with its columns in another order": (
        NAMED.where(LOWER).iloc[:, ::-1].to_csv(),
        SQUARE,
        "triangle",
    ),
    "pairs with a delimiter at the end": (
        csv(
            PAIRS.assign(from_id=np.take(TOWNS, POINT), to_id=np.take(DEPOTS, SITE)).set_axis(
                ["a", "b", "km"], axis=1
            )
        ).replace("\n", ",\n"),
        TIMES,
        "pairs",
    ),
    "a half in Parquet": (written(NAMED.where(LOWER).to_parquet), SQUARE, "triangle"),
    "a half in a workbook": (
        workbook(a=[[*row[: at + 1]] for at, row in enumerate(SQUARE.tolist())]),
        SQUARE,
        "triangle",
    ),
    "a half in an array": (npy(np.where(LOWER, SQUARE, np.nan)), SQUARE, "triangle"),
    "rows that grow": (ragged(False, 1), SQUARE, "triangle"),
    "rows that shrink": (ragged(True, 1, mark=","), SQUARE, "triangle"),
    "rows that grow under names": (
        ";" + ";".join(TOWNS) + "\n" + ragged(False, 1, True, ";").replace(".", ","),
        SQUARE,
        "triangle",
    ),
    "PHYLIP": ("6\n" + ragged(False, 0, True), SQUARE, "triangle"),
    "as R prints": (" ".join(TOWNS[:-1]) + ragged(False, 0, True).removeprefix("Ash"), SQUARE, "triangle"),
    "OSRM": (json.dumps(OSRM), TIMES, "matrix"),
    "openrouteservice": (
        json.dumps({"metadata": {}, "distances": CLOSED.tolist()}, indent=1).replace("Infinity", "null"),
        CLOSED,
        "matrix",
    ),
    "Valhalla": (
        json.dumps({"sources_to_targets": [[{"time": each} for each in row] for row in TIMES.tolist()]}),
        TIMES,
        "matrix",
    ),
    "Google": (
        json.dumps(
            {
                "origin_addresses": TOWNS,
                "rows": [
                    {
                        "elements": [
                            {"duration": {"value": each}} if each < np.inf else {"status": "ZERO_RESULTS"}
                            for each in row
                        ]
                    }
                    for row in CLOSED.tolist()
                ],
            }
        ),
        CLOSED,
        "matrix",
    ),
    "rounding below 0": (npy(SQUARE - 1e-7 * np.eye(6)), SQUARE, "matrix"),
}


@pytest.mark.parametrize("form", PLAIN)
def test_a_layout_is_worked_out_and_told(distances, form):
    content, matrix, layout = PLAIN[form]
    for stated in (None, layout):
        dataset = distances(content, layout=stated)
        assert (dataset.points.tolist(), dataset.warnings) == (matrix.tolist(), ())
        assert dataset.notes[1].startswith(f"the layout is {layout}")
        if layout == "triangle" and "Oak" in str(content):
            assert dataset.names == dataset.row_names == tuple(TOWNS)


IDS = [4105, 4230, 4377, 4512, 5120, 5001]
DOUBTFUL = {
    "pdist": (npy(CONDENSED), SQUARE),
    "pdist in a column": (csv(CONDENSED), SQUARE),
    "pdist in a row": (csv(CONDENSED[None]), SQUARE),
    "pdist under a name": (csv({"x": CONDENSED}, header=True, index=True), SQUARE),
    "zeros below": (pd.DataFrame(UPPER, TOWNS, TOWNS).to_csv(), SQUARE),
    "zeros above": (npy(UPPER.T), SQUARE),
    "inf above": (csv(np.where(LOWER, SQUARE, np.inf)), SQUARE),
    "growing rows with no diagonal": (ragged(False, 0), SQUARE),
    "shrinking rows with no diagonal": (ragged(True, 0), SQUARE),
    "each pair once": (csv(ONCE), SQUARE),
    "pairs in an array": (npy(PAIRS.to_numpy()), TIMES),
    "numbered sites": (csv(pd.DataFrame(TIMES, columns=IDS[:4])), TIMES),
    "numbered sites over whole numbers": (
        csv(pd.DataFrame((10 * TIMES).round(), columns=IDS[2:])),
        (10 * TIMES).round(),
    ),
    "two numbered sites": (csv(pd.DataFrame(TIMES[:, :2], columns=IDS[:2])), TIMES[:, :2]),
    "numbered points": (csv(np.c_[IDS, TIMES]), TIMES),
    "numbered points in an array": (npy(np.c_[IDS, SQUARE]), SQUARE),
    "a mean beside the sites": (
        csv(pd.DataFrame(TIMES, columns=DEPOTS).assign(mean=TIMES.mean(axis=1))),
        TIMES,
    ),
    "two tables": (json.dumps(OSRM | {"distances": CLOSED.tolist()}), TIMES),
}


@pytest.mark.parametrize("form", DOUBTFUL)
def test_following_either_advice_ends_the_doubt(distances, form):
    content, matrix = DOUBTFUL[form]
    message = told(distances, content)
    settled = distances(content, **flags_in(message))
    assert (settled.points.tolist(), settled.warnings) == (matrix.tolist(), ())
    other = distances(content, **flags_in(message, 1))
    assert other.points.tolist() != matrix.tolist() and message not in other.warnings


@pytest.mark.parametrize("mark", ["", "NaN", "null", "NA", "-1", "-9999", "unreachable", "#N/A"])
@pytest.mark.parametrize("is_long", [False, True])
def test_following_the_advice_for_no_route(distances, mark, is_long):
    frame = PAIRS.assign(minutes=CLOSED.ravel()) if is_long else pd.DataFrame(CLOSED, TOWNS, DEPOTS)
    text = frame.to_csv(index=not is_long).replace("inf", mark)
    settled = distances(text, **flags_in(told(distances, text)))
    assert (settled.points.tolist(), settled.warnings) == (CLOSED.tolist(), ())


def test_two_marks_for_no_route_add_up(distances):
    text, options = "5,-1\n,6\n7,8\n", {}
    for _ in range(2):
        options = flags_in(told(distances, text, **options))
    assert distances(text, **options).points.tolist() == [[5, np.inf], [np.inf, 6], [7, 8]]


@pytest.mark.parametrize("mark", [0, 99999, "empty"])
@pytest.mark.parametrize("layout", ["matrix", "triangle", "condensed", "pairs"])
def test_no_route_goes_with_each_layout_and_spares_the_diagonal(distances, mark, layout):
    expected = np.where(SQUARE[1, 2] == SQUARE, np.inf, SQUARE)
    square = np.where(expected == np.inf, np.nan if mark == "empty" else mark, SQUARE)
    rows = {
        "matrix": square,
        "triangle": np.triu(square),
        "condensed": square[np.triu_indices(6, 1)],
        "pairs": np.c_[*np.indices((6, 6)).reshape(2, -1), square.ravel()],
    }[layout]
    assert distances(csv(rows), layout=layout, no_route=mark).points.tolist() == expected.tolist()


def test_condensed_distances_may_be_wrapped(distances):
    text = "".join(" ".join(map(str, CONDENSED[at : at + 4])) + "\n" for at in range(0, 15, 4))
    assert distances(text, layout="condensed").points.tolist() == SQUARE.tolist()


def test_statistics_are_no_sites(distances):
    text = "InputID,MEAN,STDDEV,MIN,MAX\nAsh,4.5,1.5,2,7\nElm,3.5,1.5,1,6\n"
    with pytest.raises(InputError, match="are no sites") as caught:
        distances(text)
    assert distances(text, **flags_in(str(caught.value))).points.shape == (2, 4)


@pytest.mark.parametrize(
    ("content", "options", "cause"),
    [
        (csv(TIMES), {"layout": "triangle"}, "are no triangle"),
        (csv(TIMES), {"both_ways": True}, "leave out --both-ways"),
        (csv(TIMES[:2]), {"layout": "condensed"}, "but there are 8"),
        (csv(TIMES[:, :2]), {"layout": "pairs"}, "three columns"),
        (csv(TIMES), {"layout": "graph"}, "a graph is a line"),
        (csv(PAIRS), {"layout": "pairs", "columns": "1,2"}, "must name three"),
        (csv(PAIRS), {"both_ways": True}, "depends on the direction"),
        ("from,to,km\nA,S,1\nB,S,2\n", {"both_ways": True}, "no site is also a point"),
        (csv(ONCE.assign(n=1)), {"both_ways": True, "weights": "n"}, "'Oak' is the origin of no pair"),
        (ragged(False, 1), {"both_ways": False}, "--one-way does not go"),
        (csv(SQUARE), {"layout": "matrix", "both_ways": True}, "--both-ways is for pairs"),
        (csv(SQUARE), {"layout": "square"}, "--layout must be one of"),
        ("from,to,km\n1,1,\n1,2,5\n2,1,6\n2,2,7\n", {}, "line 2, column 3 .km.: the cell is empty"),
        (",A,B,C\nA,x\nB,1,0\nC,2,3,0\n", {}, "line 2, column 2 .A.: 'x' is not a number"),
        ("1,-0.5\n2,3\n", {}, "-0.5 is no distance$"),
        ('{"durations": [[1, 2], [3]]}', {}, "rows of one length"),
        ('{"code": "NoTable"}', {}, "save the distances"),
    ],
)
def test_what_does_not_fit_is_refused(distances, content, options, cause):
    with pytest.raises(InputError, match=cause):
        distances(content, **options)


@pytest.mark.parametrize("option", [{"layout": "pairs"}, {"both_ways": False}, {"no_route": -1}])
def test_the_options_are_refused_for_points(option):
    with pytest.raises(InputError, match="add --metric precomputed"):
        ReadOptions(**option)


@pytest.mark.parametrize("kind", ["points", "lines", "no geometry"])
def test_pairs_among_the_attributes_of_a_layer(saved, tmp_path, kind):
    geopandas, shapely = pytest.importorskip("geopandas"), pytest.importorskip("shapely")
    shape = {"points": shapely.MultiPoint, "lines": shapely.LineString}.get(kind)
    layer = shape and geopandas.GeoDataFrame(PAIRS, geometry=[shape([(0, 0), (1, 1)])] * 24, crs=4326)
    pytest.importorskip("pyogrio").write_dataframe(layer if shape else PAIRS, tmp_path / "od.gpkg")
    assert distbb.read_points(tmp_path / "od.gpkg", metric="precomputed").tolist() == TIMES.tolist()


def test_matrices_of_whole_numbers_are_seldom_doubted():
    doubted = 0
    for seed in range(300):
        random = np.random.default_rng(seed)
        places = random.integers(0, 30, (random.integers(8, 60), 2))
        matrix = np.abs(places[:, None] - random.integers(0, 30, (random.integers(3, 9), 2))).sum(axis=2)
        with warnings.catch_warnings(record=True, action="always") as caught:
            assert distbb.distance_matrix(pd.DataFrame(matrix)).tolist() == matrix.tolist()
        doubted += bool(caught)
    assert doubted <= 3


def best_pair(matrix):
    return min(
        matrix[:, [one, other]].min(axis=1).max() for one in range(matrix.shape[1]) for other in range(one)
    )


IN_MEMORY = {
    "a frame of pairs": (PAIRS, TIMES),
    "a frame of pairs with any names": (
        PAIRS.set_axis(["i", "j", "x"], axis=1).sample(frac=1, random_state=0),
        TIMES,
    ),
    "an array of pairs": (PAIRS.to_numpy(), TIMES),
    "an Arrow table of pairs": (pa.table(PAIRS), TIMES),
    "pairs with names": (PAIRS.assign(to_id=np.take(DEPOTS, SITE)), TIMES),
    "pdist": (CONDENSED, SQUARE),
    "a half of zeros": (UPPER, SQUARE),
    "a half of NaN": (NAMED.where(LOWER), SQUARE),
    "NaN for no route": (np.where(np.inf == CLOSED, np.nan, CLOSED), CLOSED),
    "-1 for no route": (np.where(np.inf == CLOSED, -1, CLOSED), CLOSED),
    "a column of keys": (pd.DataFrame(TIMES, IDS, DEPOTS).reset_index(), TIMES),
    "a row of keys": (np.r_[[IDS[:4]], TIMES], TIMES),
}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("form", IN_MEMORY)
def test_following_the_advice_in_the_library(form):
    data, matrix = IN_MEMORY[form]
    with pytest.raises(InputError if form.startswith("a frame") else (InputError, UserWarning)) as caught:
        distbb.solve(data, 2, metric="precomputed", workers=1)
    call = re.search(r"distbb\.distance_matrix\(.*?\)", str(caught.value))[0]
    settled = eval(call, {"distbb": distbb, "distances": data})
    assert distbb.solve(settled, 2, metric="precomputed", workers=1).objective == best_pair(matrix)


@pytest.mark.filterwarnings("error")
def test_a_stated_matrix_is_not_doubted_again_and_keeps_its_names():
    matrix = distbb.distance_matrix(pd.DataFrame(UPPER, TOWNS, TOWNS), layout="matrix")
    assert distbb.solve(matrix, 1, metric="precomputed", workers=1).objective == 0
    assert (matrix.point_names, matrix.site_names, matrix.layout) == (tuple(TOWNS), tuple(TOWNS), "matrix")
    assert (matrix[1:].site_names, type(matrix + 1), type(matrix.max())) == (None, np.ndarray, np.float64)


@pytest.mark.parametrize("data", [ONCE, ONCE.set_index(["a", "b"])["km"], list(ONCE.itertuples(index=False))])
def test_pairs_in_memory_may_run_both_ways(data):
    matrix = distbb.distance_matrix(data, layout="pairs", both_ways=True)
    assert (matrix.tolist(), matrix.site_names) == (SQUARE.tolist(), tuple(TOWNS))


def test_the_library_words_advice_as_arguments_and_leaves_the_data_alone():
    with pytest.warns(UserWarning, match="add both_ways=True if one does, or else both_ways=False"):
        distbb.distance_matrix(ONCE)
    data = UPPER.copy()
    distbb.distance_matrix(data, layout="triangle", no_route=UPPER[0, 1])
    assert data.tolist() == UPPER.tolist()


def test_rounding_below_0_is_0_in_the_library():
    assert distbb.solve(SQUARE - 1e-7 * np.eye(6), 6, metric="precomputed", workers=1).objective == 0


def test_booleans_flag_the_open_sites_and_their_numbers_are_refused():
    ask = {"metric": "precomputed", "workers": 1}
    assert distbb.solve(TIMES, 1, fixed_centers=[False, False, True, False], **ask).sites.tolist() == [2]
    with pytest.raises(InputError, match=r"pass booleans, or the numbers of those sites: \[2\]"):
        distbb.fewest(TIMES, 100, fixed_centers=[0, 0, 1, 0], **ask)
    with pytest.raises(InputError, match="a flag for each of the 4 sites"):
        distbb.solve(TIMES, 1, fixed_centers=[True], **ask)


@pytest.mark.parametrize(
    ("text", "matrix"),
    [(csv(ONCE), SQUARE), (csv(UPPER), SQUARE), (csv(CLOSED).replace("inf", "-1"), CLOSED)],
)
def test_following_the_advice_in_a_campaign(saved, text, matrix):
    def read(content, **keys):
        return read_file("roads", saved(content), ReadTable(**keys), "precomputed")

    line = re.search(r'read\.\w+ = (true|"[^"]*")', told(read, text))[0]
    settled = read(text, **tomllib.loads(line)["read"])
    assert (settled.points.tolist(), settled.warnings) == (matrix.tolist(), ())
