"""Areas from files and from the command line itself."""

import json
from pathlib import Path

import geopandas
import pyarrow.dataset
import pytest
import shapely

import distbb
from tests.oracles.areas import SQUARE

FIELDS = [shapely.box(10, 0, 11, 1), shapely.box(20, 0, 20.5, 0.5)]
FRAME = geopandas.GeoDataFrame({"name": ["large", "small"]}, geometry=FIELDS, crs=4326)
HALF_DIAGONAL = 78.63  # of the larger, in kilometres


def test_well_known_text_is_solved_and_verified(cli):
    assert "every point is covered, in the plane" in cli("solve -k 4 --workers 1 -o a.json", SQUARE).out
    result = distbb.read_result("a.json")
    assert (result.covers_area, result.objective) == (True, pytest.approx(2**0.5 / 4, rel=1e-3))
    assert json.loads(Path("a.json").read_text())["area"] is True
    Path("square.wkt").write_text(SQUARE)
    assert cli("verify square.wkt a.json").code == 0
    assert cli("verify", SQUARE.replace("1 1", "1.001 1"), "a.json").code == 1
    assert cli("verify pairs.csv a.json").code == 1


@pytest.mark.parametrize("name", ["a.geojson", "a.gpkg", "a.shp", "a.kml", "a.parquet", "arrays.parquet"])
def test_a_gis_file_is_on_the_globe(name, cli):
    frame = FRAME.to_crs(3857) if name == "a.gpkg" else FRAME
    if name.endswith("parquet"):
        frame.to_parquet(name, geometry_encoding="WKB" if name == "a.parquet" else "geoarrow")
    else:
        frame.to_file(name, driver="KML" if name == "a.kml" else None)
    found = cli(f"solve {name} -k 2 --workers 1 --json").json
    assert (found["metric"], found["objective"]) == ("great-circle", pytest.approx(HALF_DIAGONAL, rel=2e-3))


def test_a_column_of_shapes_and_a_point_inside_each(cli):
    FRAME.to_wkt().to_csv("a.csv", index=False)
    assert cli("solve a.csv -k 2 --workers 1 --json").json["objective"] == pytest.approx(0.5**0.5, rel=1e-3)
    assert cli("solve a.csv -k 2 --as-points -o rows.csv --json").json["objective"] == 0
    assert "large" in Path("rows.csv").read_text()


def test_what_is_written(cli):
    FRAME.to_parquet("a.parquet")
    words = "fewest a.parquet --radius 45 --workers 1 -o a.geojson -o a.xlsx --output-centers centres.csv"
    assert cli(words).code == 0
    features = json.loads(Path("a.geojson").read_text())["features"]
    circles = [each["geometry"] for each in features if each["properties"]["feature"] == "circle"]
    assert len(circles) == len(Path("centres.csv").read_text().splitlines()) - 1 == 5
    assert shapely.union_all([*map(shapely.geometry.shape, circles)]).covers(shapely.union_all(FIELDS))


@pytest.mark.parametrize(("metric", "picture"), [("euclidean", "a.svg"), ("great-circle", "a.html")])
def test_the_area_is_drawn(metric, picture, cli):
    assert cli(f"solve -k 2 --workers 1 --metric {metric} --plot {picture}", SQUARE).code == 0
    drawn = Path(picture).read_text()
    assert "An area in 2 balls" in drawn
    assert '"outline":[[[' in drawn or "<!-- area -->" in drawn


def test_a_campaign(cli):
    Path("a.wkt").write_text(SQUARE)
    Path("a.toml").write_text('[[instances]]\nfile = "a.wkt"\n[solve]\nk = [2, 3, 4]\norder = "falling"\n')
    assert cli("campaign run a.toml --output runs --workers 1").code == 0
    rows = pyarrow.dataset.dataset([*map(str, Path("runs").rglob("runs/*.parquet"))]).to_table().to_pylist()
    optima = {2: 5**0.5 / 4, 3: 65**0.5 / 16, 4: 2**0.5 / 4}
    assert {row["k"]: row["value"] for row in rows} == pytest.approx(optima, rel=1e-3)
    assert {(row["gap"], row["solved"]) for row in rows} == {(1e-3, True)}


def test_a_range_of_k_on_sites(cli):
    Path("sites.csv").write_text("x,y\n0.5,0.5\n0.25,0.5\n0.75,0.5\n")
    ran = cli("solve -k 1..2 --sites sites.csv --workers 1 -o curve.csv", SQUARE)
    assert ran.code == 0
    assert "0.7071" in ran.out
    assert "0.5590" in ran.out


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("solve -k 2 -o rows.csv", "no rows to label"),
        ("solve -k 2 --sites points", "table of coordinates"),
        ("solve -k 2 --weights people", "no weights"),
        ("solve -k 2 --outliers 5%", "no outliers"),
        ("solve -k 2 --columns 1,2", "this is an area"),
        ("most -k 2 --radius 1", "takes no area"),
    ],
)
def test_what_is_refused(words, cause, cli):
    cli(words, SQUARE).assert_refused(cause)


def test_an_invalid_polygon_is_named(cli):
    bow = shapely.Polygon([(0, 0), (2, 2), (2, 0), (0, 2)])
    geopandas.GeoDataFrame(geometry=[FIELDS[0], bow], crs=4326).to_parquet("a.parquet")
    cli("solve a.parquet -k 2").assert_refused("feature 2 is not a valid polygon: self-intersection at 1 1")
