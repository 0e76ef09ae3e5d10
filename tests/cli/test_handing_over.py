"""The table of centres, the workbook, names, and the verdict of `fewest` and `most`."""

import csv
import datetime as dt
import json
from pathlib import Path

import numpy as np
import openpyxl
import pyarrow as pa
import pytest
from pyarrow import parquet

import distbb

SHOPS = "name,x,y,sales\na,0,0,1\nb,6,0,3\nc,2,0,0\nd,100,0,5\ne,100,8,5\nf,500,500,2\n"
CITIES = "city,lat,lon\nSpringfield,40,-90\nSpringfield,37,-93\nKöln,51,7\nBonn,50.7,7.1\nMainz,50,8.3\n"
TEXTS = ["=1+1", "+49170", "@SUM(A1)", "007", "1e5", "http://a.b", "<r>&</r>", "{=A1}", "a\nb", "Łódź"]


def rows_of(path):
    with Path(path).open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def sheet(path, name):
    header, *rows = openpyxl.load_workbook(path)[name].values
    return [dict(zip(header, row, strict=True)) for row in rows]


@pytest.fixture
def run(cli):
    Path("shops.csv").write_text(SHOPS)
    Path("cities.csv").write_text(CITIES, "utf-8")
    Path("have.csv").write_text("name,x,y\n=Old,100,3\nIdle,-900,0\n")

    def succeeding(words):
        ran = cli(f"{words} --workers 1")
        assert ran.code == 0, ran.err
        return ran

    return succeeding


def test_the_table_of_centres_says_what_each_serves(run):
    ran = run(
        "solve shops.csv -k 3 --fixed-centers have.csv --weights sales --outliers 2 "
        "--output-centers c.csv -o r.xlsx -o r.csv -o r.json"
    )
    old, idle, new = sheet("r.xlsx", "Centres")
    assert old == {
        **{"cluster": 0, "name": "=Old", "x": 100, "y": 3, "radius": 5, "points": 2, "mean_distance": 4},
        **{"weight": 10, "weighted_mean_distance": 4, "nearest_point": "d", "fixed": True},
    }
    assert (idle["points"], idle["mean_distance"], idle["nearest_point"]) == (0, None, None)
    assert (new["name"], new["fixed"], new["weight"], new["nearest_point"]) == (None, False, 4, "c")
    assert (new["x"], new["mean_distance"], new["weighted_mean_distance"]) == pytest.approx((3, 7 / 3, 3))
    assert [row["name"] for row in rows_of("c.csv")] == ["'=Old", "Idle", ""]
    assert [row["center_name"] for row in rows_of("r.csv")] == ["", "", "", "'=Old", "'=Old", ""]
    assert json.loads(Path("r.json").read_text())["center_names"] == ["=Old", "Idle", None]
    assert "=Old" in ran.out
    summary = {row["field"]: row["value"] for row in sheet("r.xlsx", "Summary")}
    assert (summary["proven"], summary["objective"], summary["weight_left_out"]) == (True, 5, 2)


def test_weights_without_outliers_need_a_table_to_be_summed_in(run, cli):
    run("solve shops.csv -k 3 --weights sales --output-centers c.parquet")
    assert sorted(parquet.read_table("c.parquet")["weight"].to_pylist()) == [2, 4, 10]
    cli("solve shops.csv -k 3 --weights sales").assert_refused("weights count only towards outliers")


@pytest.mark.parametrize("table", ["c.csv", "c.xlsx", "c.parquet"])
def test_the_table_can_be_the_fixed_centres_of_the_next_run(run, table):
    first = run(
        f"solve shops.csv -k 4 --columns x,y --fixed-centers have.csv --output-centers {table} --json"
    )
    second = run(f"solve shops.csv -k 5 --columns x,y --fixed-centers {table} --json").json
    assert second["centers"][:4] == first.json["centers"] and "Idle" in second["center_names"][1]


def test_points_as_sites_keep_names_that_repeat(run):
    ran = run(
        "solve cities.csv -k 3 --metric great-circle --sites points "
        "-o r.csv -o r.geojson --output-centers c.csv --plot r.html"
    )
    served = ["Springfield", "Springfield", "Bonn", "Bonn", "Bonn"]
    assert [row["site"] for row in rows_of("r.csv")] == served
    assert sorted(row["name"] for row in rows_of("c.csv")) == ["Bonn", "Springfield", "Springfield"]
    features = [each["properties"] for each in json.loads(Path("r.geojson").read_bytes())["features"]]
    assert [each["center_name"] for each in features if each["feature"] == "point"] == served
    assert {each["center_name"] for each in features if each["feature"] == "center"} == set(served)
    assert "Bonn" in ran.out


def test_text_stays_text_in_a_workbook(run):
    with Path("odd.csv").open("w", newline="", encoding="utf-8") as file:
        rows = ([text, f"{at + 1}.10", 10**17 + at, at, at * at] for at, text in enumerate(TEXTS))
        csv.writer(file).writerows([["=name", "code", "long", "x", "y"], *rows])
    run("solve odd.csv -k 10 --columns x,y --sites points -o r.xlsx")
    book = openpyxl.load_workbook("r.xlsx")
    assert book.sheetnames == ["Centres", "Rows", "Summary"]
    cells = [cell for page in book for row in page.iter_rows() for cell in row]
    assert not [cell for cell in cells if cell.data_type == "f" or cell.hyperlink]
    rows = sheet("r.xlsx", "Rows")
    assert [row["=name"] for row in rows] == TEXTS
    assert [rows[2][name] for name in ("code", "long", "y")] == ["3.10", "100000000000000002", 4]


def test_a_workbook_takes_any_type_and_tells_of_what_it_cuts(run):
    columns = {
        "x": [0.0, 1.0],
        "day": [dt.date(2020, 2, 3), dt.date(1850, 1, 1)],
        "zoned": [dt.datetime(2020, 2, 3, tzinfo=dt.UTC), None],
        "odd": [np.nan, np.inf],
        "list": [[1], []],
        "essay": ["a" * 40_000, "b"],
    }
    parquet.write_table(pa.table(columns), "typed.parquet")
    assert "1 cut short" in run("solve typed.parquet -k 1 --columns x -o r.xlsx").err
    first, second = sheet("r.xlsx", "Rows")
    assert (first["day"].year, first["zoned"][-6:], first["odd"]) == (2020, "+00:00", None)
    assert (second["day"], second["odd"], second["list"]) == ("1850-01-01", "inf", "[]")


def test_what_cannot_be_written_is_refused_before_the_search(cli):
    np.save("long.npy", np.zeros((1_048_576, 1), np.float32))
    cli("solve long.npy -k 1 -o r.xlsx").assert_refused("a sheet holds 1,048,575 rows")
    cli("solve pairs.csv -k 1 --output-centers c.json").assert_refused(".csv, .parquet or .xlsx")
    cli("solve pairs.csv -k 1 --output-centers pairs.csv").assert_refused("also an input")
    cli("solve pairs.csv -k 1 --output-centers c.csv -o c.csv").assert_refused("two outputs")


@pytest.mark.parametrize("words", ["most pairs.csv -k 2 -r 4.5", "fewest pairs.csv -r 7"])
def test_a_proven_answer_opens_as_proven(run, cli, words):
    question = words.split()[0]
    ran = run(f"{words} -o r.json -o r.xlsx")
    written = json.loads(Path("r.json").read_text())
    assert list(written)[:6] == ["format_version", "question", "proven", "status", "gap", question]
    assert (written["proven"], written[question]["status"]) == (True, "optimal")
    assert (written["format_version"], written["status"], written["gap"]) == (4, "optimal", 0)
    assert distbb.read_result("r.json").status == written["radius_status"]
    assert ran.out.split()[:2] == ["status", "optimal"] and "gap" not in ran.out
    summary = {row["field"]: row["value"] for row in sheet("r.xlsx", "Summary")}
    assert (summary["status"], summary["gap"]) == ("optimal", 0)
    assert cli("verify pairs.csv r.json").code == 0


def test_the_library_writes_the_answer_of_most():
    points = np.array([[0.0], [2.0], [50.0]])
    found = distbb.most(points, 1, 1.0, workers=1)
    distbb.write_result("r.json", found)
    distbb.write_result("r.xlsx", found, points)
    assert json.loads(Path("r.json").read_text())["most"]["covered"] == 2
    assert [(row["x1"], row["points"]) for row in sheet("r.xlsx", "Centres")] == [(1, 2)]


def test_a_name_of_digits_stays_as_it_is(cli):
    Path("a.csv").write_text("name,x,y\n007,0,0\n010,1,0\n1e3,9,9\n")
    Path("b.csv").write_text("name,x,y\n0042,0,0\n")
    ran = cli(
        "solve a.csv -k 2 --columns x,y --sites points --fixed-centers b.csv --output-centers c.csv -o r.xlsx"
    )
    assert [line.split(",")[1] for line in Path("c.csv").read_text().splitlines()[1:]] == ["0042", "1e3"]
    assert [row["name"] for row in sheet("r.xlsx", "Centres")] == ["0042", "1e3"]
    assert "would turn the name 0042 in c.csv into a number; .xlsx keeps it" in ran.err
    assert "into a number" not in cli("solve pairs.csv -k 2 --sites points --output-centers c.csv").err
