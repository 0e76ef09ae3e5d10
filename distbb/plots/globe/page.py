"""A map to pan and zoom, as one HTML page on Leaflet."""

import math
from collections.abc import Sequence
from importlib.resources import files

import jinja2
import numpy as np
from matplotlib.colors import to_hex

from distbb.model.arrays import Floats, Ints
from distbb.model.result import Result
from distbb.plots import wording
from distbb.plots.cover import ball_colors, one_to_a_cell
from distbb.plots.globe.projections import Projection, Unrolled, central_meridian
from distbb.plots.globe.scene import fitting_projection, scene_of

_MERCATOR_LIMIT = 85.0  # in latitude
_MOST_MARKERS = 50_000  # a browser slows down beyond


def page_of(
    places: Floats,
    sites: Floats,
    result: Result,
    distances: Floats,
    title: str,
    names: Sequence[str] | None,
    center_names: Sequence[str | None] | None,
) -> str:
    """The user's text travels as JSON, and the page only ever shows it as text."""
    has_tiles = max(np.abs(places[:, 0]).max(), np.abs(result.centers[:, 0]).max()) <= _MERCATOR_LIMIT
    projection: Projection = (
        Unrolled(0.0, central_meridian(places)) if has_tiles else fitting_projection(places, result)
    )
    scene = scene_of(places, result, projection)
    digits = max(6, 4 - math.floor(math.log10(np.ptp(scene.corners, axis=0).max())))

    def positions(xy: Floats) -> object:
        return xy[..., ::-1].round(digits).tolist()

    shown = _shown(scene.points, distances, result)
    sizes = np.bincount(result.labels[result.labels >= 0], minlength=len(result.radii))
    balls = [
        {
            "name": center_names[ball] if center_names else "",
            "at": positions(scene.centers[ball]),
            "place": result.centers[ball].round(6).tolist(),
            "radius": float(result.radii[ball]),
            "points": wording.count(int(sizes[ball]), "point"),
            "fixed": ball < result.fixed,
            "color": to_hex(color),
            "rim": [*map(positions, scene.rims[ball])],
            "disc": [*map(positions, scene.discs[ball])],
        }
        for ball, color in enumerate(ball_colors(scene.centers))
    ]
    points = {
        "at": positions(scene.points[shown]),
        "name": [(names and names[row].strip()) or f"point {row + 1}" for row in shown.tolist()],
        "cluster": result.labels[shown].tolist(),
        "distance": [float(f"{distance:.5g}") for distance in distances[shown].tolist()],
    }
    others = projection.project(sites)
    remarks = [] if has_tiles else [f"Street maps do not reach the poles, so this is {projection.name}."]
    if len(shown) < len(places):
        remarks.append(f"{len(shown):,} of the points are shown, from all over the map.")
    content = {
        "unit": result.unit,
        "hasTiles": bool(has_tiles),
        "corners": positions(scene.corners),
        "graticule": [{"label": line.label, "path": positions(line.path[::3])} for line in scene.lines],
        "balls": balls,
        "points": points,
        "sites": positions(others if len(others) <= _MOST_MARKERS else others[_thinned(others)]),
    }
    template = files("distbb.plots.globe").joinpath("page.html.jinja").read_text("utf-8")
    page = jinja2.Environment(autoescape=True).from_string(template)
    return page.render(title=title, remarks=remarks, content=content)


def _shown(points: Floats, distances: Floats, result: Result) -> Ints:
    """All, or else those that no other would hide, and the furthest of each ball."""
    if len(points) <= _MOST_MARKERS:
        return np.arange(len(points))
    furthest = np.zeros(len(result.radii), np.int64)
    order = np.argsort(distances)
    order = order[result.labels[order] >= 0]
    furthest[result.labels[order]] = order
    return np.union1d(_thinned(points), furthest)


def _thinned(points: Floats) -> Ints:
    return one_to_a_cell(points, math.isqrt(_MOST_MARKERS))
