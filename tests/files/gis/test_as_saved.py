"""GIS files as editors and exporters leave them. Where a message gives advice, it is followed."""

import json
import sqlite3
import struct
from contextlib import closing

import pyarrow as pa
import pytest

import distbb
from distbb import files
from distbb.files.gis.code_pages import named_code_page
from tests.files.gis.test_gis_files import NAMES, PLACES, POINT, assert_reads, frame, refusal, zipped

geopandas, shapely = pytest.importorskip("geopandas"), pytest.importorskip("shapely")


def read(path, **options):
    return files.read_points(path, files.ReadOptions(**options))


def column(dataset, name):
    return dataset.rows.original[name].to_pylist()


def written_rows(dataset, path):
    result = distbb.solve(dataset.points, 1, metric="great-circle", workers=1)
    files.write_result(path, result, dataset)
    return path.read_text("utf-8")


def test_only_the_index_tells_which_shapes_of_an_edited_shapefile_count(tmp_path):
    shp, shx, dbf = (tmp_path / f"a.{suffix}" for suffix in ("shp", "shx", "dbf"))
    frame().to_file(shp)
    shapes, index = bytearray(shp.read_bytes()), bytearray(shx.read_bytes())
    shapes += shapes[128:156]
    shapes[140:156] = struct.pack("<2d", 100, -30)  # where the second point was before it was moved
    shapes[24:28], index[108:112] = (len(shapes) // 2).to_bytes(4), (184 // 2).to_bytes(4)
    shp.write_bytes(shapes)
    shx.write_bytes(index[:-3])
    assert "only its own .shx tells which shapes count; put that beside it" in refusal(shp)
    shx.write_bytes(index)
    assert_reads(shp)

    table = bytearray(dbf.read_bytes())
    table[int.from_bytes(table[8:10], "little")] = ord("*")  # the first row is deleted
    dbf.write_bytes(table)
    assert read(shp).row_names == NAMES[1:]
    dbf.write_bytes(table[:4] + b"\2" + table[5:])
    assert "3 shapes, but its .dbf has 2 rows" in refusal(shp)


def shapefile(folder, field, cell, cpg=b"", driver=0):
    """With those bytes as the name of its field, and as its first cell."""
    frame().assign(name=["#" * len(cell), "b", None]).to_file(folder / "a.shp")
    table = bytearray((folder / "a.dbf").read_bytes().replace(b"#" * len(cell), cell))
    table[29], table[32:43] = driver, field.ljust(11, b"\0")
    (folder / "a.dbf").write_bytes(table)
    (folder / "a.cpg").write_bytes(cpg)
    return folder / "a.shp"


@pytest.mark.parametrize(
    ("field", "cell", "told", "expected", "is_guessed"),
    [
        ("Straße".encode()[:5], "Москва".encode()[:-1], {"cpg": b"UTF-8"}, {"Stra": "Москв"}, False),
        (b"name", "Zürich".encode(), {"driver": 201}, {"name": "Zürich"}, False),
        (b"name", "東京".encode("cp932"), {"driver": 19}, {"name": "東京"}, False),
        ("Straße".encode("cp1252"), b"abc", {"driver": 87}, {"Straße": "abc"}, True),
        (b"name", "café".encode("cp1252"), {"cpg": b"UTF-8"}, {"name": "café"}, True),
    ],
    ids=["cut", "wrong driver", "driver", "field", "wrong cpg"],
)
def test_the_text_of_a_shapefile_is_read_and_written(field, cell, told, expected, is_guessed, tmp_path):
    dataset = read(shapefile(tmp_path, field, cell, **told))
    assert ["--encoding" in warning for warning in dataset.warnings] == [True] * is_guessed
    features = json.loads(written_rows(dataset, tmp_path / "a.geojson"))["features"]
    assert expected.items() <= features[-3]["properties"].items()


def test_encoding_takes_any_name_of_pythons(tmp_path):
    path = shapefile(tmp_path, b"name", "Łódź".encode("iso8859-2"))
    assert "the text is not utf-8" in refusal(path, encoding="utf-8")
    dataset = read(path, encoding="l2")
    assert dataset.warnings == ()
    assert "\nŁódź," in written_rows(dataset, tmp_path / "a.csv")


def test_the_spellings_of_a_cpg():
    spellings = {
        b"ANSI 1251\r\n": "cp1251",
        b"88592": "iso8859-2",
        b"65001": "utf-8",
        b"\xef\xbb\xbfGBK": "gbk",
    }
    assert {cpg: named_code_page(cpg, b"")[0] for cpg in spellings} == spellings
    assert named_code_page(b"System", b"") == (None, False)


@pytest.mark.parametrize(
    "how", [{}, {"geometry_encoding": "geoarrow"}, {"geometry_encoding": "geoarrow", "interleaved": False}]
)
def test_geoarrow_has_its_crs_on_the_column(how, tmp_path):
    table = pa.table(frame(3035).to_arrow(**how))
    with pa.ipc.new_file(tmp_path / "a.arrow", table.schema) as writer:
        writer.write_table(table)
    assert_reads(tmp_path / "a.arrow")


def test_geoarrow_as_text(tmp_path):
    told = {"ARROW:extension:name": "geoarrow.wkt", "ARROW:extension:metadata": '{"crs": "EPSG:3857"}'}
    schema = pa.schema([("name", pa.string()), pa.field("where", pa.string(), metadata=told)])
    with pa.ipc.new_stream(tmp_path / "a.arrow", schema) as writer:
        writer.write_table(pa.table([NAMES, list(frame(3857).geometry.to_wkt())], schema=schema))
    assert_reads(tmp_path / "a.arrow")


def test_geoarrow_multipoints_are_points_and_its_lines_are_not(tmp_path):
    path, parts = tmp_path / "a.parquet", [[(1, 2), (3, 4)], [(5, 6), (7, 8)]]
    for kind in (shapely.MultiPoint, shapely.LineString):
        shapes = geopandas.GeoDataFrame({"name": ["a", "b"]}, geometry=[*map(kind, parts)], crs=4326)
        shapes.to_parquet(path, geometry_encoding="geoarrow")
        if kind is shapely.MultiPoint:
            assert read(path).points.tolist() == [[2, 1], [4, 3], [6, 5], [8, 7]]
            assert read(path).row_names == ("a", "a", "b", "b")
    assert "feature 1 is a line" in refusal(path)


@pytest.mark.parametrize(("ids", "own"), [([903, 17, 903], None), (["x", 2, None], None), (None, [9, 1, 5])])
def test_geojson_keeps_its_order_and_its_ids(ids, own, tmp_path):
    features = json.loads(frame().assign(wkb_geometry="a", code=2**70).to_json(drop_id=True))["features"]
    for feature, key in zip(features, ids or own, strict=True):
        (feature if ids else feature["properties"])["id"] = key
    (tmp_path / "a").write_text(json.dumps({"licence": "x " * 40_000, "features": features}))
    dataset = assert_reads(tmp_path / "a")
    assert column(dataset, "id") == (["x", "2", ""] if ids and "x" in ids else ids or own)
    assert (column(dataset, "wkb_geometry")[0], column(dataset, "code")[0]) == ("a", str(2**70))


def test_a_geopackage_keeps_its_key_and_its_text_can_be_written(tmp_path):
    path = tmp_path / "a.gpkg"
    frame().assign(store=[17, 455, 903], note="a").to_file(path, FID="store", SPATIAL_INDEX=False)
    with closing(sqlite3.connect(path)) as database, database:
        database.execute("update a set note = cast(x'5afc' as text)")
    dataset = assert_reads(path)
    assert "under note is not UTF-8" in dataset.warnings[0]
    assert written_rows(dataset, tmp_path / "a.csv").splitlines()[1].startswith("Soho,Z\ufffd,17,")


def test_a_collection_of_points_is_read(geojson):
    several = {"type": "MultiPoint", "coordinates": [[1, 2], [3, 4]]}
    path = geojson({"type": "GeometryCollection", "geometries": [POINT, several]})
    assert distbb.read_points(path).tolist() == [[47.4, 8.5], [2, 1], [4, 3]]


@pytest.mark.parametrize(
    ("part", "cause"),
    [
        ({"type": "Point", "coordinates": ["30", "40"]}, "has its coordinates in quotes"),
        ({"type": "MultiPoint", "coordinates": [[1, 2], [3, None]]}, "has [3, null] for a position"),
        ({"type": "MultiPoint", "coordinates": [1, 2]}, "has 1 for a position"),
        ({"type": "Point", "coordinates": [30]}, "has [30] for a position"),
        ({"type": "Point", "coordinates": []}, "has no location"),
        ({"type": "Pont", "coordinates": [3, 4]}, "has a geometry of no known type"),
        (None, "has a geometry of no known type"),
    ],
)
def test_no_faulty_part_of_a_collection_is_skipped(part, cause, geojson):
    path = geojson(POINT, {"type": "GeometryCollection", "geometries": [POINT, part]})
    assert f"feature 2 {cause}" in refusal(path)


@pytest.mark.parametrize(
    ("crs", "cause"),
    [("EPSG:5703", "gives only heights"), ('LOCAL_CS["Plant",UNIT["metre",1]]', "is a local grid")],
)
def test_a_crs_that_is_not_on_the_globe(crs, cause, tmp_path):
    plant = frame().set_crs(crs, allow_override=True)
    plant.to_parquet(tmp_path / "a.parquet")
    assert cause in (message := refusal(tmp_path / "a.parquet"))
    assert message.endswith("add --metric euclidean")
    assert read(tmp_path / "a.parquet", metric="euclidean").points.tolist() == PLACES[:, ::-1].tolist()
    with pytest.raises(distbb.InputError, match='pass metric="euclidean"'):
        distbb.solve(plant, 1)
    assert distbb.solve(plant[:2], 1, metric="euclidean").objective == pytest.approx(1.8202, abs=1e-4)


def test_a_crs_with_heights_beside_its_places_is_on_the_globe(tmp_path):
    frame().set_crs("EPSG:4326+5773", allow_override=True).to_parquet(tmp_path / "a.parquet")
    assert_reads(tmp_path / "a.parquet")


def test_zero_for_no_location_is_warned_of(tmp_path):
    places = frame(3035)
    places.loc[1, "geometry"] = shapely.Point(0, 0)
    places.to_parquet(tmp_path / "a.parquet")
    assert read(tmp_path / "a.parquet").warnings[0].startswith("feature 2 is at 0, 0")
    places.drop(1).to_parquet(tmp_path / "a.parquet")
    assert read(tmp_path / "a.parquet").warnings == ()
    for rows, count in (("5,6\n0,0\n0,0\n", 1), ("0,0\n0,1\n1,1\n", 0)):
        (tmp_path / "a.csv").write_text("lat,lon\n" + rows)
        warnings = read(tmp_path / "a.csv", metric="great-circle").warnings
        assert [each.startswith("line 3 and 1 more are at 0, 0") for each in warnings] == [True] * count


def document(*parts):
    return f'<kml xmlns="http://www.opengis.net/kml/2.2"><Document>{"".join(parts)}</Document></kml>'


def placemark(row, data=""):
    point = f"<Point><coordinates>\n {PLACES[row, 1]} , {PLACES[row, 0]}, 0 </coordinates></Point>"
    return f"<Placemark><name>{NAMES[row]}</name>{data}{point}</Placemark>"


def link(target):
    return f"<NetworkLink><Link><href>{target}</href></Link></NetworkLink>"


def test_kml_keeps_its_order_and_its_code_page_and_skips_overlays(tmp_path):
    box = "<LatLonBox><north>3</north><south>0</south><east>3</east><west>0</west></LatLonBox>"
    folder = f"<Folder><name>Тверь</name>{placemark(1)}<GroundOverlay>{box}</GroundOverlay></Folder>"
    text = '<?xml version="1.0" encoding="windows-1251"?>' + document(placemark(0), folder, placemark(2))
    (tmp_path / "a").write_bytes(text.encode("cp1251", "xmlcharrefreplace"))
    dataset = assert_reads(tmp_path / "a")
    assert (column(dataset, "folder"), dataset.warnings) == (["places", "Тверь", "places"], ())
    assert read(tmp_path / "a", sheet="тверь").row_names == NAMES[1:2]


def test_links_are_followed_within_an_archive(tmp_path):
    def layer(row, kind, value):
        schema = f'<Schema id="s"><SimpleField name="size" type="{kind}"/></Schema>'
        data = f'<SchemaData schemaUrl="#s"><SimpleData name="size">{value}</SimpleData></SchemaData>'
        return schema + placemark(row, f"<ExtendedData>{data}</ExtendedData>")

    members = {
        "spare.kml": document(placemark(0)),
        "layers/b.kml": document(layer(1, "string", "large"), link("../doc.kml")),
        "layers/a 1.kml": document(layer(0, "int", 7), link("b.kml")),
        "doc.kml": document(link("layers/a%201.kml"), placemark(2)),
    }
    dataset = assert_reads(zipped(tmp_path / "a.kmz", members))
    assert column(dataset, "size") == ["7", "large", None]
    assert dataset.warnings == ("nothing links to spare.kml in the archive; unpack it to read that",)


def test_a_link_to_another_file_is_named(tmp_path):
    (tmp_path / "more.kml").write_text(document(*map(placemark, range(3))), "utf-8")
    (tmp_path / "a.kml").write_text(document(link("more.kml")))
    assert "(more.kml); to cover its places, give distbb that file" in refusal(tmp_path / "a.kml")
    assert_reads(tmp_path / "more.kml")


def test_gpx_below_a_long_comment(tmp_path):
    points = "".join(f'<g:wpt lat="{lat}" lon=" {lon}"/>' for lat, lon in PLACES)
    (tmp_path / "a").write_text(f"\n<?xml version='1.0'?><!--{'licence ' * 10_000}--><g:gpx>{points}</g:gpx>")
    assert distbb.read_points(tmp_path / "a").tolist() == PLACES.tolist()
