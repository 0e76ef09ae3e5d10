"""Reading fetches nothing, whatever a file or its name refers to."""

import os
import subprocess
import sys
from contextlib import suppress

import pytest

import distbb
from distbb.files.gis.gdal import read_layers

pytest.importorskip("pyogrio")

POINT = {"type": "Point", "coordinates": [8.5, 47.4]}


def linked(server):
    return {"type": "link", "properties": {"href": f"{server.url}/crs", "type": "proj4"}}


def test_gdal_follows_a_link_by_itself_but_not_here(server, geojson, monkeypatch):
    monkeypatch.setenv("no_proxy", "*")
    monkeypatch.setenv("GDAL_HTTP_PROXY", server.url)
    path = geojson(POINT, crs=linked(server))
    with pytest.raises(distbb.InputError, match="its CRS is a link"):
        distbb.read_points(path)
    [[layer]] = read_layers({"a.geojson": path.read_bytes()}, ["a.geojson"], ["GeoJSON"])
    assert (layer.count, server.asked) == (1, [])

    script = "import sys; sys.modules.update(pandas=None, geopandas=None); import pyogrio; "
    subprocess.run([sys.executable, "-c", script + "pyogrio.read_info(sys.argv[1])", path], env=os.environ)
    assert server.asked


def test_gdal_opens_no_format_that_points_to_other_data(server):
    source = f"<SrcDataSource>/vsicurl/{server.url}/a.geojson</SrcDataSource>"
    disguised = f'<OGRVRTDataSource><OGRVRTLayer name="a">{source}</OGRVRTLayer></OGRVRTDataSource>'
    with pytest.raises(distbb.InputError, match="GDAL cannot read it"):
        read_layers({"a.kml": disguised.encode()}, ["a.kml"], ["LIBKML"])
    assert server.asked == []


@pytest.mark.parametrize("name", ["{}/a.geojson", "/vsicurl/{}/a.gpkg", "zip+{}/a.zip", "WFS:{}/"])
def test_a_name_is_only_a_name(name, server):
    with pytest.raises(distbb.InputError, match="cannot be read"):
        distbb.read_points(name.format(server.url))
    assert server.asked == []


def test_the_links_in_a_kml_file_are_not_followed(server, tmp_path):
    (tmp_path / "a.kml").write_text(
        f'<!DOCTYPE kml SYSTEM "{server.url}/dtd"><kml xmlns="http://www.opengis.net/kml/2.2"><Document>'
        f"<NetworkLink><Link><href>{server.url}/b.kml</href></Link></NetworkLink>"
        f"<Placemark><styleUrl>{server.url}/s.kml#s</styleUrl><Point><coordinates>1,2</coordinates></Point>"
        "</Placemark></Document></kml>"
    )
    with pytest.warns(UserWarning, match="no link to another file is followed"):
        assert distbb.read_points(tmp_path / "a.kml").tolist() == [[2, 1]]
    assert server.asked == []


def test_proj_downloads_no_grid_though_it_is_set_to(server):
    geopandas, pyproj = pytest.importorskip("geopandas"), pytest.importorskip("pyproj")
    crs = f"+proj=longlat +ellps=bessel +nadgrids={server.url}/grid.tif +type=crs"
    places = geopandas.GeoSeries(geopandas.points_from_xy([8.5], [47.4]), crs=crs)
    before = pyproj.network.is_network_enabled()
    pyproj.network.set_network_enabled(True)
    try:
        with pytest.raises(distbb.InputError):
            distbb.solve(places, 1)
        assert (server.asked, pyproj.network.is_network_enabled()) == ([], True)
        with suppress(pyproj.exceptions.ProjError):
            places.to_crs(4326)
        assert server.asked
    finally:
        pyproj.network.set_network_enabled(before)
