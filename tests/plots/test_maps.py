"""Pictures of the globe show true circles, and the map works in a real browser."""

import re
import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from matplotlib.collections import LineCollection

import distbb
from distbb.plots.globe.page import page_of
from distbb.plots.globe.projections import Azimuthal, EqualEarth
from tests.cli.conftest import cli, folder  # noqa: F401
from tests.oracles.globe import places_of

LEAFLET = Path("/usr/share/javascript/leaflet")
MARKUP = "<img src=x onerror=alert(1)></script>{{7*7}} &amp; Zürich"


@pytest.mark.parametrize(
    ("kind", "projection"),
    [
        ("village", "azimuthal"),
        ("antimeridian", "azimuthal"),
        ("pole", "azimuthal"),
        ("world", "Equal Earth"),
    ],
)
def test_the_supporting_points_are_drawn_on_their_circles(kind, projection):
    places = places_of(kind, 40, seed=0)
    axes = distbb.plot(places, distbb.solve(places, 3, metric="great-circle", workers=1)).axes[0]
    assert projection in axes.get_xlabel()
    assert sum("°" in label.get_text() for label in axes.get_xticklabels()) >= 2
    rims = np.vstack(
        [each for each in axes.collections if isinstance(each, LineCollection)][1].get_segments()
    )
    [supporting] = [each.get_offsets() for each in axes.collections if each.get_label() == "supporting point"]
    assert len(supporting) >= 6
    misses = np.linalg.norm(supporting[:, None] - rims, axis=2).min(axis=1)
    assert misses.max() < 0.01 * np.ptp(axes.get_xlim())
    for limits, drawn in zip((axes.get_xlim(), axes.get_ylim()), rims.T, strict=True):
        assert limits[0] < drawn.min() < drawn.max() < limits[1]


@pytest.mark.parametrize(
    ("projection", "name"), [(Azimuthal(-50, 170), "laea"), (EqualEarth(0, 170), "eqearth")]
)
def test_the_projections_are_those_of_proj(projection, name):
    pyproj, places = pytest.importorskip("pyproj"), places_of("world", 50, seed=0)
    theirs = pyproj.Proj(proj=name, lat_0=projection.latitude, lon_0=170, R=180 / np.pi)
    assert projection.project(places) == pytest.approx(np.column_stack(theirs(places[:, 1], places[:, 0])))


@pytest.fixture(scope="module")
def browser():
    playwright = pytest.importorskip("playwright.sync_api")
    program = shutil.which("chromium-headless-shell") or shutil.which("chromium")
    if not program or not LEAFLET.is_dir():
        pytest.skip("needs Debian's packages chromium-headless-shell (or chromium) and libjs-leaflet")
    with playwright.sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=program, args=["--host-resolver-rules=MAP * ~NOTFOUND"])


@pytest.fixture
def show(browser):
    """Opens a map with the machine's own Leaflet. No request leaves the browser: `page.tiles` lists them."""
    page = browser.new_page(viewport={"width": 900, "height": 600})
    page.tiles, faults = [], []
    page.on("pageerror", lambda error: faults.append(error))
    page.on("dialog", lambda dialog: faults.append(dialog.dismiss()))

    def answer(route):
        name = route.request.url.rpartition("/")[2]
        if name.endswith((".js", ".css", "layers.png")):
            path = LEAFLET / ("images" if name == "layers.png" else "") / name
            route.fulfill(path=path, headers={"Access-Control-Allow-Origin": "*"})
        else:
            page.tiles.append(route.request.url)
            route.abort()

    def open_map(path):
        path.write_text(re.sub(r'integrity="[^"]*"', "", path.read_text("utf-8")), "utf-8")  # another build
        page.goto(path.absolute().as_uri())
        return page

    page.route(re.compile("^https?:"), answer)
    yield open_map
    page.close()
    assert faults == []


def hover(page, index):
    """Moves the mouse to a point, and returns the lines that appear."""
    spot = page.evaluate(f"map.latLngToContainerPoint(points.at[{index}])")
    page.locator("#map").hover(position={"x": spot["x"], "y": spot["y"]})
    return page.locator(".leaflet-tooltip").last.inner_text().splitlines()


def test_the_map_pans_and_zooms_and_names_stay_text(show, cli):  # noqa: F811
    Path("a.csv").write_text(f"name,lat,lon\n{MARKUP},0,179\nb,0,-179\nc,-3,180\n", "utf-8")
    Path("b.csv").write_text("name,lat,lon\n<b>port</b>,0,180\nother,1,178\n")
    cli("solve a.csv -k 1 --metric great-circle --sites b.csv --unit mi --workers 1 --plot map.html")
    page = show(Path("map.html"))
    page.screenshot(path="map.png")
    assert hover(page, 0) == [MARKUP, "69.093 mi from centre 0: <b>port</b>"]
    page.locator(".center").click()
    assert (
        page.locator(".leaflet-popup")
        .inner_text()
        .startswith("centre 0: <b>port</b>\n3 points within 207.28")
    )
    assert page.locator(".card img, .card b").count() == 0
    assert page.evaluate("map.getBounds().getEast() - map.getBounds().getWest()") < 20
    assert page.tiles

    zoom, east = page.evaluate("[map.getZoom(), map.getCenter().lng]")
    page.mouse.move(800, 500)
    page.mouse.down()
    page.mouse.move(600, 500, steps=3)
    page.mouse.up()
    page.wait_for_function(f"map.getCenter().lng > {east + 1}")
    page.get_by_title("Zoom in").click()
    page.wait_for_function(f"map.getZoom() > {zoom}")


def test_a_point_that_is_left_out_is_on_the_map(show):
    places = [(0, 0), (0, 2), (0, 100)]
    result = replace(distbb.solve(places[:2], 1, metric="great-circle"), labels=np.array([0, 0, -1]))
    page = page_of(np.array(places, float), np.empty((0, 2)), result, np.array([1, 1, 99.0]), "", None, None)
    Path("map.html").write_text(page, "utf-8")
    assert hover(show(Path("map.html")), 2) == ["point 3", "99 km from the nearest centre; left out"]


def test_a_pole_is_shown_without_tiles(show):
    places = [(90, 0), (88, 30), (89, -150)]
    distbb.plot(places, distbb.solve(places, 1, metric="great-circle"), "map.html")
    page = show(Path("map.html"))
    assert hover(page, 0) == ["point 1", "55.598 km from centre 0"]
    assert page.tiles == []
