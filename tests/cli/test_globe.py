"""The globe from the command line, in a campaign and in the estimator."""

import csv
import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import distbb
from distbb.sklearn import BallClustering
from tests.cli.conftest import cli, folder  # noqa: F401
from tests.oracles.globe import KM, optimum
from tests.stored import STORED

DEGREE = KM * np.pi / 180
# Two pairs, two degrees and one degree apart. The first lies across the antimeridian.
ISLANDS = "name,LON,Cluster,LAT\nwest,179,7,0\neast,-179,7,0\nsouth,200,8,40\nnorth,-160,8,41\n"
SOLVE = "solve islands.csv -k 2 --metric great-circle --workers 1"


@pytest.fixture
def run(cli):  # noqa: F811
    Path("islands.csv").write_text(ISLANDS)
    return cli


@pytest.mark.parametrize(("flag", "unit", "km"), [("", "km", 1), ("--unit miles", "mi", 1.609344)])
def test_every_output_is_in_the_unit(run, flag, unit, km):
    ran = run(f"{SOLVE} {flag} -o out.json -o out.csv")
    assert f"largest radius  {DEGREE / km:.9g} {unit}\n" in ran.out
    result = distbb.read_result("out.json")
    assert (result.unit, result.objective) == (unit, pytest.approx(DEGREE / km))
    rows = csv.DictReader(Path("out.csv").read_text().splitlines())
    assert [float(row["distance"]) * km / DEGREE for row in rows] == pytest.approx([1, 1, 0.5, 0.5])
    assert run("verify islands.csv out.json").code == 0
    Path("islands.csv").write_text(ISLANDS.replace("-179", "-178.9999"))
    assert run("verify islands.csv out.json").code == 1


def test_a_stored_result_still_opens():
    result = distbb.read_result(STORED / "result-v2.json")
    assert (result.metric, result.unit) == ("great-circle", "nmi")
    assert distbb.verify([(0, 179), (0, -179), (40, 200), (41, -160)], result)


@pytest.mark.parametrize(
    ("radius", "k", "unit"),
    [("112", 2, "km"), ("69mi", 3, "mi"), ("60.1nmi", 2, "nmi"), ("70mi --unit m", 2, "m"), ("1e9", 1, "km")],
)
def test_a_radius_may_bring_its_unit(run, radius, k, unit):
    found = run(f"fewest islands.csv --metric great-circle --workers 1 --json --radius {radius}").json
    assert (found["fewest"]["k"], found["unit"]) == (k, unit)


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (f"{SOLVE} --objective sum", "the objective must be max"),
        (f"{SOLVE} --unit furlongs", "km, m, mi (miles) or nmi"),
        (f"{SOLVE} --fixed-centers depot.csv --method tree", "takes no fixed centres"),
        ("solve pairs.csv -k 2 --unit km", "needs the metric great-circle"),
        ("fewest pairs.csv --radius 25mi", "needs the metric great-circle"),
        ("fewest pairs.csv --radius far", "must be a number"),
        ("solve pairs.csv -k 2 -o out.geojson", "needs places on the globe"),
        ("solve pairs.csv -k 2 --plot out.html", "needs places on the globe"),
        ("solve pairs.csv -k 2 --metric great-circle", "swapped?"),
    ],
)
def test_refusals(run, words, cause):
    Path("depot.csv").write_text("lat,lon\n0,0\n")
    run(words).assert_refused(cause)


def test_a_second_file_has_its_own_names_and_order(run):
    Path("ports.csv").write_text("port,size,y,x\nSuva,3,0,180\nFar,4,-60,0\nMid,5,40,-160\n")
    assert sorted(run(f"{SOLVE} --sites ports.csv --json").json["site_names"]) == ["Mid", "Suva"]


def test_geojson_follows_the_rfc_and_gdal_reads_it(run):
    geopandas = pytest.importorskip("geopandas")
    assert run(f"{SOLVE} -o out.geojson").code == 0
    assert json.loads(Path("out.geojson").read_text())["distbb"]["status"] == "optimal"
    features = geopandas.read_file("out.geojson")
    circles, centers, points = (features[features.feature == kind] for kind in ("circle", "center", "point"))
    assert features.is_valid.all()
    assert np.abs(features.total_bounds[::2]).tolist() == [180, 180]
    assert sorted(circles.geom_type) == ["MultiPolygon", "Polygon"]
    assert sorted(centers.radius) == pytest.approx([DEGREE / 2, DEGREE])
    assert points.name.tolist() == ["west", "east", "south", "north"]
    assert points.Cluster_2.tolist() == [7, 7, 8, 8]
    assert points.within(circles.set_index("cluster").geometry[points.cluster], align=False).all()


def test_a_campaign(run):
    spec = '[solve]\nk = [1, 2]\n[[instances]]\nfile = "islands.csv"\nmetric = "great-circle"\n'
    Path("spec.toml").write_text(spec)
    assert run("campaign run spec.toml --output out --workers 1").code == 0
    runs = pd.read_parquet("out/runs").sort_values("k")
    least = optimum([(0, 179), (0, -179), (40, 200), (41, -160)], 1)
    assert runs.value.tolist() == pytest.approx([least, DEGREE])


def test_the_estimator(run):
    table = pd.read_csv("islands.csv")
    model = BallClustering(2, metric="great-circle", unit="m").fit(table)
    assert model.objective_ == pytest.approx(1000 * DEGREE)
    assert model.predict(table).tolist() == model.labels_.tolist()
    assert model.transform(table).min(axis=1) / 1000 / DEGREE == pytest.approx([1, 1, 0.5, 0.5])
