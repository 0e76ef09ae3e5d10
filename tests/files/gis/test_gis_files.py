"""GIS files and GeoDataFrames give the latitudes and longitudes that they mean."""

import json
import sys
import zipfile

import numpy as np
import pandas as pd
import pytest

import distbb
from distbb import files

geopandas, shapely = pytest.importorskip("geopandas"), pytest.importorskip("shapely")

PLACES = np.array([(51.5133, -0.1366), (48.8566, 2.3522), (47.3769, 8.5417)])
NAMES = ("Soho", "Île de la Cité", "Zürich")
POINT = {"type": "Point", "coordinates": [8.5, 47.4]}


def frame(crs=4326):
    geometry = geopandas.points_from_xy(PLACES[:, 1], PLACES[:, 0], crs=4326)
    return geopandas.GeoDataFrame({"name": NAMES}, geometry=geometry).to_crs(crs)


def assert_reads(path, **options):
    dataset = files.read_points(path, files.ReadOptions(**options))
    assert dataset.points == pytest.approx(PLACES, abs=1e-7)
    assert (dataset.metric, dataset.row_names) == ("great-circle", NAMES)
    return dataset


def refusal(path, **options):
    with pytest.raises(distbb.InputError) as caught:
        files.read_points(path, files.ReadOptions(**options))
    return str(caught.value)


def zipped(path, members):
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return path


def kml(*folders):
    marks = [
        f"<Placemark><name>{name}</name><Point><coordinates>{east},{north},0</coordinates></Point></Placemark>"
        for name, (north, east) in zip(NAMES, PLACES, strict=True)
    ]
    content = "".join(f"<Folder><name>{name}</name>{''.join(marks[part])}</Folder>" for name, part in folders)
    return f'<kml xmlns="http://www.opengis.net/kml/2.2"><Document>{content}</Document></kml>'


@pytest.mark.parametrize(("name", "crs"), [("a.geojson", 3857), ("a.gpkg", 3035), ("a.gpx", 4326)])
def test_a_file_is_read_through_its_own_crs_whatever_its_name(name, crs, tmp_path):
    places = frame(crs)
    if name.endswith(".gpx"):  # older writers fill GPX's own fields by position
        places = places.assign(ele=0.0, time=None, magvar=0.0, geoidheight=0.0)
        places = places[["ele", "time", "magvar", "geoidheight", "name", "geometry"]]
    places.to_file(tmp_path / name)
    assert assert_reads((tmp_path / name).rename(tmp_path / "download")).warnings == ()


@pytest.mark.parametrize("encoding", ["WKB", "geoarrow"])
def test_geoparquet(encoding, tmp_path):
    path = tmp_path / "a.parquet"
    frame(3857).assign(size=[1, 2, 3]).to_parquet(path, geometry_encoding=encoding)
    assert_reads(path)
    assert distbb.read_points(path, columns="size").tolist() == [[1], [2], [3]]
    assert (
        distbb.read_points(path, metric="euclidean").tolist() == frame(3857).get_coordinates().values.tolist()
    )


def test_a_shapefile_with_parts_missing_or_zipped(tmp_path):
    frame(3857).to_file(tmp_path / "a.shp")
    parts = {f"data/A{path.suffix.upper()}": path.read_bytes() for path in tmp_path.iterdir()}
    assert_reads(zipped(tmp_path / "a.zip", parts | {"__MACOSX/data/._A.SHP": b"x", "readme.txt": b"x"}))
    (tmp_path / "a.shx").unlink()
    (tmp_path / "a.cpg").unlink()
    assert_reads(tmp_path / "a.shp")
    (tmp_path / "a.prj").unlink()
    assert "no CRS, and its coordinates are not degrees" in refusal(tmp_path / "a.shp")


def test_the_folders_of_a_kml_file_are_read_together(tmp_path):
    text = '<?xml version="1.0" encoding="UTF-16"?>' + kml(("west", slice(2)), ("east", slice(2, 3)))
    path = zipped(tmp_path / "a.kmz", {"doc.kml": text.encode("utf-16"), "images/icon.png": b"x"})
    assert assert_reads(path).rows.names == ("Name", "folder", "latitude", "longitude")


def test_several_layers_of_points_need_a_choice(tmp_path):
    path = tmp_path / "a.gpkg"
    frame(3857).buffer(1).to_file(path, layer="areas")
    frame()[:1].to_file(path, layer="depots")
    frame().to_file(path, layer="towns")
    assert "(depots, towns); choose one with --layer" in refusal(path)
    assert_reads(path, sheet="Towns")
    assert "is a polygon, but points are needed" in refusal(path, sheet="areas")


def test_each_point_of_a_multipoint_is_a_row(tmp_path):
    shapes = [shapely.MultiPoint([(1, 2, 9), (3, 4, 9)]), shapely.Point(5, 6)]
    geopandas.GeoDataFrame({"name": ["a", "b"]}, geometry=shapes, crs=4326).to_parquet(tmp_path / "a.parquet")
    dataset = files.read_points(tmp_path / "a.parquet")
    assert (dataset.points.tolist(), dataset.row_names) == ([[2, 1], [4, 3], [6, 5]], ("a", "a", "b"))


@pytest.mark.parametrize(
    ("shape", "cause"),
    [
        (shapely.LineString([(0, 0), (1, 1)]), "feature 2 is a line, but points are needed"),
        (shapely.box(0, 0, 1, 1), "feature 2 is a polygon"),
        (None, "feature 2 has no location"),
        (shapely.Point(), "feature 2 has no location"),
        (
            shapely.Point(37, -122),
            "feature 2: the latitude -122 is past 90; are latitude and longitude swapped?",
        ),
        (shapely.Point(5e5, 4e6), "feature 2: 4000000, 500000 are not degrees"),
    ],
)
def test_what_is_no_place_is_refused(shape, cause, tmp_path):
    shapes = geopandas.GeoDataFrame(geometry=[shapely.Point(0, 0), shape], crs=4326)
    shapes.to_parquet(tmp_path / "a.parquet")
    assert cause in refusal(tmp_path / "a.parquet")
    with pytest.raises(distbb.InputError, match=r"sites\[1"):
        distbb.solve([(0, 0)], 1, metric="great-circle", sites=shapes)


FEATURE = json.dumps({"type": "Feature", "geometry": POINT})


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (f'{{"features": [{FEATURE}, {FEATURE.lower()}]}}', 'feature 2 does not have "type": "Feature"'),
        (f"{FEATURE}\n{FEATURE[:-9]}", "not valid JSON"),
        (FEATURE + FEATURE.replace("8.5", '"8.5"'), "feature 2 has its coordinates in quotes"),
        (kml(("all", slice(3))).replace("2.3522", "2,3522"), "placemark 2: '2,3522,48.8566,0' is not"),
        (kml(("all", slice(3)))[:-9], "not valid XML"),
        ('<gpx><wpt lat="1" lon="2"/><wpt lat="N47" lon="2"/></gpx>', "<wpt> 2: lat='N47' is not a number"),
        ("SQLite format 3\0 and no more", "GDAL cannot read it"),
    ],
    ids=range(7),
)
def test_a_faulty_feature_is_never_skipped_or_guessed_at(content, cause, tmp_path):
    (tmp_path / "a").write_text(content, "utf-8")
    assert cause in refusal(tmp_path / "a")


def test_without_the_extra_one_line_says_how_to_get_it(geojson, monkeypatch):
    monkeypatch.setitem(sys.modules, "pyogrio", None)
    assert refusal(geojson(POINT)).endswith('pip install ".[geo]"')


def test_the_library_takes_frames():
    plain = distbb.solve(PLACES, 2, metric="great-circle", fixed_centers=PLACES[0], workers=1)
    result = distbb.solve(frame(3857), 2, fixed_centers=frame(3035)[:1], workers=1)
    assert (result.metric, result.objective) == ("great-circle", pytest.approx(plain.objective))
    assert distbb.verify(frame(3857).geometry, result)
    table = pd.DataFrame({"year": [1, 2, 3], "Lng": PLACES[:, 1], "name": NAMES, "LAT": PLACES[:, 0]})
    assert distbb.verify(table, plain)
    in_metres = distbb.solve(frame(3035), 1, metric="euclidean")
    assert in_metres.objective == pytest.approx(distbb.solve(frame(), 1, unit="m").objective, rel=0.01)
    with pytest.raises(distbb.InputError, match="no CRS"):
        distbb.solve(frame().set_crs(None, allow_override=True), 1)
