"""Pictures of the globe show true circles, and the map works in a real browser."""

import csv
import re
import shutil
import sys
from pathlib import Path
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import to_rgb

import distbb
from distbb.cli.plot_flags import PlotFlags
from distbb.plots.globe import land
from distbb.plots.globe.projections import Azimuthal, EqualEarth
from distbb.plots.globe.scene import fitting_projection
from distbb.plots.subject import Subject
from tests.cli.conftest import cli, folder  # noqa: F401
from tests.oracles.globe import places_of

LEAFLET = Path("/usr/share/javascript/leaflet")
MARKUP = "<img src=x onerror=alert(1)></script>{{7*7}} &amp; Zürich"
needs_land = pytest.mark.skipif(not land.is_installed(), reason="needs the extra geo")


def layer(axes, label):
    [found] = [each for each in axes.collections if each.get_label() == label]
    return found


def on_globe(places, k, **settings):
    return distbb.solve(places, k, metric="great-circle", workers=1, **settings)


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
    rims = np.vstack(layer(axes, "circle").get_segments())
    supporting = layer(axes, "supporting point").get_offsets()
    assert len(supporting) >= 4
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


@needs_land
@pytest.mark.parametrize(
    ("places", "ground", "water"),
    [
        ([(35, -10), (60, 30)], [(47, 2.2), (40.2, -4.4)], [(45.5, -6), (38.5, 6), (58.9, 13.4)]),
        ([(62, 172), (70, -168)], [(67.2, 179.5), (67.2, -179.5)], [(63.3, -176.3)]),
        ([(-62, 0), (-62, 120), (-62, -120)], [(-86.5, 40), (-77, -100)], [(-68, -40)]),
        ([(70, -100), (-70, 20), (20, 140), (0, -170)], [(-24, 127), (-80, 70)], [(-40, -110), (-20, 75)]),
    ],
    ids=["Europe, with a lake", "antimeridian", "pole", "world"],
)
def test_land_and_water_lie_where_they_do(places, ground, water):
    result = on_globe(places, len(places))
    figure = distbb.plot(places, result, history=False)
    projection = fitting_projection(Subject(points=np.array(places, float), result=result, sites=None))
    axes, canvas = figure.axes[0], FigureCanvasAgg(figure)
    for each in axes.collections:
        each.set_visible(each.get_zorder() < 0.3)  # no lines
    canvas.draw()
    pixels = np.asarray(canvas.buffer_rgba())[::-1, :, :3] / 255
    for spots, color in ((ground, land.GROUND), (water, land.SEA)):
        x, y = axes.transData.transform(projection.project(np.array(spots, float))).astype(int).T
        assert pixels[y, x] == pytest.approx(np.tile(to_rgb(color), (len(spots), 1)), abs=0.01)


@needs_land
def test_the_cut_at_the_antimeridian_is_no_coast():
    found = land.land_around(Azimuthal(67, 180), 67, np.radians(1), 0.005)
    inland = Azimuthal(67, 180).project(np.array([(67.3, 180.0)]))
    assert found.rings
    assert all(np.linalg.norm(line - inland, axis=1).min() > 0.5 for line in found.lines["coast"])
    assert not any((np.abs(line[:, 0]) < 1e-9).sum() > 1 for line in found.lines["coast"])


def test_a_map_says_why_it_has_no_coasts(monkeypatch):
    village, country = [(51.5, 0), (51.5001, 0)], [(50, 0), (55, 0)]
    if land.is_installed():
        assert "too small for coasts" in distbb.plot(village, on_globe(village, 1)).axes[0].get_xlabel()
    monkeypatch.setitem(sys.modules, "mpl_toolkits.basemap_data", None)
    assert "need distbb's extra geo" in distbb.plot(country, on_globe(country, 1)).axes[0].get_xlabel()


@pytest.mark.parametrize(
    ("places", "unit", "label"),
    [
        ([(60, 10), (60, 10.01)], "km", "200 m"),
        ([(60, 10), (60, 12)], "nmi", "20 nmi"),
        ([(0, -60), (0, 60)], "mi", "5,000 mi along the equator"),
    ],
)
def test_the_scale_bar_measures_the_map(places, unit, label):
    result = on_globe(places, 1, unit=unit)
    axes = distbb.plot(places, result).axes[0]
    [bar] = axes.artists
    assert bar.txt_label.get_text() == label
    length = float(label.split()[0].replace(",", "")) / (1000 if label.endswith(" m") else 1)
    apart = np.ptp(layer(axes, "supporting point").get_offsets()[:, 0])
    assert bar.size_bar.get_children()[0].get_width() / apart == pytest.approx(
        length / 2 / result.objective, 1e-3
    )


def test_an_outline_is_straight_in_degrees_and_on_the_map():
    places, ring = [(50, 0), (51, 1)], [(40, -20), (40, 20), (60, 20), (40, -20)]
    result = on_globe(places, 1)
    axes = distbb.plot(places, result, outline=[ring]).axes[0]
    [drawn] = layer(axes, "area").get_segments()
    subject = Subject(
        points=np.array(places, float), result=result, sites=None, outline=[np.array(ring, float)]
    )
    on_the_parallel = fitting_projection(subject).project(np.array([(40.0, 0)]))
    assert np.linalg.norm(drawn - on_the_parallel, axis=1).min() < 1e-9
    assert axes.get_ylim()[0] < drawn[:, 1].min() < drawn[:, 1].max() < axes.get_ylim()[1]


def test_the_numbers_and_the_key_are_those_of_the_table_of_centres(cli):  # noqa: F811
    Path("a.csv").write_text("name,lat,lon,people\n$a{$,0,0,5\nb,0,1,7\nc,0,-1,1\nd,9,9,30\n")
    line = "solve a.csv -k 2 --metric great-circle --sites points --weights people --outliers 0 --workers 1"
    with matplotlib.rc_context({"svg.fonttype": "none"}):
        cli(f"{line} --plot a.svg --no-history --output-centers centers.csv")
    texts = [text.strip() for text in ElementTree.parse("a.svg").getroot().itertext()]
    rows = [row[:2] for row in csv.reader(Path("centers.csv").read_text().splitlines()[1:])]
    told = {"$a{$": "111.2 km, weight 13", "d": "0 km, weight 30"}
    assert {f"{number}: {name}, {told[name]}" for number, name in rows} | {"weight 30"} <= {*texts}
    assert len(rows) == 2
    assert "seconds" not in texts


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--no-history", "add --plot FILE"),
        ("--tiles none --plot a.png", "draw to a file that ends in .html"),
        ("--tiles carto --plot a.html", "must be openfreemap, openstreetmap, none or an address"),
        ("--tiles https://tiles.test/{z}/{x}/{y}?key={key} --plot a.html", "has {key}; put its value"),
        ("--tiles https://tiles.test/1/2/3.png --plot a.html", "must have {z}, {x} and {y}"),
        ("--tiles https://tiles.test/{z}/{x}/{y}.pbf --plot a.html", "vector tiles need a style"),
        ("--tiles-credit me --plot a.html", "given by their address"),
    ],
)
def test_a_flag_that_cannot_work_is_refused_before_the_file_is_read(flags, cause):
    with pytest.raises(distbb.InputError, match=re.escape(cause)):
        names = {"--plot": "picture", "--tiles": "tiles", "--tiles-credit": "tiles_credit"}
        words = flags.split()
        given = {names[flag]: value for flag, value in zip(words[::2], words[1::2], strict=False)}
        PlotFlags(no_history="--no-history" in words, **given).check()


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
        if "/leaflet@" in route.request.url:
            path = LEAFLET / ("images" if name.endswith(".png") else "") / name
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
    tiles = "--tiles https://tiles.test/{z}/{x}/{y}.png --tiles-credit <b>mine</b>"
    cli(f"solve a.csv -k 1 --metric great-circle --sites b.csv --unit mi --workers 1 --plot map.html {tiles}")
    page = show(Path("map.html"))
    page.screenshot(path="map.png")
    assert hover(page, 0) == [MARKUP, "69.093 mi from centre 0: <b>port</b>"]
    page.locator(".center").click()
    assert (
        page.locator(".leaflet-popup")
        .inner_text()
        .startswith("centre 0: <b>port</b>\n3 points within 207.28")
    )
    assert page.locator(".card img, #map b").count() == 0
    assert "<b>mine</b>" in page.locator(".leaflet-control-attribution").inner_text()
    assert page.locator(".list").inner_text() == "0: <b>port</b>, 207.28 mi"
    assert page.evaluate("map.getBounds().getEast() - map.getBounds().getWest()") < 20
    assert {re.sub(r"\d+", "0", url) for url in page.tiles} == {"https://tiles.test/0/0/0.png"}

    zoom, east = page.evaluate("[map.getZoom(), map.getCenter().lng]")
    page.mouse.move(450, 520)
    page.mouse.down()
    page.mouse.move(250, 520, steps=3)
    page.mouse.up()
    page.wait_for_function(f"map.getCenter().lng > {east + 1}")
    page.get_by_title("Zoom in").click()
    page.wait_for_function(f"map.getZoom() > {zoom}")


def test_a_point_that_is_left_out_is_on_the_map(show):
    places = [(0, 0), (0, 2), (0, 100)]
    distbb.plot(places, on_globe(places, 1, outliers=1), "map.html")
    assert hover(show(Path("map.html")), 2) == ["point 3", "11,008 km from the nearest centre; left out"]


def test_a_pole_is_shown_without_tiles(show):
    places = [(90, 0), (88, 30), (89, -150)]
    distbb.plot(places, distbb.solve(places, 1, metric="great-circle"), "map.html")
    page = show(Path("map.html"))
    assert hover(page, 0) == ["point 1", "55.598 km from centre 0"]
    assert page.tiles == []


@needs_land
def test_without_tiles_the_page_has_coasts_numbers_weights_a_scale_and_the_outline(show):
    places = [(42.3, 2.5), (41.7, 2.5), (39.7, 3)]
    result = on_globe(places, 2)
    distbb.plot(places, result, "map.html", weights=[100, 25, 4], outline=[places], tiles="none")
    page = show(Path("map.html"))
    assert page.locator(".center").all_inner_texts() == ["0", "1"]
    assert hover(page, 1)[:2] == ["point 2", "weight 25"]
    assert page.evaluate("points.radius[0] / points.radius[1]") == pytest.approx(2, 0.01)
    assert {"weight 100", "area"} <= {*page.locator(".entry").all_inner_texts()}
    assert page.evaluate("area.getBounds().toBBoxString()") == "2.5,39.7,3,42.3"

    color_at = """place => {
        const canvas = map.getPane("land").firstChild, box = canvas.getBoundingClientRect();
        const { x, y } = map.latLngToContainerPoint(place);
        const frame = map.getContainer().getBoundingClientRect();
        const pixel = canvas.getContext("2d").getImageData(x + frame.x - box.x, y + frame.y - box.y, 1, 1);
        return [...pixel.data].slice(0, 3).map(part => part / 255);
    }"""
    assert page.evaluate(color_at, (39.65, 3)) == pytest.approx(to_rgb(land.GROUND))  # Mallorca
    assert page.evaluate(color_at, (40.7, 3)) == pytest.approx(to_rgb(land.SEA))

    width, told = page.locator(".scale").bounding_box()["width"], page.locator(".ruler").inner_text()
    ground = page.evaluate(
        f"map.getCenter().distanceTo(map.containerPointToLatLng(map.getSize().divideBy(2).add([{width}, 0])))"
    )
    assert told == f"{round(ground, -3) / 1000:g} km"
    assert page.tiles == []


def test_the_default_base_map_is_openfreemap_and_the_page_works_without_it(show):
    places = [(50, 0), (51, 1)]
    distbb.plot(places, on_globe(places, 1), "map.html")
    page = show(Path("map.html"))
    page.get_by_text("The base map could not be loaded.").wait_for()
    assert hover(page, 0)[0] == "point 1"

    # This stands in for MapLibre and its binding to Leaflet.
    binding = """L.maplibreGL = options => (window.asked = options, L.layerGroup());
                 HTMLCanvasElement.prototype.getContext = () => true;"""
    page.route(
        "**/*maplibre*/**",
        lambda route: route.fulfill(body=binding, headers={"Access-Control-Allow-Origin": "*"}),
    )
    page.add_init_script("Object.defineProperty(HTMLScriptElement.prototype, 'integrity', { set() {} })")
    page.add_init_script("Object.defineProperty(HTMLLinkElement.prototype, 'integrity', { set() {} })")
    page.reload()
    asked = page.wait_for_function("window.asked").json_value()
    assert asked["style"] == "https://tiles.openfreemap.org/styles/positron"
    assert all(
        name in asked["attributionControl"]["customAttribution"] for name in ("OpenMapTiles", "OpenStreetMap")
    )


def test_openstreetmap_is_not_asked_from_disk(show):
    distbb.plot([(50, 0)], on_globe([(50, 0)], 1), "map.html", tiles="OpenStreetMap")
    page = show(Path("map.html"))
    assert "only to a page on a web server" in page.locator(".legend").inner_text()
    assert page.tiles == []
