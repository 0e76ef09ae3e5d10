import csv
from pathlib import Path

import pytest

ROADS = """origin,destination,metres
007.10,north,1
007.10,=south,8
008.20,north,2
009.00,=south,3
009.00,mid,1
010.50,=south,4
010.50,mid,9
"""
MATRIX = "roads.csv --metric precomputed --workers 1"


@pytest.fixture(autouse=True)
def files(folder):
    Path("roads.csv").write_text(ROADS)
    Path("plots.csv").write_text("name,y,x\nwest,0,0\neast,0,100\nfar,200,0\nnowhere,50,50\n")


def rows_of(path):
    return list(csv.DictReader(Path(path).read_text().splitlines()))


def test_sites_are_named_in_every_output(cli):
    ran = cli("solve pairs.csv -k 3 --sites plots.csv --workers 1 -o r.json -o r.csv --plot r.svg")
    assert ran.code == 0 and "west" in ran.out and "nowhere" not in ran.out
    assert [row["site"] for row in rows_of("r.csv")] == ["west", "west", "east", "east", "far", "far"]
    found = cli("solve pairs.csv -k 3 --sites plots.csv --workers 1 --start r.json --json").json
    assert found["objective"] == 10
    assert dict(zip(found["sites"], found["site_names"], strict=True)) == {0: "west", 1: "east", 2: "far"}
    assert cli("verify pairs.csv r.json --sites plots.csv").code == 0
    assert "add --sites" in cli("verify pairs.csv r.json").out
    assert cli("verify pairs.csv r.json --sites points").code == 1


def test_the_points_can_be_the_sites(cli):
    found = cli("fewest pairs.csv --radius 8 --sites points --workers 1 --json").json
    assert found["fewest"]["k"] == 4
    assert found["site_names"] == [str(site + 1) for site in found["sites"]]


def test_a_table_of_pairs_keeps_its_names(cli):
    assert cli(f"solve {MATRIX} -k 2 -o r.csv -o r.json -o r.parquet --plot r.png").code == 0
    rows = [(row["name"], row["site"], float(row["distance"])) for row in rows_of("r.csv")]
    assert rows == [
        ("007.10", "north", 1),
        ("008.20", "north", 2),
        ("009.00", "'=south", 3),
        ("010.50", "'=south", 4),
    ]
    assert "4 (recomputed)" in cli("verify roads.csv r.json").out
    cli("verify roads.csv r.json --metric euclidean").assert_refused("for the metric precomputed")


def test_open_sites_are_listed_by_name(cli):
    Path("open.txt").write_text("mid\n")
    found = cli(f"solve {MATRIX} -k 2 --fixed-centers open.txt --json").json
    assert (found["objective"], found["site_names"]) == (9, ["mid", "north"])
    Path("open.txt").write_text("mid\nnorht\n")
    cli(f"solve {MATRIX} -k 2 --fixed-centers open.txt").assert_refused(
        "no sites of the distances are called 'norht'"
    )


def test_what_cannot_be_done_is_refused(cli):
    cli(f"solve {MATRIX} -k 1").assert_refused("no k=1 sites reach every point")
    cli(f"fewest {MATRIX} --radius 3.5").assert_refused("'010.50' is beyond the radius from every site")
    cli(f"solve {MATRIX} -k 2 --sites points").assert_refused("--sites does not go with")
    cli("solve pairs.csv -k 2 --sites plots.csv -o plots.csv").assert_refused("also an input")
